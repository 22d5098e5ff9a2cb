/** Removes from a copied tree what its source does not have, once all of the source has been copied. */
import { Failure } from "../../../base/errors.ts";
import { joinPath } from "../../../base/paths.ts";
import type { Changes } from "../../../evaluator/change.ts";
import { isSuccess } from "../../../evaluator/keeping/outcome.ts";
import type { FileStatus, ListedEntry, OpenDirectory } from "../../../host/files/file_system.ts";
import { identityOf, isOtherVolume, isSameFile } from "../../../host/files/identity.ts";
import { placeOf } from "../../../host/files/real_paths.ts";
import type { FileJob } from "../job.ts";
import { localSourceOf, placesOfSource } from "../obstructions.ts";
import { admitsName, entersDirectory, matchesNameOrPath, type Named } from "../search/rules.ts";
import type { DepthSearch } from "../search/schema.ts";

const NO_NAMES: ReadonlySet<string> = new Set();

interface CopiedDirectory {
  readonly path: string;
  readonly identity: string;
  readonly sourcePath: string;
  /** The source's whole listing. */
  readonly names: ReadonlySet<string>;
}

export class Purge {
  readonly #directories: CopiedDirectory[] = [];
  #placesOfSource: ReadonlySet<string> | undefined;

  /** A source that is reached through a bind mount may lie in the copy under another path. */
  #localSource: FileStatus | undefined;

  constructor(private readonly job: FileJob, private readonly search: DepthSearch) {}

  note(directory: OpenDirectory, source: Named, names: ReadonlySet<string>): void {
    const identity = identityOf(directory.status());
    this.#directories.push({ path: directory.path, identity, sourcePath: source.path, names });
  }

  *run(): Changes {
    const { job } = this, { outcome = "kept" } = job.promise;
    // What is extra may be the old name of a file that has not arrived.
    if (!isSuccess(outcome) && outcome !== "warned" && outcome !== "skipped") {
      return job.context.log.info(`Not purging '${job.promise.promiser}', since its copy is not complete`);
    }
    const source = localSourceOf(job);
    this.#localSource = source === undefined ? undefined : job.files.stat(source);
    for (const directory of this.#directories) yield* job.contain(this.#reopen(directory));
  }

  *#reopen({ path, identity, sourcePath, names }: CopiedDirectory): Changes {
    using directory = this.job.files.openDirectory(path);
    if (identityOf(directory.status()) !== identity) {
      throw new Failure(`Will not purge '${path}', which has been replaced since it was copied`);
    }
    yield* this.#purgeIn(directory, sourcePath, names);
  }

  *#purgeIn(directory: OpenDirectory, sourcePath: string, names: ReadonlySet<string>): Changes {
    for (const entry of directory.entries()) {
      if (names.has(entry.name) || !admitsName(this.job.context, entry)) continue;
      yield* this.job.contain(this.#purgeEntry(entry, joinPath(sourcePath, entry.name)));
    }
  }

  /** A pattern may be written for the copy's path or for the source's. */
  #isExcluded(entry: ListedEntry, sourcePath: string): boolean {
    const { exclude_dirs = [] } = this.search, spellings = [entry, { name: entry.name, path: sourcePath }];
    const isNamed = () => spellings.some((spelling) => matchesNameOrPath(exclude_dirs, spelling));
    if (entry.kind === "symlink") return isNamed() && this.job.files.stat(entry)?.kind === "directory";
    return entry.kind === "directory" &&
      (isNamed() || isSameFile(this.#localSource, this.job.files.lstat(entry)) ||
        !spellings.some((spelling) => entersDirectory(this.search, spelling)) ||
        (this.search.xdev === true && this.#isMounted(entry, this.job.files.lstat(entry))));
  }

  #isMounted(entry: ListedEntry, status: FileStatus | undefined): boolean {
    return status !== undefined && isOtherVolume(status, entry.directory.status().device);
  }

  #holdsExcluded(entry: ListedEntry, sourcePath: string): boolean {
    const { exclude_dirs, include_dirs, xdev } = this.search, { files } = this.job;
    if (entry.kind !== "directory" || !(exclude_dirs || include_dirs || xdev || this.#localSource)) {
      return false;
    }
    if (this.#isMounted(entry, files.lstat(entry))) return false;
    using directory = files.openDirectory(entry);
    return directory.entries().some((inner) => {
      const path = joinPath(sourcePath, inner.name);
      return this.#isExcluded(inner, path) || this.#holdsExcluded(inner, path);
    });
  }

  *#purgeEntry(entry: ListedEntry, sourcePath: string): Changes {
    const { job } = this, file = job.find(entry), { path } = entry;
    if (!file || this.#isExcluded(entry, sourcePath)) return;
    if ((this.#placesOfSource ??= placesOfSource(job)).has(placeOf(job.files, entry))) {
      return job.context.log.verbose(`Not purging '${path}', which holds the source`);
    }
    if (this.#holdsExcluded(entry, sourcePath)) {
      using directory = job.files.openDirectory(entry);
      return yield* this.#purgeIn(directory, sourcePath, NO_NAMES);
    }
    const isDirectory = file.status.kind === "directory";
    yield {
      kind: "purge",
      target: path,
      intent: `purge '${path}' from copy dest directory`,
      done: isDirectory
        ? `Purged directory '${path}' in copy dest directory`
        : `Purged '${path}' copy dest directory`,
      steps: [{ remove: entry, withContents: isDirectory }],
    };
  }
}
