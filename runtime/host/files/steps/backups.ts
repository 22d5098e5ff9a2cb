/** Keeping what is replaced: beside the file, in numbered copies, or in the repository. */
import { hasCode } from "../../../base/errors.ts";
import { dirname } from "../../../base/paths.ts";
import type { Entry, FileSystem, Location } from "../file_system.ts";
import { ACCESS_ACL } from "../posix_acl.ts";
import { entryAt } from "./entries.ts";
import type { StagedStep } from "./staged_step.ts";
import { type Backup, beside } from "./steps.ts";

const REPOSITORY_MODE = 0o700;
/** What log compressors add to a rotated copy. */
const COMPRESSED_ENDINGS = ["", ".gz", ".Z", ".bz", ".bz2", ".xz", ".zst"];
/** The ways in which a volume, or a bind mount, rules a hard link out. */
export const LINK_REFUSALS = ["EXDEV", "EPERM", "EMLINK", "ENOTSUP"];

/** Stages a copy with the original's owner, mode, ACL and times, and gives what puts it in the place of `to`. */
function stageCopy(files: FileSystem, from: Location, to: Location, held: DisposableStack): () => void {
  const original = files.stat(from), acl = files.getAttribute(from, ACCESS_ACL);
  const entry = entryAt(files, to, false, held), copy = held.use(files.stageFile(entry));
  copy.copyFrom(from);
  return () => {
    // With an ACL, the mode's group bits are its mask, which alone would let the whole group in.
    copy.commit(
      original && { ...original, mode: acl ? original.mode & ~0o070 : original.mode, times: original },
    );
    if (acl || files.getAttribute(entry, ACCESS_ACL)) files.setAttribute(entry, ACCESS_ACL, acl);
  };
}

/** A hard link costs nothing and keeps all metadata; the copy is for other volumes and bind mounts. */
function duplicate(files: FileSystem, from: Location, to: Location): void {
  if (files.lstat(to)) files.remove(to);
  try {
    files.hardLink(from, to);
  } catch (error) {
    if (!hasCode(error, ...LINK_REFUSALS)) throw error;
    using held = new DisposableStack();
    stageCopy(files, from, to, held)();
  }
}

/** Frees `NAME.1` by moving each numbered copy up by one. The one numbered `count` is overwritten. */
function shiftNumberedCopies(files: FileSystem, location: Location, count: number): void {
  for (let number = count - 1; number >= 1; number--) {
    for (const ending of COMPRESSED_ENDINGS) {
      const copy = beside(location, `.${number}${ending}`);
      if (files.lstat(copy)) files.rename(copy, beside(location, `.${number + 1}${ending}`));
    }
  }
}

export function archiveFile(files: FileSystem, file: Location, archive: string): void {
  files.makeDirectories(dirname(archive), REPOSITORY_MODE);
  duplicate(files, file, archive);
}

/** Keeps the present version of a regular file that is about to be replaced. */
export function backUp(files: FileSystem, file: Entry, { suffix, archive, rotate }: Backup): void {
  if (files.lstat(file)?.kind !== "file") return;
  if (archive !== undefined) files.makeDirectories(dirname(archive), REPOSITORY_MODE);
  const place = archive ?? beside(file, suffix);
  if (rotate) shiftNumberedCopies(files, place, rotate);
  duplicate(files, file, rotate ? beside(place, ".1") : place);
}

export function stageRotation(
  files: FileSystem,
  file: Location,
  keeps: number,
  held: DisposableStack,
): StagedStep {
  const putCopyInPlace = keeps > 0 ? stageCopy(files, file, beside(file, ".1"), held) : undefined;
  return {
    commit() {
      shiftNumberedCopies(files, file, keeps);
      putCopyInPlace?.();
      files.truncate(file);
    },
  };
}
