/** What the baseline says of one directory while a search is in it, and the names that came and went. */
import { basename, joinPath, resolvePath } from "../../../base/paths.ts";
import type { Changes } from "../../../evaluator/change.ts";
import {
  baselineOf,
  forgetFile,
  statusesIn,
  type StoredDigests,
  type StoredStatus,
  storeListing,
} from "../../../state/file_hashes.ts";
import type { Watch } from "./watch.ts";

export class DirectoryRecord {
  readonly key: string;
  /** For each of the watch's algorithms, by name. */
  readonly digests: readonly StoredDigests[];
  readonly statuses: ReadonlyMap<string, StoredStatus> | undefined;
  readonly #listing: readonly string[] | undefined;
  /** A directory lists itself in the same order until it changes, so as a rule a name is just the next one. */
  #inOrder = 0;
  /** The rest of the listing, once a name has come out of that order. */
  #unseen: Set<string> | undefined;
  readonly #seen: string[] = [];
  #newNames = 0;

  constructor(private readonly watch: Watch, readonly path: string, parent?: DirectoryRecord) {
    const { state } = watch.job.context;
    this.key = parent ? joinPath(parent.key, basename(path)) : resolvePath("/", path);
    ({ listing: this.#listing, digests: this.digests } = baselineOf(state, this.key, watch.algorithms));
    this.statuses = watch.watchesStatus ? statusesIn(state, this.key) : undefined;
  }

  /** Whether the search has met just the names that it met before. */
  get isAsListed(): boolean {
    return this.#inOrder === this.#listing?.length && this.#newNames === 0;
  }

  #stillUnseen(): Set<string> {
    return this.#unseen ??= new Set(this.#listing?.slice(this.#inOrder));
  }

  /** Notes that the search has selected the name, and reports it if it is new. */
  see(name: string): void {
    this.#seen.push(name);
    if (!this.#unseen && this.#listing?.[this.#inOrder] === name) return void this.#inOrder++;
    if (this.#stillUnseen().delete(name)) return;
    const { ledger, job } = this.watch, path = joinPath(this.path, name);
    this.#newNames++;
    ledger.alert(`New file '${path}' found`);
    job.promise.chore(() => ledger.record({ path, kind: "new", detail: "New file found" }));
  }

  /** Once the search has left. A name that is still there, but no longer selected, stays in the listing. */
  *close(): Changes {
    const { job, ledger, accepts } = this.watch;
    const removed = new Set(
      [...this.#stillUnseen()].filter((name) => !job.files.lstat(joinPath(this.path, name))),
    );
    for (const name of removed) yield* this.#reportRemoval(name);
    if (removed.size + this.#newNames === 0) {
      if (!this.#listing) {
        job.promise.chore(() => ledger.update((state) => storeListing(state, this.key, [])));
      }
      return;
    }
    if (this.#listing && !accepts) {
      return job.promise.fail(`Files came or went in '${this.path}', but not updating the records`);
    }
    const names = [...this.#seen, ...this.#stillUnseen()].filter((name) => !removed.has(name));
    yield {
      kind: "store-listing",
      target: this.path,
      intent: `record directory listing for '${this.path}'`,
      done: `Recorded directory listing for '${this.path}'`,
      apply: () => ledger.update((state) => storeListing(state, this.key, names)),
    };
  }

  *#reportRemoval(name: string): Changes {
    const { ledger, accepts } = this.watch, path = joinPath(this.path, name), directory = this.key;
    ledger.alert(`File '${path}' no longer exists`);
    yield {
      kind: "file-removed",
      target: path,
      intent: `record removal of '${path}'`,
      done: `Removal of '${path}' recorded`,
      apply() {
        ledger.record({ path, kind: "removed", detail: "File removed" });
        if (accepts) ledger.update((state) => forgetFile(state, { directory, name }));
      },
    };
  }
}
