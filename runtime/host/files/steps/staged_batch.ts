/** The content of many installs, staged and flushed together ahead of their turns. */
import { Failure } from "../../../base/errors.ts";
import type { FileSystem, StagedFile } from "../file_system.ts";
import { SharedFlush } from "../shared_flush.ts";
import { stageContent } from "./installs.ts";
import type { FileStep, Install } from "./steps.ts";

export class StagedBatch implements Disposable {
  private readonly waiting = new Map<FileStep, StagedFile>();
  private readonly flush = new SharedFlush();

  constructor(private readonly files: FileSystem) {}

  /** From the first that fails on, as on a full disk, the steps are staged at their turns, and fail then. */
  stage(steps: readonly FileStep[]): void {
    for (const step of steps) {
      if (!("install" in step) || typeof step.install === "string") continue;
      if (step.verify || typeof step.content === "function") continue;
      try {
        const staged = stageContent(this.files, step.install, step);
        this.waiting.set(step, staged);
        staged.prepare(step.metadata, this.flush);
      } catch (error) {
        if (!(error instanceof Failure)) throw error;
        this.take(step)?.close();
        break;
      }
    }
    this.flush.flushContent();
  }

  /** The caller closes it. */
  take(step: Install): StagedFile | undefined {
    const staged = this.waiting.get(step);
    this.waiting.delete(step);
    return staged;
  }

  /** Makes the renames last. */
  finish(): void {
    this.flush.flushFolders();
  }

  [Symbol.dispose](): void {
    for (const staged of this.waiting.values()) staged.close();
  }
}
