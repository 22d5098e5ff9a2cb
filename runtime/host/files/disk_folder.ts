/** What the two back ends that really write have in common, built on their open files. */
import { hasCode } from "../../base/errors.ts";
import type { BackendStagedFile, Folder } from "./backend.ts";
import type { NewMetadata, OpenFile } from "./file_system.ts";

export interface DiskFile extends OpenFile {
  /** Writes all of it, at `position` or else on from the last write. */
  write(bytes: Uint8Array, position?: number): void;
  resize(size: number): void;
  sync(): void;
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

export interface DiskFolder extends Folder {
  openFolder(name: string): DiskFolder;
  openFile(name: string): DiskFile;
  openToWrite(name: string, access: WriteAccess): DiskFile;
  /** Undefined where the volume or the back end has no such files. `name` is for messages. */
  createNameless(name: string): NamelessFile | undefined;
  stageFile(name: string, mode: number): BackendStagedFile;
  sync(): void;
}

export function createFile(folder: DiskFolder, name: string, mode: number): void {
  using file = folder.openToWrite(name, "create");
  file.chmod(mode);
}

function openOrCreate(folder: DiskFolder, name: string, access: WriteAccess, mode: number): DiskFile {
  try {
    if (!folder.lstat(name)) createFile(folder, name, mode);
  } catch (error) {
    if (!hasCode(error, "EEXIST")) throw error;
  }
  return folder.openToWrite(name, access);
}

export function appendFile(folder: DiskFolder, name: string, content: Uint8Array, mode: number): void {
  using file = openOrCreate(folder, name, "append", mode);
  file.write(content);
}

export function truncateFile(folder: DiskFolder, name: string): void {
  using file = folder.openToWrite(name, "update");
  file.resize(0);
}

export function lockFile(folder: DiskFolder, name: string, wait: boolean): Disposable | undefined {
  const file = openOrCreate(folder, name, "update", 0o600);
  if (file.lock(wait)) return file;
  file.close();
  return undefined;
}
