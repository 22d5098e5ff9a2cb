/** Changes to files, as data. `take_steps.ts` is their one interpreter. */
import type { Location, NewMetadata, StagedFile } from "../file_system.ts";

/** The bytes themselves; or a local file to copy; or a function that streams them, which a dry run calls too. */
export type Content =
  | Uint8Array
  | { readonly copyOf: Location }
  | ((sink: Pick<StagedFile, "write">) => void);

/** Where the old version of a file is kept: beside it, unless there is an `archive`. */
export interface Backup {
  /** Such as ".cfsaved". */
  readonly suffix: string;
  /** A path in the repository, which is made if need be. */
  readonly archive?: string;
  /** Keeps this many versions, numbered. */
  readonly rotate?: number;
}

/** The bytes that new content was worked out from. */
export interface Basis {
  readonly bytes: Uint8Array;
  /** Set when the file turns out to hold them no longer. */
  isStale?: boolean;
}

/** Gives a name new content. A path's last link is followed; an entry that is a link is replaced. */
export interface Install {
  readonly install: Location;
  readonly content: Content;
  /** A path that is a link is replaced too. */
  readonly replacesLink?: boolean;
  /** For a file that does not exist yet; 600 by default. */
  readonly mode?: number;
  /** In place of what the old file had. */
  readonly metadata?: NewMetadata;
  readonly backup?: Backup;
  /** If another writer has changed the file since, nothing is done, lest that work be lost. */
  readonly basis?: Basis;
  /** Looks at the staged content under a path of its own, and throws if it is wrong. Not in a dry run. */
  verify?(candidate: string): void;
}

/** Makes a name a symbolic link with this text, or another name of that file. */
export interface Link {
  readonly link: Location;
  readonly to: { readonly text: string } | { readonly file: string };
  /** Of a symbolic link, from the first moment. -1 stands for the agent's own. */
  readonly owner?: { readonly uid: number; readonly gid: number };
  /** Without it, the name must be free. */
  readonly replaces?: boolean;
  readonly backup?: Backup;
  /** Where the volume cannot have the hard link, the step is needless and not a failure. */
  readonly isOptional?: boolean;
}

/** Makes something empty. It is needless if another process has just made the same. */
export interface Create {
  readonly create: Location;
  readonly kind: "file" | "fifo" | "char" | "block";
  readonly mode: number;
  readonly device?: number;
}

/** Needless if the file has gone. An owner or group of -1 stays as it is. */
export interface SetMetadata {
  readonly setMetadata: Location;
  /** It is for the link that the path names, not for what that leads to. */
  readonly ofLink?: boolean;
  readonly owner?: { readonly uid: number; readonly gid: number };
  /** Undefined removes one. */
  readonly attributes?: ReadonlyMap<string, Uint8Array | undefined>;
  /** Attributes that the volume cannot have are left out. */
  readonly ifSupported?: boolean;
  readonly mode?: number;
  readonly touches?: boolean;
}

export interface Move {
  readonly move: Location;
  readonly to: Location;
  /** A path in the repository, to which it goes instead. */
  readonly archive?: string;
  /** What it has in its new place, if that is not what it has now. */
  readonly mode?: number;
  /** The new name is the file's place in service, and not one to which it is set aside. */
  readonly goesLive?: boolean;
}

/** Empties the file, after a copy of it has become the first of `keeps` numbered ones. */
export interface Rotate {
  readonly rotate: Location;
  readonly keeps: number;
  /** An empty file takes its place, as with one that has other names. Otherwise it is emptied in place. */
  readonly replaces?: boolean;
}

export type FileStep =
  | Install
  | Link
  | Create
  | SetMetadata
  | Move
  /** Lets the other steps change an immutable file. However they end, it is immutable again, wherever it is then. */
  | { readonly liftImmutability: Location; readonly movesTo?: Location }
  /** With its missing parents. */
  | { readonly makeFolder: Location; readonly mode: number }
  /** Needless if it has gone. A tree is removed without following a link or entering another volume. */
  | { readonly remove: Location; readonly withContents?: boolean }
  | Rotate
  | { readonly append: Location; readonly bytes: Uint8Array; readonly mode: number };

export function beside(location: Location, ending: string): Location {
  return typeof location === "string" ? location + ending : location.directory.entry(location.name + ending);
}

/** Where a step takes content from, and the name that then has it. */
export function flowOf(step: FileStep): { from?: Location; to?: Location } {
  if ("install" in step) {
    return { from: "copyOf" in step.content ? step.content.copyOf : undefined, to: step.install };
  }
  if ("link" in step) return "file" in step.to ? { from: step.to.file, to: step.link } : {};
  if ("move" in step) return { from: step.move, to: step.to };
  return "append" in step ? { to: step.append } : {};
}
