/** Compares two files byte for byte, in memory that does not grow with them. */
import { sameBytes } from "../../base/bytes.ts";
import { canCallLibc, lazyLibc } from "../libc.ts";
import type { FileReader, FileStatus, Location, OpenFile } from "./file_system.ts";
import { isKernelFile, isSameSetting } from "./kernel_file.ts";

const CHUNK_BYTES = 128 * 1024;

const LARGEST_READ_WHOLE = 16 << 20;

const libc = lazyLibc({ memcmp: { parameters: ["buffer", "buffer", "usize"], result: "i32" } });

let chunks: readonly Uint8Array<ArrayBuffer>[] | undefined;

/** Short of a whole chunk only at the file's end. Stopping at just the `expected` rest proves the end. */
function fill(chunk: Uint8Array, file: OpenFile, expected: number): number {
  let length = file.read(chunk);
  for (let count = length; count > 0 && length < CHUNK_BYTES && length !== expected; length += count) {
    count = file.read(chunk.subarray(length));
  }
  return length;
}

function beginAlike(a: Uint8Array<ArrayBuffer>, b: Uint8Array<ArrayBuffer>, length: number): boolean {
  if (canCallLibc()) return libc().memcmp(a, b, BigInt(length)) === 0;
  return sameBytes(a.subarray(0, length), b.subarray(0, length));
}

/** `size` is what both were last seen to have; it only saves a read. */
export function sameContent(files: FileReader, a: Location, b: Location, size: number): boolean {
  // V8 runs `using` in its C++ runtime, which costs as much as comparing a small file.
  const first = files.openFile(a);
  let second: OpenFile | undefined;
  try {
    second = files.openFile(b);
    const hasHoles = size > LARGEST_READ_WHOLE && (first.status().sparse || second.status().sparse);
    return hasHoles ? readAlikeBetweenHoles(first, second) : readAlike(first, second, size);
  } finally {
    second?.close();
    first.close();
  }
}

/** Whether the file holds just these bytes. */
export function holdsBytes(files: FileReader, location: Location, bytes: Uint8Array): boolean {
  using file = files.openFile(location);
  const [chunk] = chunks ??= [new Uint8Array(CHUNK_BYTES), new Uint8Array(CHUNK_BYTES)];
  for (let at = 0;; at += CHUNK_BYTES) {
    const expected = bytes.subarray(at, at + CHUNK_BYTES);
    const length = fill(chunk, file, Infinity);
    if (length !== expected.length || !beginAlike(chunk, expected as Uint8Array<ArrayBuffer>, length)) {
      return false;
    }
    if (length < CHUNK_BYTES) return true;
  }
}

function readAlike(first: OpenFile, second: OpenFile, size: number): boolean {
  chunks ??= [new Uint8Array(CHUNK_BYTES), new Uint8Array(CHUNK_BYTES)];
  const left = chunks[0], right = chunks[1];
  for (let rest = size;; rest -= CHUNK_BYTES) {
    const length = fill(left, first, rest);
    if (fill(right, second, rest) !== length || !beginAlike(left, right, length)) return false;
    if (length < CHUNK_BYTES) return true;
  }
}

/** What is a hole in both files is not read. */
function readAlikeBetweenHoles(first: OpenFile, second: OpenFile): boolean {
  const [left, right] = chunks ??= [new Uint8Array(CHUNK_BYTES), new Uint8Array(CHUNK_BYTES)];
  for (let at = 0;;) {
    at = Math.min(first.dataFrom?.(at)?.start ?? at, second.dataFrom?.(at)?.start ?? at);
    const counts = [first.read(left, at), second.read(right, at)], length = Math.min(...counts);
    if (length === 0) return counts[0] === counts[1];
    if (!beginAlike(left, right, length)) return false;
    at += length;
  }
}

/** Whether a regular file needs no write to have this content. */
export function hasContent(
  files: FileReader,
  path: string,
  status: FileStatus,
  content: Uint8Array,
): boolean {
  if (isKernelFile(files, path, status)) return isSameSetting(files.readFile(path), content);
  return status.size === content.length && holdsBytes(files, path, content);
}
