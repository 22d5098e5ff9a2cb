/** What a back end supplies: calls on single names in an open folder, none of which follows a link. */
import { systemError } from "../errno.ts";
import type { FileKind, FileStatus, NewMetadata, OpenFile, StagedFile, VolumeStatus } from "./file_system.ts";

export type SpecialKind = "fifo" | "char" | "block";

/** The errors that mean that nothing is at a path. */
export const ABSENCE = ["ENOENT", "ENOTDIR", "ELOOP", "ENAMETOOLONG"];

export interface Folder extends Disposable {
  /** Absolute and free of links, as it was when opened. The name "." means the folder itself. */
  readonly path: string;
  forEachName(visit: (name: string, kind: FileKind) => void): void;
  lstat(name: string): FileStatus | undefined;
  readLink(name: string): string;
  /** ENOTDIR for anything but a directory, links included. */
  openFolder(name: string): Folder;
  openFile(name: string): OpenFile;
  duplicate?(): number | undefined;
  listAttributes(name: string): string[];
  getAttribute(name: string, attribute: string): Uint8Array | undefined;

  /** The folder must stay open as long as the staged file is. */
  stageFile(name: string, mode: number): BackendStagedFile;
  appendFile(name: string, content: Uint8Array, mode: number): void;
  createFile(name: string, mode: number): void;
  truncate(name: string): void;
  makeDirectory(name: string, mode: number): void;
  makeSpecialFile(name: string, kind: SpecialKind, mode: number, device: number): void;
  symlink(target: string, name: string): void;
  hardLink(name: string, to: this, newName: string): void;
  rename(name: string, to: this, newName: string): void;
  remove(name: string): void;
  chmod(name: string, mode: number): void;
  chown(name: string, uid: number, gid: number): void;
  setTimes(name: string, times: NewMetadata["times"]): void;
  setAttribute(name: string, attribute: string, value: Uint8Array | undefined): void;
  lock(name: string, wait: boolean): Disposable | undefined;
}

export interface BackendStagedFile extends Omit<StagedFile, "copyFrom"> {
  append(source: OpenFile, status: FileStatus): void;
}

export interface Backend {
  openRoot(): Folder;
  /** Undefined when it cannot be known. */
  userId(): number | undefined;
  volumeStatus(path: string): VolumeStatus;
  /** A short cut past our own resolution, where the system can answer for a whole path. */
  status?(path: string, follow: boolean): FileStatus | undefined;
  /** Short cuts for a plain path with no link in it; undefined on any failure. */
  openLinkFreeFolder?(path: string): Folder | undefined;
  openLinkFreeFile?(path: string): OpenFile | undefined;
}

/** Renaming over a device such as /dev/null would destroy it. A link gives way. */
export function refuseUnlessReplaceable(status: FileStatus | undefined, path: string): void {
  if (!status || status.kind === "file" || status.kind === "symlink") return;
  if (status.kind === "directory") throw systemError("EISDIR", `Cannot write '${path}'`);
  throw systemError("EINVAL", `Cannot write '${path}', which is not a regular file`);
}
