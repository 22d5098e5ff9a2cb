/** The digest of one message, whole or in pieces. For many files at once see hash_lanes.ts. */
import { writeBytes } from "../runtime/base/bytes.ts";
import {
  DIGEST_BYTES,
  HASH_ALGORITHMS,
  type HashAlgorithm,
  type HashExports,
  instantiateHashModule,
  PADDING_ROOM,
  STATE_BYTES,
} from "./hash_module.ts";

export { DIGEST_BYTES, HASH_ALGORITHMS, type HashAlgorithm };

const WINDOW_BYTES = 32 * 1024;

/** The state and the unabsorbed bytes of the hasher now at work, one after the other at `address`. */
interface Bench {
  readonly wasm: HashExports;
  readonly address: number;
  readonly bytes: Uint8Array;
}

let sharedBench: Bench | undefined;

function openBench(): Bench {
  const wasm = instantiateHashModule();
  const size = STATE_BYTES + WINDOW_BYTES + PADDING_ROOM;
  const address = wasm.reserve(size);
  return { wasm, address, bytes: new Uint8Array(wasm.memory.buffer, address, size) };
}

/** Hashers take turns on one bench, so any number may be open and none needs closing. */
export class Hasher {
  readonly #bench = sharedBench ??= openBench();
  readonly #id: number;
  /** The state, then what is left over from the last whole block. */
  #saved: Uint8Array;
  #total = 0;

  constructor(readonly algorithm: HashAlgorithm) {
    this.#id = HASH_ALGORITHMS.indexOf(algorithm);
    this.#bench.wasm.begin(this.#id, this.#bench.address);
    this.#saved = this.#bench.bytes.slice(0, STATE_BYTES);
  }

  /** A string is a byte string. */
  update(data: Uint8Array | string): this {
    this.#saved = this.#bench.bytes.slice(0, this.#absorb(data));
    this.#total += data.length;
    return this;
  }

  /** The digest of all that was given so far, followed by `last`. */
  digest(last: Uint8Array | string = ""): Uint8Array {
    const { wasm, address, bytes } = this.#bench;
    const end = this.#absorb(last);
    const padding = wasm.pad(this.#id, address + end, this.#total + last.length);
    wasm.absorb(this.#id, address, address + STATE_BYTES, end - STATE_BYTES + padding);
    wasm.conclude(this.#id, address);
    return bytes.slice(0, DIGEST_BYTES[this.algorithm]);
  }

  hex(): string {
    return this.digest().toHex();
  }

  /** Returns where on the bench the bytes that do not fill a block end. */
  #absorb(data: Uint8Array | string): number {
    const { wasm, address, bytes } = this.#bench;
    bytes.set(this.#saved);
    let end = this.#saved.length;
    for (let at = 0; at < data.length;) {
      const count = Math.min(data.length - at, STATE_BYTES + WINDOW_BYTES - end);
      if (typeof data === "string") writeBytes(data.slice(at, at + count), bytes, end);
      else bytes.set(data.subarray(at, at + count), end);
      at += count;
      end += count;
      const whole = end - STATE_BYTES & -wasm.blockSize(this.#id);
      wasm.absorb(this.#id, address, address + STATE_BYTES, whole);
      bytes.copyWithin(STATE_BYTES, STATE_BYTES + whole, end);
      end -= whole;
    }
    return end;
  }
}

/** In lower-case hexadecimal. A string is a byte string. */
export function digestOf(algorithm: HashAlgorithm, data: Uint8Array | string): string {
  return new Hasher(algorithm).digest(data).toHex();
}
