/**
 * Digests of many files behind a synchronous face. The caller's walk alone decides what is read: workers get
 * open files, or single names in open directories. The caller hashes too, and so never depends on a worker
 * starting.
 */
import type { HashAlgorithm } from "../../../wasm-core/hash.ts";
import { SystemError } from "../../base/errors.ts";
import { workerUrl } from "../../base/libraries.ts";
import { systemError } from "../errno.ts";
import {
  type Entry,
  type FileReader,
  type Location,
  type OpenDirectory,
  type OpenFile,
  pathOf,
} from "../files/file_system.ts";
import { canCallLibc } from "../libc.ts";
import type { DigestAssignment } from "./digest_worker.ts";
import { FileHasher } from "./file_hasher.ts";
import { JobRing, LOANS, RING_SLOTS, TEXT_BYTES } from "./job_ring.ts";

const JOBS_PER_WAKING = 16;
/** Enough to keep the workers busy, and so short that most jobs are gone before V8 would move them to its old space. */
const LONGEST_BACKLOG = 128;
const JOBS_PER_SWEEP = 32;
/** Opening, reading and closing a file takes about as long as hashing this much. */
const FILE_COST_BYTES = 12 << 10;
/** Starting a worker takes as long as this much work, so one more is started each time that it has come in. */
const BYTES_PER_WORKER = 48 << 20;
const MOST_WORKERS = 7;
/** So many files pay for a worker, however small they are. */
export const MANY_FILES = BYTES_PER_WORKER / FILE_COST_BYTES;

export interface Digested<Ticket> {
  readonly ticket: Ticket;
  /** In hexadecimal. */
  readonly digest: string | SystemError;
}

class Job<Ticket> {
  /** Where its result is in the ring, or -1. */
  slot = -1;
  digest: string | SystemError | undefined = undefined;
  next: Job<Ticket> | undefined = undefined;

  constructor(
    readonly ticket: Ticket,
    readonly location: Location,
    readonly expected: string | undefined,
    readonly ordinal: number,
  ) {}
}

export class DigestQueue<Ticket> implements Disposable {
  readonly #hasher: FileHasher;
  readonly #ring = new JobRing();
  #first: Job<Ticket> | undefined;
  #last: Job<Ticket> | undefined;
  #added = 0;
  #addedAtSweep = 0;
  #posted = 0;
  #workers = 0;
  /** The ring's latest loan, and its directory while more names may be posted under it. */
  #loan = 0;
  #lentDirectory: OpenDirectory | undefined;

  constructor(
    private readonly algorithm: HashAlgorithm,
    private readonly mostWorkers = Math.min(navigator.hardwareConcurrency - 1, MOST_WORKERS),
  ) {
    this.#hasher = new FileHasher(algorithm);
  }

  /** Says that at least MANY_FILES are likely to come, so that a worker starts without waiting to see them. */
  expectMany(): void {
    if (this.#workers === 0 && canCallLibc()) this.#hire();
  }

  /**
   * Opens at once what was just seen to be a regular file. Then take what is `ready`. A file that has the `expected`
   * digest gives no result.
   */
  add(files: FileReader, location: Location, ticket: Ticket, expected?: string): void {
    const job = this.#append(ticket, location, expected);
    try {
      this.#start(job, files.openFile(location));
    } catch (error) {
      if (!(error instanceof SystemError)) throw error;
      job.digest = error;
    }
  }

  /**
   * Like `add`, for a listed file that the caller will leave alone. Where the back end has descriptors, the thread that
   * hashes it opens it, so a walk does not have to wait.
   */
  addUnopened(files: FileReader, entry: Entry, ticket: Ticket, expected?: string): void {
    const isLent = entry.directory === this.#lentDirectory || this.#lend(entry.directory);
    if (!isLent || entry.name.length >= TEXT_BYTES) return this.add(files, entry, ticket, expected);
    this.#announce(this.#append(ticket, entry, expected), this.#ring.postName(this.#loan, entry.name));
  }

  /** The oldest file's result, if it is there. It is waited for only when the queue is full. */
  ready(): Digested<Ticket> | undefined {
    while (this.#ring.backlog > LONGEST_BACKLOG) this.#help();
    if (this.#added - this.#addedAtSweep >= JOBS_PER_SWEEP) this.#sweep();
    for (;;) {
      const result = this.#takeFirst();
      if (result || !this.#first || this.#added - this.#first.ordinal < RING_SLOTS) return result;
      this.#help();
    }
  }

  /** The oldest file's result; undefined when none is left. */
  next(): Digested<Ticket> | undefined {
    while (this.#first) {
      const result = this.#takeFirst();
      if (result) return result;
      if (this.#first) this.#help();
    }
    return undefined;
  }

  [Symbol.dispose](): void {
    this.#endLoan();
    // Finishing what was begun is what closes the files.
    while (this.next());
    this.#ring.close();
  }

  #append(ticket: Ticket, location: Location, expected: string | undefined): Job<Ticket> {
    const job = new Job(ticket, location, expected, this.#added++);
    if (this.#first) this.#last!.next = job;
    else this.#first = job;
    return this.#last = job;
  }

  #start(job: Job<Ticket>, file: OpenFile): void {
    const descriptor = file.release?.();
    if (descriptor !== undefined) {
      return this.#announce(job, this.#ring.postFile(this.#nextLoan(), descriptor));
    }
    while (!this.#hasher.hasRoom) this.#hasher.advance();
    this.#hasher.addUnexamined(file, (result) => {
      job.digest = result instanceof SystemError ? result : result.toHex();
    });
  }

  #lend(directory: OpenDirectory): boolean {
    const descriptor = directory.duplicate?.();
    if (descriptor === undefined) return false;
    this.#ring.lend(this.#nextLoan(), descriptor);
    this.#lentDirectory = directory;
    return true;
  }

  #endLoan(): void {
    if (this.#lentDirectory) this.#ring.letGo(this.#loan);
    this.#lentDirectory = undefined;
  }

  #nextLoan(): number {
    this.#endLoan();
    this.#loan = (this.#loan + 1) % LOANS;
    while (this.#ring.isLent(this.#loan)) this.#help();
    return this.#loan;
  }

  #announce(job: Job<Ticket>, slot: number): void {
    job.slot = slot;
    if (++this.#posted % JOBS_PER_WAKING === 0 && this.#workers > 0) this.#ring.wakeWorkers();
  }

  /** Does a short stretch of the work, for want of anything else to do. */
  #help(): void {
    if (!this.#ring.work(this.#hasher)) return this.#ring.pause();
    const volume = this.#hasher.bytesTaken + this.#posted * FILE_COST_BYTES;
    if (volume > BYTES_PER_WORKER * (this.#workers + 1) && this.#ring.backlog > 0) this.#hire();
  }

  #hire(): void {
    if (this.#workers >= this.mostWorkers) return;
    this.#workers++;
    const worker = new Worker(workerUrl("digest_worker", import.meta.url), { type: "module" });
    // One that cannot start takes no jobs, and is not missed.
    worker.onerror = (event) => event.preventDefault();
    worker.postMessage({ algorithm: this.algorithm, memory: this.#ring.memory } satisfies DigestAssignment);
  }

  /** Undefined while it is unfinished. */
  #digestOf(job: Job<Ticket>): string | SystemError | undefined {
    const result = job.slot < 0 ? undefined : this.#ring.result(job.slot);
    if (result === undefined) return job.digest;
    job.slot = -1;
    return job.digest = typeof result === "string"
      ? result
      : systemError(result.errorCode, `Cannot read '${pathOf(job.location)}'`);
  }

  #remove(job: Job<Ticket>, before: Job<Ticket> | undefined): void {
    if (before) before.next = job.next;
    else this.#first = job.next;
    if (job === this.#last) this.#last = before;
    // A dead job in V8's old space would otherwise keep all later ones alive.
    job.next = undefined;
  }

  /** Drops the files that are as expected, so that they need not wait behind a large one. */
  #sweep(): void {
    this.#addedAtSweep = this.#added;
    for (let before, job = this.#first, next; job; job = next) {
      next = job.next;
      if (job.expected !== undefined && this.#digestOf(job) === job.expected) this.#remove(job, before);
      else before = job;
    }
  }

  #takeFirst(): Digested<Ticket> | undefined {
    for (let job; (job = this.#first);) {
      const digest = this.#digestOf(job);
      if (digest === undefined) break;
      this.#remove(job, undefined);
      if (digest !== job.expected) return { ticket: job.ticket, digest };
    }
    return undefined;
  }
}
