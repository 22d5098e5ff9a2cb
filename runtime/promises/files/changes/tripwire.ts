/** The `changes` step. Every byte is read on every run, since times and sizes can be forged. */
import { hasCode } from "../../../base/errors.ts";
import type { Changes } from "../../../evaluator/promise_type.ts";
import { type Digested, DigestQueue } from "../../../host/digests/digest_queue.ts";
import type { FileStatus } from "../../../host/files/file_system.ts";
import { findStatus, type StoredStatus } from "../../../state/file_hashes.ts";
import type { FileJob, Subject } from "../job.ts";
import { checkContent, type Expectation, judgeDigest } from "./content.ts";
import { DirectoryRecord } from "./directory_record.ts";
import { judgeStatus, sameStatus, toStored } from "./status.ts";
import { Watch, type WatchedFile, watchedFileAt } from "./watch.ts";

interface News {
  readonly readsNow: boolean;
  readonly isStatusNews: boolean;
  readonly surprise: Digested<Expectation> | undefined;
}

/** One for each promised path, which with `depth_search` is the top of a tree. */
export class Tripwire implements Disposable {
  readonly #watch: Watch;
  /** The directories that the search is in, outermost first, and those that it has left since the last file. */
  readonly #open: DirectoryRecord[] = [];
  readonly #left: DirectoryRecord[] = [];
  /** One for each algorithm, from a search's first file on. */
  #queues: DigestQueue<Expectation>[] | undefined;
  /** A file is looked at again after a repair, but what was found before is not reported again. */
  readonly #judgedDigests = new Set<string>();
  #judgedStatus: { path: string; status: StoredStatus } | undefined;

  constructor(private readonly job: FileJob, private readonly path: string) {
    this.#watch = new Watch(job);
  }

  /** The search goes into a directory; the top is at depth 0. */
  enter(path: string, depth: number): void {
    this.#leaveTo(depth);
    this.#open.push(new DirectoryRecord(this.#watch, path, this.#open.at(-1)));
  }

  /** Takes each selected file before its permissions are repaired. It may yield findings on earlier files. */
  watch(subject: Subject): Changes | undefined {
    const { location, path, status } = subject, watch = this.#watch;
    this.job.kept();
    if (typeof location === "string") return this.#watchAlone(subject);
    const record = this.#recordOf(location.directory.path), { name } = location;
    const file = { directory: record.key, name, path };
    record.see(name);
    watch.ledger.flushIfFull();
    const isQueued = status.kind === "file" && !watch.keepsDiffs;
    if (isQueued) this.#enqueue(record, file, subject);
    const readsNow = !isQueued &&
      (status.kind === "file" || record.digests.some((digests) => digests.has(name)));
    const isStatusNews = record.statuses !== undefined &&
      !sameStatus(record.statuses.get(name), toStored(status));
    const surprise = this.#nextSurprise(false);
    // Nearly every file has nothing to tell, and is spared the cost of a generator.
    if (!readsNow && !isStatusNews && !surprise && this.#left.length === 0) return undefined;
    return this.#tell(file, subject, { readsNow, isStatusNews, surprise });
  }

  /** After the permissions of the file last watched were repaired. */
  *watchRepair(subject: Subject): Changes {
    if (!this.#watch.watchesStatus) return;
    yield* this.#checkStatus(watchedFileAt(subject.path), this.#behindLink(subject).status);
  }

  /** After the promised path's last step, even if that failed. */
  *finish(): Changes {
    for (let result; (result = this.#nextSurprise(true));) yield* this.#settle(result, this.path);
    this.#leaveTo(0);
    yield* this.#closeLeft();
    this.#watch.ledger.flush();
    if (!this.job.files.lstat(this.path)) {
      this.job.promise.fail(`Promised to monitor '${this.path}' for changes, but file does not exist`);
    }
  }

  [Symbol.dispose](): void {
    for (const queue of this.#queues ?? []) queue[Symbol.dispose]();
  }

  /** A promiser that is a link stands for the file that it leads to. A link that a search finds does not. */
  #behindLink(subject: Subject): Subject {
    const { location, status } = subject;
    const target = status.kind === "symlink" && typeof location === "string" && this.job.files.stat(location);
    return target && target.kind === "file" ? { ...subject, status: target } : subject;
  }

  *#tell(file: WatchedFile, subject: Subject, { readsNow, isStatusNews, surprise }: News): Changes {
    for (; surprise; surprise = this.#nextSurprise(false)) yield* this.#settle(surprise, file.path);
    yield* this.#closeLeft();
    if (readsNow) yield* checkContent(this.#watch, file, subject);
    if (isStatusNews) yield* this.#checkStatus(file, subject.status);
  }

  *#watchAlone(named: Subject): Changes {
    const watch = this.#watch, file = watchedFileAt(named.path), subject = this.#behindLink(named);
    yield* checkContent(watch, file, subject, this.#judgedDigests);
    if (watch.watchesStatus) yield* this.#checkStatus(file, subject.status);
    watch.ledger.flush();
  }

  *#checkStatus(file: WatchedFile, found: FileStatus): Changes {
    const { path } = file, status = toStored(found), judged = this.#judgedStatus;
    const stored = judged?.path === path ? judged.status : findStatus(this.job.context.state, file);
    this.#judgedStatus = { path, status };
    if (!sameStatus(stored, status)) yield* judgeStatus(this.#watch, file, stored, status);
  }

  #enqueue(
    record: DirectoryRecord,
    { directory, name, path }: WatchedFile,
    { location, status }: Subject,
  ): void {
    const { algorithms } = this.#watch;
    const queues = this.#queues ??= algorithms.map((algorithm) => new DigestQueue(algorithm));
    for (let i = 0; i < queues.length; i++) {
      const expectation = {
        directory,
        name,
        path,
        algorithm: algorithms[i],
        stored: record.digests[i].get(name),
      };
      queues[i].add(this.job.files, location, status.size, expectation);
    }
  }

  /** Passes over the results that are as stored. */
  #nextSurprise(waits: boolean): Digested<Expectation> | undefined {
    for (const queue of this.#queues ?? []) {
      for (let result; (result = waits ? queue.next() : queue.ready());) {
        if (result.digest !== result.ticket.stored) return result;
      }
    }
    return undefined;
  }

  /** Deals with an earlier file whose digest is not as stored, and turns back to `current`. */
  *#settle({ ticket, digest }: Digested<Expectation>, current: string): Changes {
    this.job.focusOn(ticket.path);
    if (typeof digest === "string") yield* judgeDigest(this.#watch, ticket, digest);
    else if (!hasCode(digest, "ENOENT")) this.job.promise.fail(digest);
    this.job.focusOn(current);
  }

  #recordOf(directory: string): DirectoryRecord {
    let depth = this.#open.length - 1;
    while (this.#open[depth].path !== directory) depth--;
    this.#leaveTo(depth + 1);
    return this.#open[depth];
  }

  #leaveTo(depth: number): void {
    while (this.#open.length > depth) {
      const record = this.#open.pop()!;
      if (!record.isAsListed) this.#left.push(record);
    }
  }

  *#closeLeft(): Changes {
    for (const record of this.#left.splice(0)) yield* this.job.contain(record.close());
  }
}
