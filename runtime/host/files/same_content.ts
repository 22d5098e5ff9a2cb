/** Compares two files byte for byte, in memory that does not grow with them. */
import type { FileReader, Location, OpenFile } from "./file_system.ts";

const CHUNK_BYTES = 128 * 1024;

class Chunk {
  readonly bytes = new Uint8Array(CHUNK_BYTES);
  readonly words = new Int32Array(this.bytes.buffer);

  /** Short of a whole chunk only at the file's end. Falling short by just the `expected` rest proves the end. */
  fill(file: OpenFile, expected: number): number {
    let length = file.read(this.bytes);
    for (let count = length; count > 0 && length < CHUNK_BYTES && length !== expected; length += count) {
      count = file.read(this.bytes.subarray(length));
    }
    // Evens out the last word.
    this.bytes.fill(0, length, length + 3);
    return length;
  }

  equals({ words }: Chunk, length: number): boolean {
    const ownWords = this.words;
    for (let i = length + 3 >> 2; i-- > 0;) if (ownWords[i] !== words[i]) return false;
    return true;
  }
}

let chunks: readonly [Chunk, Chunk] | undefined;

/** `size` is what both were last seen to have; it only saves a read. */
export function sameContent(files: FileReader, a: Location, b: Location, size: number): boolean {
  using first = files.openFile(a);
  using second = files.openFile(b);
  const [left, right] = chunks ??= [new Chunk(), new Chunk()];
  for (let rest = size;; rest -= CHUNK_BYTES) {
    const length = left.fill(first, rest);
    if (right.fill(second, rest) !== length || !left.equals(right, length)) return false;
    if (length < CHUNK_BYTES) return true;
  }
}
