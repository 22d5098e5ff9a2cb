/** What the two back ends that really write have in common, built on their open files. */
import { hasCode } from "../../base/errors.ts";
import { joinPath } from "../../base/paths.ts";
import type { Folder } from "./backend.ts";
import type { FileStatus, NewMetadata, OpenFile } from "./file_system.ts";
import type { FlushedFolder } from "./shared_flush.ts";

export interface DiskFile extends OpenFile {
  /** Writes all of it, at `position` or else on from the last write. */
  write(bytes: Uint8Array, position?: number): void;
  resize(size: number): void;
  sync(): void;
  /** After a flush of its whole volume: throws if this file's data could not be written. */
  confirmWritten?(): void;
  chmod(mode: number): void;
  chown(uid: number, gid: number): void;
  setTimes(times: NonNullable<NewMetadata["times"]>): void;
  setAttribute(attribute: string, value: Uint8Array | undefined): void;
  lock(wait: boolean): boolean;
}

/** A file that has no name yet, and so vanishes with the process. */
export interface NamelessFile extends DiskFile {
  linkAs(name: string): void;
}

/** "create" makes a private file, and fails with EEXIST when the name is taken. */
export type WriteAccess = "create" | "update" | "append";

export abstract class DiskFolderBase {
  constructor(readonly path: string) {}

  abstract lstat(name: string): FileStatus | undefined;
  abstract openToWrite(name: string, access: WriteAccess): DiskFile;
  labelNewFile?(name: string, file: DiskFile): void;

  protected pathTo(name: string): string {
    return name === "." ? this.path : joinPath(this.path, name);
  }

  private openOrCreate(name: string, access: WriteAccess, mode: number): DiskFile {
    try {
      if (!this.lstat(name)) this.createFile(name, mode);
    } catch (error) {
      if (!hasCode(error, "EEXIST")) throw error;
    }
    return this.openToWrite(name, access);
  }

  createFile(name: string, mode: number): void {
    using file = this.openToWrite(name, "create");
    this.labelNewFile?.(name, file);
    file.chmod(mode);
  }

  appendFile(name: string, content: Uint8Array, mode: number): void {
    using file = this.openOrCreate(name, "append", mode);
    file.write(content);
  }

  truncate(name: string): void {
    using file = this.openToWrite(name, "update");
    file.resize(0);
  }

  lock(name: string, wait: boolean): Disposable | undefined {
    const file = this.openOrCreate(name, "update", 0o600);
    if (file.lock(wait)) return file;
    file.close();
    return undefined;
  }
}

/** What atomic replacement needs of a folder. */
export interface DiskFolder extends Folder, Omit<FlushedFolder, "lstat"> {
  openFolder(name: string): DiskFolder;
  openFile(name: string): DiskFile;
  openToWrite(name: string, access: WriteAccess): DiskFile;
  /** Undefined where the volume or the back end has no such files. `name` is for messages. */
  createNameless(name: string): NamelessFile | undefined;
  /** Gives a file that is to have this name the security label that belongs there. */
  labelNewFile?(name: string, file: DiskFile): void;
}
