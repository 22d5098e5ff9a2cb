/**
 * The order of operations on one promised path: create; then transform, rename, delete and set attributes on it
 * or on what a search finds; then copy or link; then edit; and last its attributes again.
 */
import { Failure } from "../../base/errors.ts";
import { onDemand } from "../../base/on_demand.ts";
import { basename, dirname, withoutTrailingSlashes } from "../../base/paths.ts";
import type { Changes } from "../../evaluator/change.ts";
import { isSuccess } from "../../evaluator/keeping/outcome.ts";
import { Tripwire } from "./changes/tripwire.ts";
import { createWithContent, keepContent } from "./content.ts";
import { keepCopy } from "./copy/copy.ts";
import { comparesContent } from "./copy/staleness.ts";
import { createFile, touch } from "./create.ts";
import { deleteFile } from "./delete.ts";
import { makeDirectory, makePromisedDirectory } from "./directories.ts";
import { hasEdits, keepEdits } from "./edit/edit.ts";
import { keepImmutability } from "./fsattrs.ts";
import type { FileJob, Subject } from "./job.ts";
import { linkChildren } from "./link_children.ts";
import { keepLink } from "./links.ts";
import { obstructingLink } from "./obstructions.ts";
import { keepPermissions } from "./perms.ts";
import { renameFile } from "./rename.ts";
import { searchBelow } from "./search/depth_search.ts";
import { LocalFile } from "./search/local_file.ts";
import type { DepthSearch } from "./search/schema.ts";
import { fileSelector, leafCaptures } from "./search/selector.ts";
import { transform } from "./transformer.ts";

const DIRECTORY_MARK = /(?<=.)\/\.?$/s;

function isSelected(job: FileJob, { location, path, status }: Subject): boolean {
  if (!job.attrs.file_select) return true;
  const name = basename(path.replace(DIRECTORY_MARK, ""));
  return fileSelector(job)(new LocalFile(job.files, location, name, status.kind, status)) &&
    job.focusOn(path, leafCaptures(job, name));
}

function* keepAttributes(job: FileJob, file: Subject, tripwire: Tripwire | undefined): Changes {
  // The tripwire looks first, or a repair would hide the tampering.
  const findings = tripwire?.watch(file);
  if (findings) yield* job.contain(findings);
  if (!job.attrs.perms && !job.attrs.acl) return;
  const changesSoFar = job.promise.changeCount;
  yield* keepPermissions(job, file);
  if (tripwire && job.promise.changeCount !== changesSoFar) {
    yield* tripwire.watchRepair(job.find(file.location) ?? file);
  }
}

function* keepExisting(
  job: FileJob,
  subject: Subject,
  tripwire: Tripwire | undefined,
  isBase = false,
): Changes {
  const { transformer, rename, delete: deletion } = job.attrs;
  let file: Subject | undefined = subject;
  if (transformer !== undefined) {
    yield* transform(job, file.path, transformer);
    file = job.find(file.location);
  }
  if (file && rename && (yield* onDemand(renameFile)(job, file, rename))) return;
  if (file && deletion && !isBase && (yield* deleteFile(job, file, deletion))) return;
  if (file) yield* keepAttributes(job, file, tripwire);
}

/** A copy walks its source, and has no need of a walk of the promised tree. */
function onlyCopies({ attrs }: FileJob): boolean {
  return !!attrs.copy_from && !attrs.perms && !attrs.acl && !attrs.changes &&
    !attrs.depth_search?.rmdeadlinks;
}

function leavesFilesInPlace({ attrs }: FileJob): boolean {
  return !attrs.rename && !attrs.delete && attrs.transformer === undefined;
}

/** Large trees are mostly searched for one purpose, and each layer of generators costs as much as a file's status. */
function stepsOfSearch(
  job: FileJob,
  tripwire: Tripwire | undefined,
): (file: LocalFile) => Changes | undefined {
  const { perms, acl, copy_from, link_from } = job.attrs;
  if (!leavesFilesInPlace(job)) return (file) => keepExisting(job, file.asSubject(), tripwire);
  if (!tripwire) return (file) => keepPermissions(job, file.asSubject());
  if (!perms && !acl && !copy_from && !link_from) return (file) => tripwire.watchUntouched(file);
  return (file) => keepAttributes(job, file.asSubject(), tripwire);
}

/** A file in the place of a tree gets the tree's attributes, but is not destroyed for what the tree was to lose. */
function* keepUnsearchable(job: FileJob, path: string, tripwire: Tripwire | undefined): Changes {
  const file = job.attrs.copy_from || job.attrs.link_from ? undefined : job.find(path);
  if (!file || !job.focusOn(path) || !isSelected(job, file)) return;
  if (!leavesFilesInPlace(job)) throw new Failure(`Cannot search '${path}': it is not a directory`);
  yield* keepAttributes(job, file, tripwire);
}

function* keepTree(job: FileJob, path: string, search: DepthSearch, tripwire: Tripwire | undefined): Changes {
  const kind = job.files.stat(path)?.kind;
  if (kind === undefined || onlyCopies(job)) return;
  if (kind !== "directory") return yield* keepUnsearchable(job, path, tripwire);
  // What becomes of a link in the place of a copied tree is for the copy to decide.
  if (job.attrs.copy_from && job.files.lstat(withoutTrailingSlashes(path))?.kind === "symlink") return;
  // A closing slash comes too easily from a shell's completion to be leave to destroy what is behind a link.
  const name = leavesFilesInPlace(job) ? path : withoutTrailingSlashes(path);
  if (job.files.lstat(name)?.kind === "symlink") {
    throw new Failure(`Will not search through the link '${name}': promise '${name}/.' to allow it`);
  }
  const steps = stepsOfSearch(job, tripwire);
  yield* searchBelow(job, path, search, fileSelector(job), steps, tripwire?.enter.bind(tripwire));
  const base = job.focusOn(path) && search.include_basedir ? job.find(path) : undefined;
  if (base && isSelected(job, base)) yield* keepExisting(job, base, tripwire, true);
}

function wantsCreation({ attrs }: FileJob): boolean {
  return attrs.touch || (attrs.create ?? attrs.content !== undefined);
}

/** Whether a later step makes the file whole, so that no empty one is seen, taken for current, or left unvalidated. */
function isMadeWithContent({ attrs, context }: FileJob, promised: string): boolean {
  if (DIRECTORY_MARK.test(promised) || attrs.depth_search || attrs.content !== undefined) return false;
  if (attrs.validate_with !== undefined) return attrs.copy_from !== undefined || hasEdits(attrs);
  return attrs.copy_from !== undefined && !context.release.createsBeforeCopying;
}

function* create(job: FileJob, promised: string, path: string): Changes<boolean> {
  const { content, file_type, depth_search } = job.attrs;
  if (DIRECTORY_MARK.test(promised) || depth_search) {
    return yield* makePromisedDirectory(job, path, promised);
  }
  if (job.files.lstat(path)?.kind === "symlink") {
    throw new Failure(`Will not create '${path}' through a link that leads nowhere`);
  }
  if (!(yield* makeDirectory(job, dirname(path), path, `Created directory for '${path}'`))) return false;
  return yield* content === undefined || file_type === "fifo"
    ? createFile(job, path)
    : createWithContent(job, path, content);
}

function* keepSource(job: FileJob, promised: string, path: string): Changes {
  const { copy_from, link_from: link } = job.attrs;
  if (copy_from) yield* onDemand(keepCopy)(job, promised);
  else if (link?.source === undefined) return;
  else if (link.link_children) yield* onDemand(linkChildren)(job, path, link.source, link);
  else yield* onDemand(keepLink)(job, path, { ...link, source: link.source });
}

function* keepWholeContent(job: FileJob, path: string, content: string): Changes {
  if (job.lstat(path)) yield* keepContent(job, path, content);
  else if (job.attrs.create !== false) yield* create(job, path, path);
}

/** What the promiser stands for. With a closing "/." that is a directory, and never a file of the same name. */
function findPromised(job: FileJob, promised: string, path: string): Subject | undefined {
  const file = obstructingLink(job, path) ? undefined : job.find(path);
  if (!file || promised === path || file.status.kind === "directory" || job.attrs.link_from) return file;
  const status = job.files.stat(promised);
  return status && leavesFilesInPlace(job) ? { location: promised, path, status } : undefined;
}

/** Nothing would be looked at, which must not pass for kept. */
function refuseFileForDirectory(job: FileJob, promised: string): void {
  const { perms, acl, copy_from, link_from } = job.attrs, name = promised.replace(DIRECTORY_MARK, "");
  if (name === promised || !(perms || acl) || copy_from || link_from || wantsCreation(job)) return;
  if ((job.files.stat(name)?.kind ?? "directory") !== "directory") {
    throw new Failure(`'${promised}' names a directory, but '${name}' is not one`);
  }
}

/** The search, unless the release takes a promiser that cannot be searched for the file that is meant. */
function searchOf(job: FileJob, file: Subject | undefined): DepthSearch | undefined {
  const { attrs: { depth_search, copy_from }, context } = job;
  if (!depth_search || !file || copy_from || !context.release.searchesPlainFile) return depth_search;
  if (file.status.kind === "directory" || file.status.kind === "symlink") return depth_search;
  context.log.warning(
    `depth_search (recursion) is promised for a base object '${file.path}' that is not a directory`,
  );
  return undefined;
}

function keepIfSelected(job: FileJob, promised: string, tripwire: Tripwire | undefined): Changes | undefined {
  const path = promised.replace(/(?<=.)\/\.$/s, "");
  refuseFileForDirectory(job, promised);
  const file = findPromised(job, promised, path), search = searchOf(job, file);
  if (file && !search && !isSelected(job, file)) return undefined;
  const steps = keepInOrder(job, promised, path, file, search, tripwire);
  const immutable = job.attrs.fsattrs?.immutable;
  return immutable === undefined ? steps : onDemand(keepImmutability)(job, path, immutable, steps);
}

/** For a copy that has been changed by its own promise. One that goes by dates is then newer than its source, and stays. */
function failIfCopiedAgain(job: FileJob, path: string): void {
  const { attrs: { copy_from }, promise } = job;
  if (!copy_from || copy_from.force_update || !isSuccess(promise.outcome ?? "kept")) return;
  if (!onDemand(comparesContent)(job, copy_from)) return;
  promise.fail(
    `'${path}' cannot settle: its promise copies it whenever it differs from the source, and then changes it. ` +
      "Use a template, or compare by mtime",
  );
}

function* keepInOrder(
  job: FileJob,
  promised: string,
  path: string,
  file: Subject | undefined,
  search: DepthSearch | undefined,
  tripwire: Tripwire | undefined,
): Changes {
  const { create: creates, touch: touches, content } = job.attrs;
  const isNew = wantsCreation(job) && !job.stat(promised) && !obstructingLink(job, path);
  const isPutOff = isNew && !file && isMadeWithContent(job, promised);
  if (isNew && !isPutOff && !(yield* create(job, promised, path))) return;
  if (isNew && (creates || touches)) file = findPromised(job, promised, path);
  else if (creates || touches) job.kept();

  if (search) yield* keepTree(job, promised, search, tripwire);
  else if (file) yield* job.contain(keepExisting(job, file, tripwire));
  if (touches && job.files.stat(path)?.kind === "file" && !obstructingLink(job, path)) yield* touch(path);

  const changesSoFar = job.promise.changeCount;
  if (job.attrs.copy_from || job.attrs.link_from) yield* job.contain(keepSource(job, promised, path));
  const changesWithCopy = job.promise.changeCount;
  if (content !== undefined && !isNew) yield* keepWholeContent(job, path, content);
  if (hasEdits(job.attrs)) yield* keepEdits(job, path);
  if (changesSoFar < changesWithCopy && changesWithCopy < job.promise.changeCount) {
    failIfCopiedAgain(job, path);
  }
  // A copy may have had no source, under `missing_ok`.
  if (isPutOff && !job.files.lstat(path) && isSuccess(job.promise.outcome ?? "kept")) {
    yield* create(job, promised, path);
  }
  const wasRewritten = content === undefined && job.promise.changeCount !== changesSoFar;
  yield* finish(job, promised, path, tripwire, !file || wasRewritten);
}

/** 3.21 checks a regular file's attributes again, unless it has `content`, so a repair defines the kept classes too. */
function* finish(
  job: FileJob,
  promised: string,
  path: string,
  tripwire: Tripwire | undefined,
  isUnseen: boolean,
): Changes {
  const { depth_search, perms, acl, content } = job.attrs;
  const file = perms || acl || tripwire ? findPromised(job, promised, path) : undefined;
  if (!file || (depth_search && file.status.kind === "directory")) return;
  job.recordsKept = content === undefined;
  if (isUnseen) yield* keepAttributes(job, file, tripwire);
  else if (file.status.kind === "file" && (perms || acl)) job.kept();
}

export function* keepPath(job: FileJob, promised: string): Changes {
  job.recordsKept = true;
  using tripwire = job.attrs.changes && new (onDemand(Tripwire))(job, promised);
  try {
    yield* keepIfSelected(job, promised, tripwire) ?? [];
  } catch (error) {
    job.survive(error);
  }
  if (tripwire) yield* tripwire.finish();
}
