/** Open files that wait for a digest, in memory that threads share. One thread posts; any may take. */
import { fromBytes, writeBytes } from "../../base/bytes.ts";
import { SystemError } from "../../base/errors.ts";
import { LinuxFile } from "../files/linux/file.ts";
import type { FileHasher } from "./file_hasher.ts";

export const RING_SLOTS = 4096;

const RESULT_BYTES = 64;
/** The counters lie a cache line apart. */
const POSTED = 0, TAKEN = 16, CLOSED = 32, BELL = 48, COUNTERS = 64;
/** A slot's state: unfinished, or the length of its digest, or minus the length of an errno name. */
const UNFINISHED = 0;

export class JobRing {
  readonly #counters: Int32Array<SharedArrayBuffer>;
  readonly #sizes: Float64Array<SharedArrayBuffer>;
  readonly #descriptors: Int32Array<SharedArrayBuffer>;
  readonly #states: Int32Array<SharedArrayBuffer>;
  readonly #results: Uint8Array<SharedArrayBuffer>;

  constructor(readonly memory = new SharedArrayBuffer(4 * COUNTERS + RING_SLOTS * (16 + RESULT_BYTES))) {
    const slots = 4 * COUNTERS;
    this.#counters = new Int32Array(memory, 0, COUNTERS);
    this.#sizes = new Float64Array(memory, slots, RING_SLOTS);
    this.#descriptors = new Int32Array(memory, slots + 8 * RING_SLOTS, RING_SLOTS);
    this.#states = new Int32Array(memory, slots + 12 * RING_SLOTS, RING_SLOTS);
    this.#results = new Uint8Array(memory, slots + 16 * RING_SLOTS);
  }

  /** How many jobs nobody has taken. */
  get backlog(): number {
    return Atomics.load(this.#counters, POSTED) - Atomics.load(this.#counters, TAKEN);
  }

  /** Returns the job's slot, which comes round again after RING_SLOTS jobs. Its taker closes the file. */
  post(descriptor: number, size: number): number {
    const slot = this.#counters[POSTED] % RING_SLOTS;
    this.#descriptors[slot] = descriptor;
    this.#sizes[slot] = size;
    this.#states[slot] = UNFINISHED;
    Atomics.add(this.#counters, POSTED, 1);
    return slot;
  }

  /** Fills the hasher with jobs, and has it do a short stretch of them. False when there was nothing to do. */
  work(hasher: FileHasher): boolean {
    while (hasher.hasRoom) {
      const slot = this.#take();
      if (slot === undefined) break;
      const file = new LinuxFile(this.#descriptors[slot], "");
      hasher.add(file, this.#sizes[slot], (result) => this.#finish(slot, result));
    }
    if (hasher.isIdle) return false;
    hasher.advance();
    return true;
  }

  /** A worker's whole life. */
  serve(hasher: FileHasher): void {
    while (true) {
      const rings = Atomics.load(this.#counters, BELL);
      if (this.work(hasher)) continue;
      if (Atomics.load(this.#counters, CLOSED)) return;
      Atomics.wait(this.#counters, BELL, rings);
    }
  }

  wakeWorkers(): void {
    Atomics.add(this.#counters, BELL, 1);
    Atomics.notify(this.#counters, BELL);
  }

  close(): void {
    Atomics.store(this.#counters, CLOSED, 1);
    this.wakeWorkers();
  }

  /** The digest in hexadecimal, or what kept the file from being read. Undefined while unfinished. */
  result(slot: number): string | { readonly errorCode: string } | undefined {
    const state = Atomics.load(this.#states, slot);
    if (state === UNFINISHED) return undefined;
    const bytes = this.#results.subarray(slot * RESULT_BYTES, slot * RESULT_BYTES + Math.abs(state));
    return state > 0 ? bytes.toHex() : { errorCode: fromBytes(bytes.slice()) };
  }

  /** Sleeps for a moment, or until the job is finished. Waiting is rare, so finishing a job wakes nobody. */
  awaitResult(slot: number): void {
    Atomics.wait(this.#states, slot, UNFINISHED, 0.2);
  }

  #take(): number | undefined {
    while (true) {
      const taken = Atomics.load(this.#counters, TAKEN);
      if (taken === Atomics.load(this.#counters, POSTED)) return undefined;
      if (Atomics.compareExchange(this.#counters, TAKEN, taken, taken + 1) === taken) {
        return taken % RING_SLOTS;
      }
    }
  }

  #finish(slot: number, result: Uint8Array | SystemError): void {
    const failed = result instanceof SystemError;
    if (failed) writeBytes(result.code, this.#results, slot * RESULT_BYTES);
    else this.#results.set(result, slot * RESULT_BYTES);
    Atomics.store(this.#states, slot, failed ? -result.code.length : result.length);
  }
}
