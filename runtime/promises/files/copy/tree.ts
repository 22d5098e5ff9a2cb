/** Copies a tree through open directories, several side by side where the source gains by that. */
import { Failure, hasCode } from "../../../base/errors.ts";
import type { Changes } from "../../../evaluator/change.ts";
import type { FileStatus, OpenDirectory } from "../../../host/files/file_system.ts";
import { isOtherVolume, isSameFile } from "../../../host/files/identity.ts";
import { admitsName, entersDirectory } from "../search/rules.ts";
import type { DepthSearch } from "../search/schema.ts";
import { chosenFile, copyBatch } from "./batch.ts";
import { CopyQueue } from "./copy_queue.ts";
import type { Copying, Pair } from "./copying.ts";
import { ensureDirectory } from "./occupants.ts";
import { keepCopiedPermissions } from "./preserve.ts";
import { Purge } from "./purge.ts";
import type { CopyFinder, Listing, SourceFile } from "./source.ts";
import { isWorthComparingFirst, onlyContentMatters } from "./staleness.ts";

/** So that a server cannot lead the copy down for ever. */
const MOST_LEVELS = 200;

/** A directory of the source, and the one that takes its files. */
interface Branch {
  readonly from: SourceFile;
  readonly into: OpenDirectory;
  readonly parent?: Branch;
  /** This copy has just made `into`, so no name in it needs looking up. */
  readonly isNew?: boolean;
}

interface Offshoot {
  readonly from: SourceFile;
  readonly parent: Branch;
}

export class TreeCopy {
  readonly #top: Branch;
  readonly #queue: CopyQueue;
  readonly #purge: Purge | undefined;
  readonly #destination: FileStatus;
  /** With `collapse_destination_dir`: the names of all files met. The first of a name is the one copied. */
  readonly #collapsed: Set<string> | undefined;
  readonly #listedNames = new Set<string>();
  #isWhole = true;

  constructor(
    private readonly copying: Copying,
    private readonly search: DepthSearch,
    from: SourceFile,
    into: OpenDirectory,
  ) {
    this.#top = { from, into };
    this.#queue = new CopyQueue(copying);
    this.#purge = copying.settings.purge ? new Purge(copying.job, search) : undefined;
    this.#destination = into.status();
    this.#collapsed = copying.settings.collapse_destination_dir ? new Set() : undefined;
  }

  *run(): Changes {
    using queue = this.#queue;
    yield* this.#copyLevel([this.#top], 1);
    yield* queue.drain();
    if (this.#collapsed && this.#isWhole) {
      this.#purge?.note(this.#top.into, this.#top.from, this.#listedNames);
    }
    if (this.#purge) yield* this.#purge.run();
  }

  *#copyLevel(branches: readonly Branch[], depth: number): Changes {
    const { source } = this.copying;
    if (depth > MOST_LEVELS) {
      yield* this.#queue.drain();
      throw new Failure(`'${branches[0].from.path}' is over the limit of ${MOST_LEVELS} levels`);
    }
    using opened = new DisposableStack();
    const pairs: Pair[] = [], offshoots: Offshoot[] = [];
    const listings = source.list(branches.map(({ from }) => from), this.#copyFinder(branches));
    listings.forEach((listing, i) => {
      if (listing instanceof Failure) this.#fail(listing);
      else this.#sortOut(branches[i], opened.use(listing), pairs, offshoots);
    });
    yield* copyBatch(this.copying, pairs, this.#queue);
    for (let i = 0; i < offshoots.length; i += source.breadth) {
      yield* this.#descend(offshoots.slice(i, i + source.breadth), depth);
    }
    for (const [i, listing] of this.#purge ? listings.entries() : []) {
      if (listing instanceof Failure) continue;
      if (this.#collapsed) listing.names.forEach((name) => this.#listedNames.add(name));
      else this.#purge?.note(branches[i].into, branches[i].from, new Set(listing.names));
    }
    yield* this.#queue.keepOpen(opened, branches.length);
  }

  #copyFinder(branches: readonly Branch[]): CopyFinder | undefined {
    if (this.#collapsed || !onlyContentMatters(this.copying)) return undefined;
    return (index, name) => {
      if (branches[index].isNew) return undefined;
      try {
        const copy = this.copying.job.find(branches[index].into.entry(name));
        return copy && isWorthComparingFirst(copy.status) ? copy : undefined;
      } catch (error) {
        // It is met again, and reported, when the file's turn comes.
        if (error instanceof Failure) return undefined;
        throw error;
      }
    };
  }

  #sortOut(branch: Branch, listing: Listing, pairs: Pair[], offshoots: Offshoot[]): void {
    const { copying, search } = this, { job, settings, source } = copying;
    if (listing.files.length + listing.current.length < listing.names.length) this.#isWhole = false;
    const { onScanned } = job.context;
    if (onScanned) { for (const name of listing.names) onScanned(branch.into.entry(name).path); }
    if (listing.current.length > 0) job.kept();
    for (const name of listing.current) copying.noteCurrent(branch.into.entry(name).path);
    for (const found of listing.files.toSorted((a, b) => a.name < b.name ? -1 : 1)) {
      try {
        if (!admitsName(job.context, found)) continue;
        const isTraversed = found.kind === "symlink" &&
          (search.traverse_links || settings.link_type === "none");
        const directory = isTraversed ? source.follow(found) : found;
        if (directory?.kind === "directory") {
          if (this.#enters(directory, branch)) offshoots.push({ from: directory, parent: branch });
          continue;
        }
        const from = this.#collapsed?.has(found.name) ? undefined : chosenFile(copying, found);
        if (!from) continue;
        this.#collapsed?.add(found.name);
        pairs.push({ from, to: branch.into.entry(found.name), isFree: branch.isNew });
      } catch (error) {
        if (!hasCode(error, "ENOENT")) this.#fail(error);
      }
    }
  }

  /** Not a directory that the copy is already in, nor the destination itself. */
  #enters(directory: SourceFile, parent: Branch): boolean {
    if (!entersDirectory(this.search, directory)) return false;
    const status = directory.status();
    if (this.search.xdev && isOtherVolume(status, this.#top.from.status().device)) return false;
    if (directory.location && isSameFile(status, this.#destination)) return false;
    for (let above: Branch | undefined = parent; above; above = above.parent) {
      if (isSameFile(status, above.from.status())) return false;
    }
    return true;
  }

  *#descend(offshoots: readonly Offshoot[], depth: number): Changes {
    const { copying } = this, { job } = copying;
    const isLast = depth >= (this.search.depth ?? 1);
    using opened = new DisposableStack();
    const branches: Branch[] = [];
    for (const { from, parent } of offshoots) {
      if (isLast) job.context.log.verbose(`Maximum recursion level reached at '${from.path}'`);
      try {
        const branch = this.#collapsed
          ? { from, into: parent.into, parent }
          : yield* this.#prepare(from, parent);
        if (branch && !this.#collapsed) opened.use(branch.into);
        if (branch && !isLast) branches.push(branch);
      } catch (error) {
        this.#fail(error);
      }
    }
    if (branches.length > 0) yield* this.#copyLevel(branches, depth + 1);
    yield* this.#queue.keepOpen(opened, offshoots.length);
  }

  *#prepare(from: SourceFile, parent: Branch): Changes<Branch | undefined> {
    const { copying } = this, { job } = copying, to = parent.into.entry(from.name);
    const changesSoFar = job.promise.changeCount;
    if (!(yield* ensureDirectory(job, to, `Created directory '${to.path}'`))) return undefined;
    const isNew = job.promise.changeCount !== changesSoFar;
    if (copying.settings.preserve || job.attrs.perms || job.attrs.acl) {
      yield* job.contain(keepCopiedPermissions(copying, from, job.find(to)));
    }
    return { from, into: job.files.openDirectory(to), parent, isNew };
  }

  #fail(error: unknown): void {
    this.#isWhole = false;
    this.copying.job.survive(error);
  }
}
