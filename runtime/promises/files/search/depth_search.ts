/** The `depth_search` over the promised directory. */
import { hasCode } from "../../../base/errors.ts";
import { onDemand } from "../../../base/on_demand.ts";
import type { Changes } from "../../../evaluator/change.ts";
import type { FileStatus, ListedEntry, OpenDirectory } from "../../../host/files/file_system.ts";
import { identityOf, isOtherVolume } from "../../../host/files/identity.ts";
import { walkTree } from "../../../host/files/walk.ts";
import { deadLinkRemoval, isDeadLink } from "../delete.ts";
import type { FileJob } from "../job.ts";
import type { Test } from "./criteria.ts";
import { LocalFile } from "./local_file.ts";
import { admitsName, entersDirectory, levelsOf } from "./rules.ts";
import type { DepthSearch } from "./schema.ts";
import { leafCaptures } from "./selector.ts";
import { surveyed } from "./surveying.ts";

class Search {
  private readonly device: number;
  /** The directories now open, by level, so that a link or bind mount back to one is not entered. */
  private readonly ancestors: string[];
  /** The directory or link that `enter` last turned down altogether. */
  private refused: ListedEntry | undefined;
  /** The file that `select` last accepted. */
  found: LocalFile | undefined;
  foundIsDeadLink = false;

  constructor(
    private readonly job: FileJob,
    private readonly search: DepthSearch,
    private readonly selects: Test,
    private readonly isInOrderBelow: (path: string) => boolean,
    top: FileStatus,
  ) {
    this.device = top.device;
    this.ancestors = [identityOf(top)];
  }

  enter(entry: ListedEntry, depth: number): OpenDirectory | undefined {
    const { job: { files, context }, search } = this;
    const isLink = entry.kind === "symlink";
    if (isLink && !(search.traverse_links && files.stat(entry)?.kind === "directory")) return undefined;
    if (!admitsName(context, entry) || !entersDirectory(search, entry)) {
      this.refused = entry;
      return undefined;
    }
    if (depth >= levelsOf(search) || this.isInOrderBelow(entry.path)) return undefined;
    const directory = files.openDirectory(isLink ? entry.path : entry);
    const status = directory.status();
    this.ancestors.length = depth;
    if ((search.xdev && isOtherVolume(status, this.device)) || this.ancestors.includes(identityOf(status))) {
      directory.close();
      return undefined;
    }
    this.ancestors.push(identityOf(status));
    return directory;
  }

  select(entry: ListedEntry): boolean {
    const { job, search } = this;
    job.context.onScanned?.(entry.path);
    if (entry === this.refused || (entry.kind !== "directory" && !admitsName(job.context, entry))) {
      return false;
    }
    const file = this.found = new LocalFile(job.files, entry, entry.name, entry.kind);
    try {
      this.foundIsDeadLink = entry.kind === "symlink" && !!search.rmdeadlinks &&
        isDeadLink(job, file.asSubject());
      if (!this.foundIsDeadLink && !this.selects(file)) return false;
      // On overlayfs a file has the device of its layer, so only directories can be told apart.
      return !search.xdev || entry.kind !== "directory" || !isOtherVolume(file.status(), this.device);
    } catch (error) {
      if (!hasCode(error, "ENOENT") || job.files.lstat(entry)) job.survive(error);
      return false;
    }
  }
}

/** Takes each selected file below `base` through `steps`, a directory after its contents, with the promise focused on it. */
export function* searchBelow(
  job: FileJob,
  base: string,
  search: DepthSearch,
  selects: Test,
  steps: (file: LocalFile) => Changes | undefined,
  onEntered?: (directory: string, depth: number) => void,
): Changes {
  using top = job.files.openDirectory(base);
  const isInOrderBelow = onDemand(surveyed)(job, top, search);
  if (isInOrderBelow(top.path)) return;
  const state = new Search(job, search, selects, isInOrderBelow, top.status());
  onEntered?.(top.path, 0);
  const entries = walkTree(job.files, top, {
    enter(entry, depth) {
      const directory = state.enter(entry, depth);
      if (directory) onEntered?.(directory.path, depth);
      return directory;
    },
    select: (entry) => state.select(entry),
    onError: (error) => job.promise.fail(error),
  });
  for (const { name } of entries) {
    const file = state.found!;
    try {
      if (state.foundIsDeadLink) yield deadLinkRemoval(file.asSubject());
      else if (job.focusOn(file.path, leafCaptures(job, name))) {
        const changes = steps(file);
        if (changes) yield* changes;
      }
    } catch (error) {
      if (!hasCode(error, "ENOENT") || job.files.lstat(file.location)) job.survive(error);
    }
  }
}
