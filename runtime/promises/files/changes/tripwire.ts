/** The `changes` step. Every byte is read on every run, since times and sizes can be forged. */
import { hasCode, SystemError } from "../../../base/errors.ts";
import type { Changes } from "../../../evaluator/change.ts";
import { type Digested, DigestQueue, MANY_FILES } from "../../../host/digests/digest_queue.ts";
import type { Entry, FileStatus } from "../../../host/files/file_system.ts";
import { findStatus, hasHashesBelow, type StoredStatus } from "../../../state/file_hashes.ts";
import type { FileJob, Subject } from "../job.ts";
import type { LocalFile } from "../search/local_file.ts";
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
    if (isQueued) this.#enqueue(record, location, path, false);
    const readsNow = !isQueued &&
      (status.kind === "file" || record.digests.some((digests) => digests.has(name)));
    const isStatusNews = record.statuses !== undefined &&
      !sameStatus(record.statuses.get(name), toStored(status));
    const surprise = this.#nextSurprise(false);
    // Nearly every file has nothing to tell, and is spared the cost of a generator.
    if (!readsNow && !isStatusNews && !surprise && this.#left.length === 0) return undefined;
    return this.#tell(file, subject, { readsNow, isStatusNews, surprise });
  }

  /**
   * Like `watch`, for a promise that does nothing else to its files. A regular file that is in the baseline is
   * left for the hashing threads to open, and its status is read only if that is watched.
   */
  watchUntouched(found: LocalFile): Changes | undefined {
    const { location, name, path } = found;
    if (typeof location === "string" || found.kind !== "file" || this.#watch.keepsDiffs) {
      return this.watch(found.asSubject());
    }
    const record = this.#recordOf(location.directory.path);
    const isFamiliar = record.digests[0]?.has(name) &&
      (!record.statuses || sameStatus(record.statuses.get(name), toStored(found.status())));
    if (!isFamiliar) return this.watch(found.asSubject());
    this.job.kept();
    record.see(name);
    this.#enqueue(record, location, path, true);
    const surprise = this.#nextSurprise(false);
    return surprise || this.#left.length > 0 ? this.#catchUp(surprise, path) : undefined;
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

  /** Tells of earlier files and directories. */
  *#catchUp(surprise: Digested<Expectation> | undefined, current: string): Changes {
    for (; surprise; surprise = this.#nextSurprise(false)) yield* this.#settle(surprise, current);
    yield* this.#closeLeft();
    this.#watch.ledger.flushIfFull();
  }

  *#tell(file: WatchedFile, subject: Subject, { readsNow, isStatusNews, surprise }: News): Changes {
    yield* this.#catchUp(surprise, file.path);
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

  #enqueue(record: DirectoryRecord, entry: Entry, path: string, mayOpenLater: boolean): void {
    const { algorithms } = this.#watch, { name } = entry;
    const queues = this.#queues ??= this.#openQueues();
    for (let i = 0; i < queues.length; i++) {
      const stored = record.digests[i].get(name);
      const expectation = { directory: record.key, name, path, algorithm: algorithms[i], stored };
      if (mayOpenLater) queues[i].addUnopened(this.job.files, entry, expectation, stored);
      else queues[i].add(this.job.files, entry, expectation, stored);
    }
  }

  #openQueues(): DigestQueue<Expectation>[] {
    const queues = this.#watch.algorithms.map((algorithm) => new DigestQueue<Expectation>(algorithm));
    const wereMany = queues.length > 0 &&
      hasHashesBelow(this.job.context.state, this.#open[0].key, MANY_FILES * queues.length);
    if (wereMany) queues.forEach((queue) => queue.expectMany());
    return queues;
  }

  #nextSurprise(waits: boolean): Digested<Expectation> | undefined {
    for (const queue of this.#queues ?? []) {
      const result = waits ? queue.next() : queue.ready();
      if (result) return result;
    }
    return undefined;
  }

  /** Deals with an earlier file whose digest is not as stored, and turns back to `current`. */
  *#settle({ ticket, digest }: Digested<Expectation>, current: string): Changes {
    this.job.focusOn(ticket.path);
    if (typeof digest === "string") yield* judgeDigest(this.#watch, ticket, digest);
    else if (this.#isOfAnotherKind(ticket)) yield* judgeDigest(this.#watch, ticket, undefined);
    else if (!hasCode(digest, "ENOENT")) this.job.promise.fail(digest);
    this.job.focusOn(current);
  }

  /** Its directory listed a regular file, but something was swapped in or is mounted over it. */
  #isOfAnotherKind({ path, stored }: Expectation): boolean {
    try {
      return stored !== undefined && (this.job.files.lstat(path)?.kind ?? "file") !== "file";
    } catch (error) {
      if (error instanceof SystemError) return false;
      throw error;
    }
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
