/**
 * Files that wait for a digest, in memory that threads share. One thread posts; any may take. A job is an
 * open file, or a name in an open directory, which its taker opens without following a link.
 */
import { fromBytes, writeBytes } from "../../base/bytes.ts";
import { SystemError } from "../../base/errors.ts";
import { asBuffer, reading } from "../files/linux/calls.ts";
import { FILE_FLAGS, LinuxFile } from "../files/linux/file.ts";
import { sizeOfRegularFile } from "../files/linux/status.ts";
import { lastErrorCode } from "../libc.ts";
import type { FileHasher } from "./file_hasher.ts";

/** Enough for the lanes to stay full behind a file of several megabytes. */
export const RING_SLOTS = 8192;
/** How many descriptors the waiting jobs may hold between them. */
export const LOANS = 96;
/** A slot's text is first the job's name, with its NUL, and then its result. */
export const TEXT_BYTES = 128;

/** The counters lie a cache line apart. */
const POSTED = 0, TAKEN = 16, CLOSED = 32, BELL = 48, COUNTERS = 64;
/** A slot's state: unfinished, or the length of its digest, or minus the length of an errno name. */
const UNFINISHED = 0;
const WORDS = COUNTERS + 2 * LOANS + 2 * RING_SLOTS;

export class JobRing {
  readonly #counters: Int32Array<SharedArrayBuffer>;
  /** For each loan: its descriptor, and how many still need it. The last of them closes it. */
  readonly #descriptors: Int32Array<SharedArrayBuffer>;
  readonly #holders: Int32Array<SharedArrayBuffer>;
  /** For each slot. */
  readonly #loans: Int32Array<SharedArrayBuffer>;
  readonly #states: Int32Array<SharedArrayBuffer>;
  readonly #texts: Uint8Array<SharedArrayBuffer>;
  readonly #name = new Uint8Array(TEXT_BYTES);

  constructor(readonly memory = new SharedArrayBuffer(4 * WORDS + RING_SLOTS * TEXT_BYTES)) {
    let used = 0;
    const words = (count: number) => new Int32Array(memory, 4 * ((used += count) - count), count);
    this.#counters = words(COUNTERS);
    this.#descriptors = words(LOANS);
    this.#holders = words(LOANS);
    this.#loans = words(RING_SLOTS);
    this.#states = words(RING_SLOTS);
    this.#texts = new Uint8Array(memory, 4 * WORDS);
  }

  /** How many jobs nobody has taken. */
  get backlog(): number {
    return Atomics.load(this.#counters, POSTED) - Atomics.load(this.#counters, TAKEN);
  }

  isLent(loan: number): boolean {
    return Atomics.load(this.#holders, loan) > 0;
  }

  /** Takes a directory's descriptor over, for `postName`, until `letGo`. The loan must be free. */
  lend(loan: number, descriptor: number): void {
    this.#descriptors[loan] = descriptor;
    Atomics.store(this.#holders, loan, 1);
  }

  letGo(loan: number): void {
    // Read first: with its last holder gone, the loan may be made again at once.
    const descriptor = this.#descriptors[loan];
    if (Atomics.sub(this.#holders, loan, 1) === 1) reading().close(descriptor);
  }

  /** Returns the job's slot, which comes round again after RING_SLOTS jobs. */
  postName(loan: number, name: string): number {
    Atomics.add(this.#holders, loan, 1);
    return this.#post(loan, name);
  }

  /** Like `postName`, for an open file, which it takes over. The loan must be free. */
  postFile(loan: number, descriptor: number): number {
    this.lend(loan, descriptor);
    return this.#post(loan, "");
  }

  /** Fills the hasher with jobs, and has it do a short stretch of them. False when there was nothing to do. */
  work(hasher: FileHasher): boolean {
    let hasTaken = false;
    for (let slot; hasher.hasRoom && (slot = this.#take()) >= 0; hasTaken = true) this.#start(slot, hasher);
    if (hasher.isIdle) return hasTaken;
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
    const bytes = this.#texts.subarray(slot * TEXT_BYTES, slot * TEXT_BYTES + Math.abs(state));
    return state > 0 ? bytes.toHex() : { errorCode: fromBytes(bytes.slice()) };
  }

  /** Sleeps for a moment. Waiting for another thread is rare, so finishing a job wakes nobody. */
  pause(): void {
    Atomics.wait(this.#counters, CLOSED, 0, 0.2);
  }

  #post(loan: number, name: string): number {
    const slot = this.#counters[POSTED] % RING_SLOTS;
    this.#loans[slot] = loan;
    this.#states[slot] = UNFINISHED;
    writeBytes(name, this.#texts, slot * TEXT_BYTES);
    this.#texts[slot * TEXT_BYTES + name.length] = 0;
    Atomics.add(this.#counters, POSTED, 1);
    return slot;
  }

  /** -1 when there is no job. */
  #take(): number {
    while (true) {
      const taken = Atomics.load(this.#counters, TAKEN);
      if (taken === Atomics.load(this.#counters, POSTED)) return -1;
      if (Atomics.compareExchange(this.#counters, TAKEN, taken, taken + 1) === taken) {
        return taken % RING_SLOTS;
      }
    }
  }

  #start(slot: number, hasher: FileHasher): void {
    const descriptor = this.#open(slot);
    if (descriptor < 0) return;
    const file = new LinuxFile(descriptor, ""), size = sizeOfRegularFile(descriptor);
    if (size !== undefined) return hasher.add(file, size, (result) => this.#finish(slot, result));
    file.close();
    this.#fail(slot, "EINVAL");
  }

  /** Fails the job if it returns no descriptor. */
  #open(slot: number): number {
    const loan = this.#loans[slot], lent = this.#descriptors[loan], name = this.#name;
    for (let i = 0; (name[i] = this.#texts[slot * TEXT_BYTES + i]) !== 0; i++);
    if (name[0] === 0) {
      Atomics.store(this.#holders, loan, 0);
      return lent;
    }
    const descriptor = reading().openat(lent, asBuffer(name), FILE_FLAGS, 0);
    const errorCode = descriptor < 0 ? lastErrorCode() : undefined;
    this.letGo(loan);
    if (errorCode) this.#fail(slot, errorCode);
    return descriptor;
  }

  #finish(slot: number, result: Uint8Array | SystemError): void {
    if (result instanceof SystemError) return this.#fail(slot, result.code);
    this.#texts.set(result, slot * TEXT_BYTES);
    Atomics.store(this.#states, slot, result.length);
  }

  #fail(slot: number, errorCode: string): void {
    writeBytes(errorCode, this.#texts, slot * TEXT_BYTES);
    Atomics.store(this.#states, slot, -errorCode.length);
  }
}
