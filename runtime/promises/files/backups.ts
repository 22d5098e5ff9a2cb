/** Keeping what is replaced: beside the file, or in the repository. These write, so call them from a change. */
import { canonify } from "../../base/canonify.ts";
import { hasCode } from "../../base/errors.ts";
import { joinPath } from "../../base/paths.ts";
import { agentControl } from "../../controls/agent.ts";
import { ctime } from "../../host/calendar.ts";
import { type Entry, type FileSystem, type Location, pathOf } from "../../host/files/file_system.ts";
import { ACCESS_ACL } from "../../host/files/posix_acl.ts";
import type { FileJob } from "./job.ts";

const REPOSITORY_MODE = 0o700;
/** What log compressors add to a rotated copy. */
const COMPRESSED_ENDINGS = ["", ".gz", ".Z", ".bz", ".bz2", ".xz", ".zst"];

export interface Backup {
  /** Such as ".cfsaved". */
  readonly suffix: string;
  /** Puts the time before the suffix, so that every version stays. */
  readonly timestamp?: boolean;
  /** Keeps this many versions, numbered after the suffix. */
  readonly rotate?: number;
}

export function beside(location: Location, ending: string): Location {
  return typeof location === "string" ? location + ending : location.directory.entry(location.name + ending);
}

export function timestamp({ context }: FileJob): string {
  const now = context.host.now();
  return `_${now}_${canonify(ctime(new Date(now * 1000)))}`;
}

/** A copy with the original's owner, mode, ACL and times, which takes the place of any file or link at `to`. */
export function copyFile(files: FileSystem, from: Location, to: Location): void {
  const original = files.stat(from);
  if (files.lstat(to)) files.remove(to);
  using copy = files.stageFile(to);
  copy.copyFrom(from);
  const acl = files.getAttribute(from, ACCESS_ACL);
  // With an ACL, the mode's group bits are its mask, which alone would let the whole group in.
  copy.commit(
    original && { ...original, mode: acl ? original.mode & ~0o070 : original.mode, times: original },
  );
  if (acl) files.setAttribute(to, ACCESS_ACL, acl);
}

/** A hard link costs nothing and keeps all metadata; the copy is for other volumes and bind mounts. */
function duplicate(files: FileSystem, from: Location, to: Location): void {
  if (files.lstat(to)) files.remove(to);
  try {
    files.hardLink(from, to);
  } catch (error) {
    if (!hasCode(error, "EXDEV", "EPERM", "EMLINK", "ENOTSUP")) throw error;
    copyFile(files, from, to);
  }
}

/** Frees `NAME.1` by moving each numbered copy up by one. The one numbered `count` is overwritten. */
export function shiftNumberedCopies(files: FileSystem, location: Location, count: number): void {
  for (let number = count - 1; number >= 1; number--) {
    for (const ending of COMPRESSED_ENDINGS) {
      const copy = beside(location, `.${number}${ending}`);
      if (files.lstat(copy)) files.rename(copy, beside(location, `.${number + 1}${ending}`));
    }
  }
}

/** Where the repository keeps `path`, if there is a repository. It is made when missing. */
function placeInRepository(job: FileJob, files: FileSystem, path: string): string | undefined {
  const { default_repository, repchar = "_" } = job.context.control(agentControl);
  const repository = job.attrs.repository ?? default_repository;
  if (repository === undefined) return undefined;
  files.makeDirectories(repository, REPOSITORY_MODE);
  return joinPath(repository, path.split("/").map(canonify).join(repchar));
}

function tellOfArchiving(job: FileJob, path: string, archive: string): void {
  job.say(`Moved '${path}' to repository location '${archive}'`);
}

/** Moves a file that was set aside into the repository; false when there is none. */
export function moveToRepository(job: FileJob, files: FileSystem, location: Location): boolean {
  if (files.lstat(location)?.kind !== "file") return false;
  const archive = placeInRepository(job, files, pathOf(location));
  if (archive === undefined) return false;
  duplicate(files, location, archive);
  files.remove(location);
  tellOfArchiving(job, pathOf(location), archive);
  return true;
}

/** Keeps the present version of a file that is about to be replaced. Returns the backup's path beside it. */
export function backUp(job: FileJob, files: FileSystem, file: Entry, backup: Backup): string {
  const local = beside(file, (backup.timestamp ? timestamp(job) : "") + backup.suffix);
  const archive = placeInRepository(job, files, pathOf(local));
  const place = archive ?? local;
  if (backup.rotate) shiftNumberedCopies(files, place, backup.rotate);
  duplicate(files, file, backup.rotate ? beside(place, ".1") : place);
  if (archive !== undefined) tellOfArchiving(job, pathOf(local), archive);
  return pathOf(local);
}
