/** Reads a directory in large batches, which also tell each name's kind. */
import { fromBytes } from "../../../base/bytes.ts";
import type { FileKind } from "../file_system.ts";
import * as c from "./calls.ts";
import { kindOfType } from "./status.ts";

/** Where the fields of `struct linux_dirent64` lie. */
const RECORD_LENGTH = 16, TYPE = 18, NAME = 19;

/** `kind` is undefined on volumes that do not record it. Returns false on failure, with errno set. */
export function readNames(
  descriptor: number,
  visit: (name: string, kind: FileKind | undefined) => void,
): boolean {
  const batch = c.scratch();
  while (true) {
    const size = c.getdents()(descriptor, batch, c.wide(batch.length));
    if (size <= 0) return size === 0;
    const text = asText(batch, size);
    for (let at = 0; at < size; at += batch[at + RECORD_LENGTH] | batch[at + RECORD_LENGTH + 1] << 8) {
      const name = text.slice(at + NAME, text.indexOf("\0", at + NAME));
      if (name !== "." && name !== "..") visit(name, kindOfType(batch[at + TYPE]));
    }
  }
}

/** One string for the batch. Blanking all but the names leaves ASCII, as a rule, which decodes natively. */
function asText(batch: Uint8Array, size: number): string {
  const copy = batch.slice(0, size);
  for (let at = 0, end = 0; at < size; at = end) {
    end = at + (batch[at + RECORD_LENGTH] | batch[at + RECORD_LENGTH + 1] << 8);
    for (let i = at; i < at + NAME; i++) copy[i] = 0;
    // Records are padded to eight bytes, with whatever the buffer held before.
    for (let i = Math.max(end - 8, at + NAME) + 1; i < end; i++) if (copy[i - 1] === 0) copy[i] = 0;
  }
  return fromBytes(copy);
}
