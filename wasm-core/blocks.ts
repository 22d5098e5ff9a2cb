/** The blocks of a delta transfer: their sums, and the search for them. Offsets are into a `window` that the caller fills. */
import { instantiateHashModule } from "./hash_module.ts";

export const WEAK_BYTES = 4;
export const STRONG_BYTES = 32;
const LEAST_WINDOW_BYTES = 128 * 1024;

/** What a peer knows of a file without having it. */
export interface BlockSums {
  readonly blockBytes: number;
  readonly strongBytes: number;
  /** For each block its weak sum, big-endian, and its strong one. */
  readonly entries: Uint8Array;
}

export class BlockSigner {
  readonly #wasm = instantiateHashModule();
  readonly #entry: Uint8Array;
  /** A whole number of blocks. */
  readonly window: Uint8Array;

  constructor(readonly blockBytes: number) {
    const size = Math.ceil(LEAST_WINDOW_BYTES / blockBytes) * blockBytes;
    const address = this.#wasm.reserve(size + WEAK_BYTES + STRONG_BYTES);
    this.window = new Uint8Array(this.#wasm.memory.buffer, address, size);
    this.#entry = new Uint8Array(this.#wasm.memory.buffer, address + size, WEAK_BYTES + STRONG_BYTES);
  }

  /** The entry for the block from `start`, which `end` may cut short. It holds until the next call. */
  sign(start: number, end: number): Uint8Array {
    const length = Math.min(this.blockBytes, end - start);
    this.#wasm.signBlock(this.window.byteOffset + start, length, this.#entry.byteOffset, STRONG_BYTES);
    return this.#entry;
  }

  weakSum(start: number, end: number): number {
    return this.#wasm.weakSum(this.window.byteOffset + start, Math.min(this.blockBytes, end - start)) >>> 0;
  }
}

export interface FoundBlock {
  readonly at: number;
  readonly number: number;
}

export class BlockFinder {
  readonly #wasm = instantiateHashModule();
  /** At least four blocks. */
  readonly window: Uint8Array;

  /** There must be at least one block. */
  constructor({ blockBytes, strongBytes, entries }: BlockSums) {
    const size = Math.max(LEAST_WINDOW_BYTES, 4 * blockBytes);
    const address = this.#wasm.reserve(size + entries.length);
    new Uint8Array(this.#wasm.memory.buffer).set(entries, address + size);
    this.#wasm.indexBlocks(
      address + size,
      entries.length / (WEAK_BYTES + strongBytes),
      blockBytes,
      strongBytes,
    );
    this.window = new Uint8Array(this.#wasm.memory.buffer, address, size);
  }

  /** The first whole block between the offsets. */
  find(start: number, end: number): FoundBlock | undefined {
    return this.#found(this.#wasm.findBlock(this.window.byteOffset + start, this.window.byteOffset + end));
  }

  /** The last block, which may be short, if it ends at `end`. */
  findLast(start: number, end: number): FoundBlock | undefined {
    return this.#found(
      this.#wasm.findLastBlock(this.window.byteOffset + start, this.window.byteOffset + end),
    );
  }

  #found(address: number): FoundBlock | undefined {
    return address === 0
      ? undefined
      : { at: address - this.window.byteOffset, number: this.#wasm.foundBlock() };
  }
}
