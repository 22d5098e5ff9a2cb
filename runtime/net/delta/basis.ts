/** The client's old copy of a file, from which a delta takes what has not changed. */
import { BlockSigner, STRONG_BYTES, WEAK_BYTES } from "../../../wasm-core/blocks.ts";
import type { OpenFile } from "../../host/files/file_system.ts";
import { BrokenTransfer } from "../errors.ts";
import { EMPTY_SIGNATURE, readNumber, signatureHeader, SMALLEST_BLOCK } from "./format.ts";
import type { CopySource, Sink } from "./patcher.ts";

const ENTRY_BYTES = WEAK_BYTES + STRONG_BYTES;
const BLAKE2B_BLOCK = 128;
const OLD_FILE_CHANGED = "the old file changed during the transfer";

/** The square root balances the signature's size against what a change costs. */
function blockBytesFor(size: number): number {
  return Math.max(SMALLEST_BLOCK, Math.floor(Math.sqrt(size) / BLAKE2B_BLOCK) * BLAKE2B_BLOCK);
}

export class Basis implements CopySource {
  readonly size: number;
  readonly signature: Uint8Array;
  readonly #signer: BlockSigner;

  constructor(private readonly file: Pick<OpenFile, "read" | "status">) {
    const size = this.size = file.status().size;
    const { blockBytes, window } = this.#signer = new BlockSigner(blockBytesFor(size));
    this.signature = new Uint8Array(this.#entryAt(Math.ceil(size / blockBytes) * blockBytes));
    this.signature.set(signatureHeader(blockBytes));
    for (let position = 0; position < size; position += window.length) {
      const end = this.#load(position, size);
      for (let at = 0; at < end; at += blockBytes) {
        this.signature.set(this.#signer.sign(at, end), this.#entryAt(position + at));
      }
    }
  }

  /** The protocol has no sum of the result, so each block is checked to be what was signed. */
  copy(start: number, length: number, sink: Sink): void {
    const { blockBytes, window } = this.#signer, stop = start + length;
    const blocksEnd = Math.min(this.size, Math.ceil(stop / blockBytes) * blockBytes);
    for (let position = start - start % blockBytes; position < stop; position += window.length) {
      const end = this.#load(position, blocksEnd);
      for (let at = 0; at < end; at += blockBytes) {
        const signed = readNumber(this.signature, this.#entryAt(position + at), WEAK_BYTES);
        if (this.#signer.weakSum(at, end) !== signed) throw new BrokenTransfer(OLD_FILE_CHANGED);
      }
      sink(window.subarray(Math.max(0, start - position), Math.min(end, stop - position)));
    }
  }

  /** Where the signature has the block that begins at this position. */
  #entryAt(position: number): number {
    return EMPTY_SIGNATURE.length + position / this.#signer.blockBytes * ENTRY_BYTES;
  }

  /** Reads as much of the range as the window holds, and returns that count. */
  #load(start: number, stop: number): number {
    const wanted = this.#signer.window.subarray(0, Math.min(stop - start, this.#signer.window.length));
    for (let filled = 0; filled < wanted.length;) {
      const count = this.file.read(wanted.subarray(filled), start + filled);
      if (count === 0) throw new BrokenTransfer(OLD_FILE_CHANGED);
      filled += count;
    }
    return wanted.length;
  }
}
