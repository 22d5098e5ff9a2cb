/** What the baseline says of one directory while a search is in it, and the names that came and went. */
import { joinPath, resolvePath } from "../../../base/paths.ts";
import type { Changes } from "../../../evaluator/promise_type.ts";
import { findListing, forgetFile, hashesIn, storeListing } from "../../../state/file_hashes.ts";
import type { Watch } from "./watch.ts";

export class DirectoryRecord {
  readonly key: string;
  /** For each of the watch's algorithms, by name. */
  readonly digests: readonly ReadonlyMap<string, string>[];
  readonly #listing: readonly string[] | undefined;
  readonly #unseen: Set<string>;
  readonly #added: string[] = [];

  constructor(private readonly watch: Watch, readonly path: string) {
    const { state } = watch.job.context;
    this.key = resolvePath("/", path);
    this.digests = watch.algorithms.map((algorithm) => hashesIn(state, this.key, algorithm));
    this.#listing = findListing(state, this.key);
    this.#unseen = new Set(this.#listing);
  }

  /** Notes that the search has selected the name, and reports it if it is new. */
  see(name: string): void {
    if (this.#unseen.delete(name)) return;
    const { ledger, job } = this.watch, path = joinPath(this.path, name);
    this.#added.push(name);
    ledger.alert(`New file '${path}' found`);
    if (!job.promise.warnOnly) ledger.record({ path, kind: "new", detail: "New file found" });
  }

  /** Once the search has left. A name that is still there, but no longer selected, stays in the listing. */
  *close(): Changes {
    const { job, ledger, accepts } = this.watch;
    const removed = new Set([...this.#unseen].filter((name) => !job.files.lstat(joinPath(this.path, name))));
    for (const name of removed) yield* this.#reportRemoval(name);
    if (removed.size + this.#added.length === 0) {
      if (!this.#listing && !job.promise.warnOnly) {
        ledger.update((state) => storeListing(state, this.key, []));
      }
      return;
    }
    if (this.#listing && !accepts) {
      return job.promise.fail(`Files came or went in '${this.path}', but not updating the records`);
    }
    const names = [...this.#listing ?? [], ...this.#added].filter((name) => !removed.has(name));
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
