import { enforceLimit } from "../../base/limits.ts";
import type { OpenFile } from "./file_system.ts";

/** Most files fit here, which spares asking for their size and making a buffer that C can write to. */
export const START_BYTES = 16 * 1024;
let start: Uint8Array | undefined;

/** Reads to the end. The size is only a hint: files grow, and those in /proc claim to be empty. */
export function readAll(file: OpenFile, maxBytes = Infinity): Uint8Array {
  start ??= new Uint8Array(START_BYTES);
  const room = Math.min(maxBytes, START_BYTES);
  let length = 0;
  for (let count; length < room && (count = file.read(start.subarray(length, room))) > 0;) length += count;
  return length < START_BYTES ? start.slice(0, length) : readOn(file, start, maxBytes);
}

function readOn(file: OpenFile, head: Uint8Array, maxBytes: number): Uint8Array {
  const { size } = file.status();
  let { length } = head;
  let buffer = new Uint8Array(Math.min(maxBytes, Math.max(size, length) + 1));
  buffer.set(head);
  while (length < maxBytes) {
    if (length === buffer.length) {
      // A device or a pipe may never end.
      enforceLimit("streamBytes", length - size);
      const larger = new Uint8Array(Math.min(maxBytes, length * 2));
      larger.set(buffer);
      buffer = larger;
    }
    const count = file.read(buffer.subarray(length));
    if (count === 0) break;
    length += count;
  }
  return buffer.subarray(0, length);
}
