/** The one interpreter of file steps: it stages and validates all of them before any old thing goes. */
import { Failure, hasCode } from "../../../base/errors.ts";
import { type FileSystem, pathOf } from "../file_system.ts";
import { liftImmutability } from "../immutability.ts";
import { stageRotation } from "./backups.ts";
import { stageCreation, stageInstall, stageLink } from "./installs.ts";
import { setMetadata } from "./metadata.ts";
import { stageMove } from "./moves.ts";
import { removeTree } from "./removal.ts";
import type { Attempt, Guards, StagedStep } from "./staged_step.ts";
import type { FileStep } from "./steps.ts";

/** A file may vanish between the check and its repair, which leaves nothing to repair. */
function unlessGone(act: () => "needless" | void): StagedStep {
  return {
    commit() {
      try {
        return act();
      } catch (error) {
        if (!hasCode(error, "ENOENT")) throw error;
        return "needless";
      }
    },
  };
}

/** Whether `step` moves something aside that `next` can simply be renamed over. */
function givesWay(files: FileSystem, step: FileStep | undefined, next: FileStep | undefined): boolean {
  if (!step || !next || !("move" in step)) return false;
  const name = "link" in next ? next.link : "install" in next ? next.install : undefined;
  if (name === undefined || pathOf(name) !== pathOf(step.move)) return false;
  const kind = files.lstat(step.move)?.kind;
  return kind === "symlink" || (kind === "file" && "link" in next);
}

function stage(attempt: Attempt, steps: readonly FileStep[], index: number): StagedStep {
  const { files } = attempt, step = steps[index];
  if ("setMetadata" in step) return unlessGone(() => setMetadata(files, step));
  if ("install" in step) return stageInstall(attempt, step);
  if ("link" in step) {
    return stageLink(attempt, step, step.replaces || givesWay(files, steps[index - 1], step));
  }
  if ("create" in step) return stageCreation(attempt, step);
  if ("move" in step) return stageMove(attempt, step, givesWay(files, step, steps[index + 1]));
  if ("rotate" in step) return stageRotation(attempt, step);
  if ("liftImmutability" in step) {
    attempt.held.use(liftImmutability(files, step.liftImmutability, step.movesTo));
    return { commit: () => "needless" };
  }
  if ("makeFolder" in step) return { commit: () => files.makeDirectories(step.makeFolder, step.mode) };
  if ("append" in step) return { commit: () => files.appendFile(step.append, step.bytes, step.mode) };
  return unlessGone(() => step.withContents ? removeTree(files, step.remove) : files.remove(step.remove));
}

/** It stops at the first that fails, since the earlier ones would overwrite what could not be moved back. */
function undoAll({ undos }: Attempt, cause: unknown): void {
  try {
    for (const undo of undos.toReversed()) undo();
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
  const attempt: Attempt = { files, held, guards, undos: [] };
  const staged = steps.map((_, index) => stage(attempt, steps, index));
  if (staged.some((step) => step.isStale)) held.use(guards?.turnToCommit());
  if (staged.some((step) => step.isStale?.())) return "stale";
  try {
    return staged.filter((step) => step.commit() !== "needless").length > 0 ? "made" : "needless";
  } catch (error) {
    undoAll(attempt, error);
    throw error;
  }
}
