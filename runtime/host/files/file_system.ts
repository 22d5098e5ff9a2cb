/** The file system as promises see it. Paths are byte strings; a failed call throws `SystemError`. */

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
  readonly inode: number;
  /** Whole seconds since the epoch. */
  readonly atime: number;
  readonly mtime: number;
  readonly ctime: number;
}

export interface FileReader {
  /** Follows links. Undefined when nothing is there. */
  stat(path: string): FileStatus | undefined;
  lstat(path: string): FileStatus | undefined;
  readFile(path: string, maxBytes?: number): Uint8Array;
  readLink(path: string): string;
  realPath(path: string): string;
  /** The names in a directory, without `.` and `..`. */
  list(path: string): string[];
}

export interface FileSystem extends FileReader {
  /** Replaces or creates the file atomically. An existing file keeps its metadata; `mode` is for a new one. */
  writeFile(path: string, content: Uint8Array, mode?: number): void;
  appendFile(path: string, content: Uint8Array, mode?: number): void;
  /** Makes the directory and any missing parents. */
  makeDirectories(path: string, mode: number): void;
  /** Removes a file, a link or an empty directory. */
  remove(path: string): void;
  rename(from: string, to: string): void;
  symlink(target: string, path: string): void;
  chmod(path: string, mode: number): void;
  /** -1 leaves the owner or group as it is. */
  chown(path: string, uid: number, gid: number): void;
}
