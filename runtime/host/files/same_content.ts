/** Compares two files byte for byte, in memory that does not grow with them. */
import type { FileReader, Location, OpenFile } from "./file_system.ts";

const CHUNK_BYTES = 128 * 1024;

class Chunk {
  readonly bytes = new Uint8Array(CHUNK_BYTES);
  readonly words = new Int32Array(this.bytes.buffer);

  /** Short of a whole chunk only at the file's end. */
  fill(file: OpenFile): number {
    let length = file.read(this.bytes);
    for (let count = length; count > 0 && length < CHUNK_BYTES; length += count) {
      count = file.read(this.bytes.subarray(length));
    }
    return length;
  }

  equals({ bytes, words }: Chunk, length: number): boolean {
    const ownWords = this.words, wordCount = length >> 2;
    for (let i = 0; i < wordCount; i++) if (ownWords[i] !== words[i]) return false;
    for (let i = wordCount << 2; i < length; i++) if (this.bytes[i] !== bytes[i]) return false;
    return true;
  }
}

let chunks: readonly [Chunk, Chunk] | undefined;

export function sameContent(files: FileReader, a: Location, b: Location): boolean {
  using first = files.openFile(a);
  using second = files.openFile(b);
  const [left, right] = chunks ??= [new Chunk(), new Chunk()];
  while (true) {
    const length = left.fill(first);
    if (right.fill(second) !== length || !left.equals(right, length)) return false;
    if (length < CHUNK_BYTES) return true;
  }
}
