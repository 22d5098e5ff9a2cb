/** The step that takes a file's name away, and keeps the file under another. */
import { pathOf } from "../file_system.ts";
import { isSameFile } from "../identity.ts";
import { placeOf } from "../real_paths.ts";
import { makeRepository } from "./backups.ts";
import { duplicate, renameForNow, stageCopy } from "./duplicates.ts";
import { setMetadata } from "./metadata.ts";
import type { Attempt, StagedStep } from "./staged_step.ts";
import type { Move } from "./steps.ts";

/** With `isReplaced`, the next step renames something over the old name, which thus is never missing. */
export function stageMove(attempt: Attempt, step: Move, isReplaced: boolean): StagedStep {
  const { files, guards, undos } = attempt, { move: from, archive, mode } = step, to = archive ?? step.to;
  if (step.goesLive && files.stat(from)?.kind === "file") guards?.validate?.(pathOf(from));
  const status = files.lstat(from);

  function rename(): void {
    if (status && mode !== undefined) {
      undos.push(() => files.chmod(from, status.mode));
      setMetadata(files, { setMetadata: from, mode });
    }
    renameForNow(attempt, from, to);
  }

  function keepElsewhere(): void {
    makeRepository(files, archive);
    if (mode === undefined) duplicate(attempt, from, to);
    else stageCopy(attempt, from, to, { mode })();
    if (isReplaced) return;
    files.remove(from);
    undos.push(() => duplicate({ ...attempt, undos: [] }, to, from));
  }

  // A new mode would be that of the file's other names too, and a rename onto one of those does nothing.
  const hasOtherNames = status !== undefined && status.kind !== "directory" && status.links > 1;
  const isShared = hasOtherNames && ((mode !== undefined && status.kind === "file") ||
    (isSameFile(status, files.lstat(to)) && placeOf(files, from) !== placeOf(files, to)));
  return { commit: isReplaced || archive !== undefined || isShared ? keepElsewhere : rename };
}
