/**
 * Digests of many files behind a synchronous face. The caller opens each file, so its walk alone decides what
 * is read; workers see only descriptors. The caller hashes too, and so never depends on a worker starting.
 */
import type { HashAlgorithm } from "../../../wasm-core/hash.ts";
import { SystemError } from "../../base/errors.ts";
import { workerUrl } from "../../base/libraries.ts";
import { systemError } from "../errno.ts";
import { type FileReader, type Location, type OpenFile, pathOf } from "../files/file_system.ts";
import type { DigestAssignment } from "./digest_worker.ts";
import { FileHasher } from "./file_hasher.ts";
import { JobRing, RING_SLOTS } from "./job_ring.ts";

/** How many open files may wait for a hasher. */
const MOST_BACKLOG = 96;
const JOBS_PER_WAKING = 16;
/** Opening and closing a file takes about as long as hashing this much. */
const FILE_COST_BYTES = 4096;
/** Starting a worker takes as long as this much work, so one more is started each time that it has come in. */
const BYTES_PER_WORKER = 48 << 20;
const MOST_WORKERS = 7;

export interface Digested<Ticket> {
  readonly ticket: Ticket;
  /** In hexadecimal. */
  readonly digest: string | SystemError;
}

interface Job<Ticket> {
  readonly ticket: Ticket;
  readonly path: string;
  /** Where it is in the ring, if it is there. */
  slot: number | undefined;
  digest: string | SystemError | undefined;
  next: Job<Ticket> | undefined;
}

export class DigestQueue<Ticket> implements Disposable {
  readonly #hasher: FileHasher;
  readonly #ring = new JobRing();
  #first: Job<Ticket> | undefined;
  #last: Job<Ticket> | undefined;
  #length = 0;
  #bytes = 0;
  #workers = 0;

  constructor(
    private readonly algorithm: HashAlgorithm,
    private readonly mostWorkers = Math.min(navigator.hardwareConcurrency - 1, MOST_WORKERS),
  ) {
    this.#hasher = new FileHasher(algorithm);
  }

  /** Opens at once what was just seen to be a regular file of `size`. Then take what is `ready`. */
  add(files: FileReader, location: Location, size: number, ticket: Ticket): void {
    const job: Job<Ticket> = {
      ticket,
      path: pathOf(location),
      slot: undefined,
      digest: undefined,
      next: undefined,
    };
    try {
      this.#start(job, files.openFile(location), size);
    } catch (error) {
      if (!(error instanceof SystemError)) throw error;
      job.digest = error;
    }
    if (this.#first) this.#last!.next = job;
    else this.#first = job;
    this.#last = job;
    this.#length++;
  }

  /** The oldest file's result, if it is there. It is waited for only when the queue is full. */
  ready(): Digested<Ticket> | undefined {
    return this.#length >= RING_SLOTS ? this.next() : this.#takeFirst();
  }

  /** The oldest file's result; undefined when none is left. */
  next(): Digested<Ticket> | undefined {
    while (this.#first) {
      const result = this.#takeFirst();
      if (result) return result;
      if (!this.#ring.work(this.#hasher)) this.#ring.awaitResult(this.#first.slot ?? 0);
    }
    return undefined;
  }

  [Symbol.dispose](): void {
    // Finishing what was begun is what closes the files.
    while (this.next());
    this.#ring.close();
  }

  #start(job: Job<Ticket>, file: OpenFile, size: number): void {
    const descriptor = file.release?.();
    if (descriptor === undefined) {
      while (!this.#hasher.hasRoom) this.#hasher.advance();
      this.#hasher.add(file, size, (result) => {
        job.digest = result instanceof SystemError ? result : result.toHex();
      });
      return;
    }
    job.slot = this.#ring.post(descriptor, size);
    if (this.#workers > 0 && job.slot % JOBS_PER_WAKING === 0) this.#ring.wakeWorkers();
    // The first file is the caller's own work, however large.
    if (this.#bytes > BYTES_PER_WORKER * (this.#workers + 1)) this.#hire();
    this.#bytes += size + FILE_COST_BYTES;
    while (this.#ring.backlog > MOST_BACKLOG) this.#ring.work(this.#hasher);
  }

  #hire(): void {
    if (this.#workers >= this.mostWorkers) return;
    this.#workers++;
    const worker = new Worker(workerUrl("digest_worker", import.meta.url), { type: "module" });
    // One that cannot start takes no jobs, and is not missed.
    worker.onerror = (event) => event.preventDefault();
    worker.postMessage({ algorithm: this.algorithm, memory: this.#ring.memory } satisfies DigestAssignment);
  }

  #takeFirst(): Digested<Ticket> | undefined {
    const job = this.#first;
    if (!job) return undefined;
    const result = job.slot === undefined ? job.digest : this.#ring.result(job.slot);
    if (result === undefined) return undefined;
    this.#first = job.next;
    this.#length--;
    const digest = typeof result === "string" || result instanceof SystemError
      ? result
      : systemError(result.errorCode, `Cannot read '${job.path}'`);
    return { ticket: job.ticket, digest };
  }
}
