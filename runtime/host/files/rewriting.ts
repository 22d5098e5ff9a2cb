/** Bytes that were read while a file was being written may never have been a whole file. */
import { Failure } from "../../base/errors.ts";
import type { FileReader, FileStatus, OpenFile } from "./file_system.ts";
import { readAll } from "./read_all.ts";

export function refuseIfRewritten(file: OpenFile, before: FileStatus, path: string): void {
  const { size, mtime, mtimeNanoseconds } = file.status();
  if (size !== before.size || mtime !== before.mtime || mtimeNanoseconds !== before.mtimeNanoseconds) {
    throw new Failure(`'${path}' was changed while it was being read`);
  }
}

export function readUndisturbed(files: FileReader, path: string): Uint8Array {
  using file = files.openFile(path);
  const before = file.status(), bytes = readAll(file);
  refuseIfRewritten(file, before, path);
  return bytes;
}
