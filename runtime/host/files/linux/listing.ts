/** Reads a directory in large batches, which also tell each name's kind. */
import { fromBytes } from "../../../base/bytes.ts";
import type { FileKind } from "../file_system.ts";
import * as c from "./calls.ts";
import { kindOfType } from "./status.ts";

/** Where the fields of `struct linux_dirent64` lie. */
export const RECORD_LENGTH = 16, TYPE = 18, NAME = 19;

/** `kind` is undefined on volumes that do not record it. Returns false on failure, with errno set. */
export function readNames(
  descriptor: number,
  visit: (name: string, kind: FileKind | undefined) => void,
): boolean {
  const batch = c.scratch();
  while (true) {
    const size = c.getdents(descriptor, batch);
    if (size <= 0) return size === 0;
    const types: number[] = [];
    // One native decoding and split for the batch is far quicker than one for each name.
    const names = fromBytes(batch.subarray(0, packNames(batch, size, types))).split("\0");
    for (let i = 0; i < types.length; i++) {
      if (names[i] !== "." && names[i] !== "..") visit(names[i], kindOfType(types[i]));
    }
  }
}

/** Moves the names, each with its NUL, to the front of the batch. Returns their length. */
function packNames(batch: Uint8Array, size: number, types: number[]): number {
  let length = 0;
  for (let at = 0; at < size;) {
    let from = at + NAME;
    types.push(batch[at + TYPE]);
    at += batch[at + RECORD_LENGTH] | batch[at + RECORD_LENGTH + 1] << 8;
    while ((batch[length++] = batch[from++]) !== 0);
  }
  return length;
}
