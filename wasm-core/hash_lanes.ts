/** Hashes several streams at once, one to a SIMD lane, reading them straight into the module's memory. */
import {
  DIGEST_BYTES,
  HASH_ALGORITHMS,
  type HashAlgorithm,
  instantiateHashModule,
  PADDING_ROOM,
} from "./hash_module.ts";

/** Small enough that all the lanes' buffers stay in the processor's cache. */
const BUFFER_BYTES = 32 * 1024;

export interface LaneStream {
  /** Returns the count, 0 at the end. It must not throw. */
  read(buffer: Uint8Array): number;
  /** Once true, it spares the read that would return 0. */
  readonly hasEnded?: boolean;
  /** The digest is good only during the call. */
  finish(digest: Uint8Array): void;
}

interface Lane {
  readonly index: number;
  readonly address: number;
  readonly buffer: Uint8Array;
  readonly digest: Uint8Array;
  stream: LaneStream | undefined;
  total: number;
  isPadded: boolean;
}

export class LaneHasher {
  readonly #wasm = instantiateHashModule();
  readonly #id: number;
  readonly #lanes: Lane[];
  readonly #free: Lane[];

  constructor(algorithm: HashAlgorithm) {
    const wasm = this.#wasm;
    this.#id = HASH_ALGORITHMS.indexOf(algorithm);
    const addresses = Array.from(
      { length: wasm.laneCount(this.#id) },
      () => wasm.reserve(BUFFER_BYTES + PADDING_ROOM),
    );
    this.#lanes = addresses.map((address, index) => ({
      index,
      address,
      buffer: new Uint8Array(wasm.memory.buffer, address, BUFFER_BYTES),
      digest: new Uint8Array(wasm.memory.buffer, wasm.laneState(index), DIGEST_BYTES[algorithm]),
      stream: undefined,
      total: 0,
      isPadded: false,
    }));
    this.#free = [...this.#lanes];
  }

  get hasRoom(): boolean {
    return this.#free.length > 0;
  }

  get isIdle(): boolean {
    return this.#free.length === this.#lanes.length;
  }

  add(stream: LaneStream): void {
    const lane = this.#free.pop();
    if (!lane) throw new RangeError("every lane is taken");
    lane.stream = stream;
    lane.total = 0;
    this.#wasm.begin(this.#id, lane.digest.byteOffset);
    this.#refill(lane, stream);
  }

  /** Hashes at most a buffer of each stream, and finishes those that end. */
  advance(): void {
    const dry = this.#wasm.runLanes(this.#id);
    for (const lane of this.#lanes) {
      const { stream } = lane;
      if (!stream || (dry >> lane.index & 1) === 0) continue;
      if (lane.isPadded) this.#finish(lane, stream);
      else this.#refill(lane, stream);
    }
  }

  #refill(lane: Lane, stream: LaneStream): void {
    let length = stream.read(lane.buffer);
    for (let count = length; count > 0 && length < BUFFER_BYTES && !stream.hasEnded; length += count) {
      count = stream.read(lane.buffer.subarray(length));
    }
    lane.total += length;
    lane.isPadded = length < BUFFER_BYTES;
    if (lane.isPadded) length += this.#wasm.pad(this.#id, lane.address + length, lane.total);
    this.#wasm.fillLane(lane.index, lane.address, length);
  }

  #finish(lane: Lane, stream: LaneStream): void {
    this.#wasm.conclude(this.#id, lane.digest.byteOffset);
    lane.stream = undefined;
    this.#free.push(lane);
    stream.finish(lane.digest);
  }
}
