/** Keeping what is replaced: beside the file, in numbered copies, or in the repository. */
import { dirname } from "../../../base/paths.ts";
import type { Entry, FileSystem, Location } from "../file_system.ts";
import { isKernelFile } from "../kernel_file.ts";
import { duplicate, renameForNow, stageCopy, stageDuplicate } from "./duplicates.ts";
import { entryAt } from "./entries.ts";
import { type Attempt, type StagedStep, validateEmpty } from "./staged_step.ts";
import { type Backup, beside, type Rotate } from "./steps.ts";

const REPOSITORY_MODE = 0o700;
/** What log compressors add to a rotated copy. */
const COMPRESSED_ENDINGS = ["", ".gz", ".Z", ".bz", ".bz2", ".xz", ".zst"];
const TAIL_BYTES = 1 << 20;
const MOST_TAILS = 1000;

/**
 * Frees `NAME.1` by moving the numbered copies up by one, as far as the first gap: so a shift that was cut short
 * costs no second copy. Without a gap, the one numbered `count` is overwritten.
 */
function shiftNumberedCopies(attempt: Attempt, location: Location, count: number): void {
  const moves: [Location, Location][] = [];
  for (let number = 1; number < count; number++) {
    const endings = COMPRESSED_ENDINGS.filter((ending) =>
      attempt.files.lstat(beside(location, `.${number}${ending}`))
    );
    if (endings.length === 0) break;
    for (const ending of endings) {
      moves.unshift([beside(location, `.${number}${ending}`), beside(location, `.${number + 1}${ending}`)]);
    }
  }
  for (const [from, to] of moves) renameForNow(attempt, from, to);
}

export function makeRepository(files: FileSystem, archive: string | undefined): void {
  if (archive !== undefined) files.makeDirectories(dirname(archive), REPOSITORY_MODE);
}

/** Keeps the present version of a regular file that is about to be replaced, or that `isOverwritten`, links and all. */
export function backUp(
  attempt: Attempt,
  file: Entry,
  { suffix, archive, rotate }: Backup,
  isOverwritten = false,
): void {
  const { files } = attempt, status = files.lstat(file);
  if (status?.kind !== "file" || (archive === undefined && isKernelFile(files, file, status))) return;
  makeRepository(files, archive);
  const place = archive ?? beside(file, suffix);
  if (!rotate && !isOverwritten) return duplicate(attempt, file, place);
  const stage = isOverwritten ? stageCopy : stageDuplicate;
  const putInPlace = stage(attempt, file, rotate ? beside(place, ".1") : place);
  shiftNumberedCopies(attempt, place, rotate ?? 0);
  putInPlace();
}

/** Adds what has been logged since the copy was made, which emptying the log would lose. */
function catchUp(files: FileSystem, log: Entry, copy: Location): void {
  using file = files.openFile(log);
  const tail = new Uint8Array(TAIL_BYTES);
  let position = files.lstat(copy)?.size ?? 0;
  for (let round = 0, count; round < MOST_TAILS && (count = file.read(tail, position)) > 0; round++) {
    files.appendFile(copy, tail.subarray(0, count));
    position += count;
  }
}

export function stageRotation(attempt: Attempt, { rotate: location, keeps, replaces }: Rotate): StagedStep {
  const { files, held, undos } = attempt;
  const log = entryAt(files, location, true, held), first = beside(location, ".1");
  validateEmpty(attempt, log);
  const putCopyInPlace = keeps > 0 ? stageCopy(attempt, log, first, { isLog: true }) : undefined;
  // Emptied in place, a file with other names would be empty under those too.
  const successor = replaces || (files.lstat(log)?.links ?? 1) > 1
    ? held.use(files.stageFile(log))
    : undefined;
  return {
    commit() {
      shiftNumberedCopies(attempt, location, keeps);
      putCopyInPlace?.();
      if (putCopyInPlace) catchUp(files, log, first);
      try {
        if (successor) successor.commit();
        else files.truncate(log);
      } finally {
        if (successor?.hasReplaced()) undos.length = 0;
      }
    },
  };
}
