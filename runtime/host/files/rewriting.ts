/** Bytes that were read while a file was being written may never have been a whole file. */
import { Failure } from "../../base/errors.ts";
import type { FileReader, FileStatus, OpenFile } from "./file_system.ts";
import { readAll } from "./read_all.ts";

export function refuseIfRewritten(file: OpenFile, before: FileStatus, path: string): void {
  if (isRewritten(file, before)) {
    throw new Failure(`'${path}' was changed while it was being read`);
  }
}

export function readUndisturbed(files: FileReader, path: string): Uint8Array {
  using file = files.openFile(path);
  const before = file.status(), bytes = readAll(file);
  refuseIfRewritten(file, before, path);
  return bytes;
}

/** Whether the file has been written to since it had this status. */
export function isRewritten(file: Pick<OpenFile, "status">, before: FileStatus): boolean {
  const { size, mtime, mtimeNanoseconds } = file.status();
  return size !== before.size || mtime !== before.mtime || mtimeNanoseconds !== before.mtimeNanoseconds;
}
