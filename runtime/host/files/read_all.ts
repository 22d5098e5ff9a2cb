import { enforceLimit } from "../../base/limits.ts";
import type { OpenFile } from "./file_system.ts";

const SMALLEST_BUFFER = 4096;

/** Reads to the end. The size is only a hint: files grow, and those in /proc claim to be empty. */
export function readAll(file: OpenFile, maxBytes = Infinity): Uint8Array {
  const { size } = file.status();
  let buffer = new Uint8Array(Math.min(maxBytes, (size || SMALLEST_BUFFER) + 1));
  let length = 0;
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
