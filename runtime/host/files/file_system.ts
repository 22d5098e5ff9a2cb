/**
 * The file system as promises see it. Paths are byte strings; a failed call throws `SystemError`.
 *
 * A symbolic link that belongs to another user is never followed to change anything, and is followed to read
 * content only when that user owns the file too. The refusal is a denial (EACCES).
 */
import type { SharedFlush } from "./shared_flush.ts";

export type FileKind = "file" | "directory" | "symlink" | "fifo" | "socket" | "char" | "block";

export interface FileStatus {
  readonly kind: FileKind;
  /** The permission bits, set-id and sticky included. */
  readonly mode: number;
  readonly uid: number;
  readonly gid: number;
  readonly size: number;
  readonly links: number;
  readonly device: number;
  /** Where the real number is too large to be exact, a stand-in for it. Compare files with identity.ts. */
  readonly inode: number;
  /** The real number, where `inode` is a stand-in. */
  readonly largeInode?: bigint;
  /** Whole seconds since the epoch. */
  readonly atime: number;
  readonly mtime: number;
  readonly ctime: number;
  /** What `mtime` leaves out. */
  readonly mtimeNanoseconds?: number;
  /** A volume is mounted here, or a part of one by a bind mount. Before Linux 5.8, known only of folders. */
  readonly isMountPoint?: boolean;
  /** The device that a "char" or "block" file stands for. */
  readonly specialDevice?: number;
  /** It takes up less room than its size, as a file with holes does. */
  readonly sparse?: boolean;
}

/** A name in an open directory. It stays that name there, whatever happens to the path above it. */
export interface Entry {
  readonly directory: OpenDirectory;
  readonly name: string;
  readonly path: string;
}

/** An entry with the kind that its directory records, which costs no `stat`. */
export interface ListedEntry extends Entry {
  readonly kind: FileKind;
}

/** Where a call acts. An `Entry` that is a symbolic link is never followed, but by `stat`. */
export type Location = string | Entry;

export function pathOf(location: Location): string {
  return typeof location === "string" ? location : location.path;
}

/** Its entries are of use until it is closed. */
export interface OpenDirectory extends Disposable {
  readonly path: string;
  status(): FileStatus;
  /** What it holds now, in no order, without `.` and `..`. */
  entries(): ListedEntry[];
  /** The entry for a name that need not exist. */
  entry(name: string): Entry;
  /** A second descriptor for it, if the back end has them, for another thread to use and close. */
  duplicate?(): number | undefined;
  close(): void;
}

export interface OpenFile extends Disposable {
  status(): FileStatus;
  /** Reads on from the last read, or from `position`. Returns the count, 0 at the end. */
  read(buffer: Uint8Array, position?: number): number;
  /**
   * The first stretch at or after `position` that is no hole; it is empty, and at the end, if only a hole is left.
   * Undefined where the volume cannot tell. Once it has answered, every read must give its position.
   */
  dataFrom?(position: number): { start: number; end: number } | undefined;
  /** Gives up its descriptor, if it has one, for another thread to read and close. */
  release?(): number | undefined;
  close(): void;
}

/** What a file has in place of its old metadata, from the first moment that it is visible. */
export interface NewMetadata {
  readonly mode?: number;
  readonly uid?: number;
  readonly gid?: number;
  readonly times?: { readonly atime: number; readonly mtime: number };
}

/** A file's next content, out of sight until `commit`. Closing it uncommitted leaves no trace. */
export interface StagedFile extends Disposable {
  /** With `sparse`, a piece that is all zeros becomes a hole. */
  write(bytes: Uint8Array, sparse?: boolean): void;
  /**
   * Adds a local regular file's content. Holes stay holes, and a dry run holds none of it in memory. It fails if
   * the source is written to meanwhile, unless that `isLog`.
   */
  copyFrom(source: Location, isLog?: boolean): void;
  /** Gives the content so far a path beside the file, for a command to inspect. */
  reveal(): string;
  /** Takes the file's place, atomically and durably, keeping its owner, mode, ACLs and extended attributes. */
  commit(metadata?: NewMetadata): void;
  /** Gets all ready for a `commit` with this metadata, which then leaves its flushing to `flush`. */
  prepare(metadata: NewMetadata | undefined, flush: SharedFlush): void;
  /** Whether `commit` will write into the old file, since its folder takes no new one. */
  readonly writesInPlace: boolean;
  /** Whether the old content is gone, as it may be even after a `commit` that failed. */
  hasReplaced(): boolean;
  close(): void;
}

export interface VolumeStatus {
  readonly totalBytes: number;
  readonly freeBytes: number;
  /** What is free for users other than root. */
  readonly availableBytes: number;
  readonly totalFiles: number;
  readonly freeFiles: number;
}

export interface FileReader {
  /** Follows links. Undefined when nothing is there. */
  stat(location: Location): FileStatus | undefined;
  lstat(location: Location): FileStatus | undefined;
  readFile(location: Location, maxBytes?: number): Uint8Array;
  /** Never waits for a FIFO's writer. */
  openFile(location: Location): OpenFile;
  readLink(location: Location): string;
  realPath(path: string): string;
  /** The names in a directory, without `.` and `..`. */
  list(path: string): string[];
  /** Follows no link of another user, since its entries may be changed. */
  openDirectory(location: Location): OpenDirectory;
  /** The entry that a path names, or with `follow` leads to, which need not exist. Close its directory. */
  locate(path: string, follow: boolean): Entry;
  /** The names of the extended attributes; none where the volume or the back end has none. */
  listAttributes(location: Location): string[];
  getAttribute(location: Location, name: string): Uint8Array | undefined;
  volumeStatus(path: string): VolumeStatus;
}

export interface FileSystem extends FileReader {
  /** Replaces or creates the file atomically. An existing file keeps its metadata; `mode` is for a new one. */
  writeFile(location: Location, content: Uint8Array, mode?: number): void;
  /** `writeFile` in pieces. Modes are exact, whatever the umask, and 600 by default. */
  stageFile(location: Location, mode?: number): StagedFile;
  appendFile(location: Location, content: Uint8Array, mode?: number): void;
  /** Makes an empty file; EEXIST when the name is taken. */
  createFile(location: Location, mode: number): void;
  /** Empties the file in place, so that programs that have it open go on writing to it. */
  truncate(location: Location): void;
  /** Makes the directory and any missing parents. */
  makeDirectories(location: Location, mode: number): void;
  makeSpecialFile(location: Location, kind: "fifo" | "char" | "block", mode: number, device?: number): void;
  /** Removes a file, a link or an empty directory. */
  remove(location: Location): void;
  rename(from: Location, to: Location): void;
  symlink(target: string, location: Location): void;
  hardLink(existing: Location, location: Location): void;
  chmod(location: Location, mode: number): void;
  /** -1 leaves the owner or group as it is. */
  chown(location: Location, uid: number, gid: number): void;
  /** Seconds since the epoch; now, when left out. */
  setTimes(location: Location, times?: NewMetadata["times"]): void;
  /** Undefined removes it. POSIX ACLs are attributes too: see posix_acl.ts. */
  setAttribute(location: Location, name: string, value: Uint8Array | undefined): void;
  /**
   * Takes an exclusive advisory lock on the file, making it if need be. The lock ends when disposed of or with
   * the process. Undefined when another holds it and `wait` is false.
   */
  lock(path: string, wait: boolean): Disposable | undefined;
}
