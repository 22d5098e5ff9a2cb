/** The one interpreter of file steps: it stages and validates all of them before any old thing goes. */
import { Failure, hasCode } from "../../../base/errors.ts";
import { type FileSystem, pathOf } from "../file_system.ts";
import { archiveFile, stageRotation } from "./backups.ts";
import { stageCreation, stageInstall, stageLink } from "./installs.ts";
import { setMetadata } from "./metadata.ts";
import { removeTree } from "./removal.ts";
import type { Guards, StagedStep } from "./staged_step.ts";
import type { FileStep, Move } from "./steps.ts";

/** A file may vanish between the check and its repair, which leaves nothing to repair. */
function unlessGone(act: () => void): StagedStep {
  return {
    commit() {
      try {
        act();
      } catch (error) {
        if (!hasCode(error, "ENOENT")) throw error;
        return "needless";
      }
    },
  };
}

function stageMove(
  files: FileSystem,
  { move: from, to, archive, goesLive }: Move,
  guards?: Guards,
): StagedStep {
  if (goesLive && files.stat(from)?.kind === "file") guards?.validate?.(pathOf(from));
  return {
    commit: () => files.rename(from, to),
    undo: () => files.rename(to, from),
    finish() {
      if (archive === undefined) return;
      archiveFile(files, to, archive);
      files.remove(to);
    },
  };
}

function stage(files: FileSystem, step: FileStep, held: DisposableStack, guards?: Guards): StagedStep {
  if ("setMetadata" in step) return unlessGone(() => setMetadata(files, step));
  if ("install" in step) return stageInstall(files, step, held, guards);
  if ("link" in step) return stageLink(files, step, held, guards);
  if ("create" in step) return stageCreation(files, step, guards);
  if ("move" in step) return stageMove(files, step, guards);
  if ("rotate" in step) return stageRotation(files, step.rotate, step.keeps, held);
  if ("makeFolder" in step) return { commit: () => files.makeDirectories(step.makeFolder, step.mode) };
  if ("append" in step) return { commit: () => files.appendFile(step.append, step.bytes, step.mode) };
  return unlessGone(() => step.withContents ? removeTree(files, step.remove) : files.remove(step.remove));
}

function undoAll(committed: readonly StagedStep[], cause: unknown): void {
  try {
    for (const step of committed.toReversed()) step.undo?.();
  } catch (error) {
    if (!(error instanceof Failure && cause instanceof Failure)) throw error;
    cause.message += `; and what had been moved could not be put back: ${error.message}`;
  }
}

/** "stale" when another writer has been at a file since it was read: then no step is taken. */
export function takeSteps(
  files: FileSystem,
  steps: readonly FileStep[],
  guards?: Guards,
): "made" | "needless" | "stale" {
  using held = new DisposableStack();
  const staged = steps.map((step) => stage(files, step, held, guards));
  if (staged.some((step) => step.isStale)) held.use(guards?.turnToCommit());
  if (staged.some((step) => step.isStale?.())) return "stale";
  const committed: StagedStep[] = [];
  try {
    for (const step of staged) if (step.commit() !== "needless") committed.push(step);
  } catch (error) {
    undoAll(committed, error);
    throw error;
  }
  for (const step of committed) step.finish?.();
  return committed.length > 0 ? "made" : "needless";
}
