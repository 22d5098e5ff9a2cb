/** What edit_line and edit_xml promises share: the file in memory, and the way that they report. */
import { agentControl } from "../../../controls/agent.ts";
import type { Changes, Note } from "../../../evaluator/change.ts";
import type { Evaluation } from "../../../evaluator/evaluation.ts";
import type { ActivePromise, CheckContext, PromiseType } from "../../../evaluator/promise_type.ts";
import type { Attributes } from "../../../language/schema.ts";
import type { VariableName } from "../../../language/variable_name.ts";

export function lostValue(variable: string): string {
  return `an error has left the variable '${variable}' without a value`;
}

export abstract class EditedFile {
  /** Edits may undo each other, or refill an emptied file, so they are told only if the file ends up changed. */
  readonly untold: Note[] = [];
  /** Its old content was dropped, so the edits must supply all of it. */
  isRebuilt = false;
  /** Some of its content has been deleted, perhaps to make way for what is missing. */
  hasDeletions = false;
  /** Why something that was to be inserted could not be had. */
  missingInput: string | undefined;
  /** The edits that have failed, and have not succeeded in a later pass. */
  readonly failedEdits = new Set<string>();

  constructor(readonly path: string) {}

  /** Why saving would take content away without putting the promised content in its place. */
  lossIfSaved(): string | undefined {
    if (this.missingInput !== undefined && (this.isRebuilt || this.hasDeletions)) return this.missingInput;
    return this.isRebuilt && this.failedEdits.size > 0
      ? "it is built anew by its edits, and one of them has failed"
      : undefined;
  }

  /** Undefined while the file would stay as it is. */
  abstract changedContent(): Uint8Array | undefined;
}

/** What an edit needs is not in the file, but a later promise may yet put it there. */
export class PutOff extends Error {}

export interface EditPlan {
  readonly kind: string;
  /** Each of its steps, as it follows "Should". */
  intents(): string[];
  /** Each of its steps, once made. */
  reports(): string[];
  make(): void;
}

/** Wording a message for each of thousands of lines is worth it only if they will be seen. */
export function tellsOfEdits(context: Evaluation): boolean {
  return context.log.shows("info") || context.control(agentControl).syslog === true;
}

export class EditJob<A extends Attributes, File extends EditedFile> {
  constructor(readonly promise: ActivePromise<A>, readonly context: CheckContext, readonly file: File) {}

  *make(edit: EditPlan): Changes {
    const { path: target, untold } = this.file;
    if (edit.kind.startsWith("delete")) this.file.hasDeletions = true;
    const reports = tellsOfEdits(this.context) ? edit.reports : () => [];
    const lines = { intents: edit.intents, reports, untold };
    yield { kind: edit.kind, target, intent: `edit '${target}'`, warning: null, edit: edit.make, lines };
  }

  /** The closing message, as 3.21 has it. */
  conclude(label: string): void {
    const { promise, context, context: { log } } = this, { promiser, outcome } = promise;
    const subject = `${label} promise '${promiser}'`;
    if (outcome === "failed") log.error(`Errors encountered when actuating ${subject}`);
    else if (outcome === "warned" && promise.onlyWarns) {
      log.warning(`Warnings encountered when actuating ${subject}`);
    } else if (outcome !== "repaired" || !tellsOfEdits(context)) return;
    else if (promise.common.action?.report_level) promise.tell(`${subject} repaired`);
    else this.file.untold.push({ level: "info", message: `${subject} repaired` });
  }
}

export interface EditType<A extends Attributes, File extends EditedFile> {
  readonly name: string;
  /** What 3.21's messages call it, if not by its name. */
  readonly label?: string;
  readonly doc: string;
  readonly attributes: A;
  fillsIn?(name: VariableName): boolean;
  keep(job: EditJob<A, File>): Changes;
}

export function defineEditType<const A extends Attributes, File extends EditedFile>(
  fileType: abstract new (...args: never[]) => File,
  { name, label = name, doc, attributes, fillsIn, keep }: EditType<A, File>,
): PromiseType<A> {
  return {
    name,
    doc,
    attributes,
    fillsIn,
    repetition: "once-per-call",
    counts: "with-caller",
    *check(promise, context) {
      const job = new EditJob(promise, context, context.subject(fileType));
      const { failedEdits } = job.file;
      let hasFailed = true;
      try {
        yield* keep(job);
        hasFailed = promise.outcome === "failed";
      } catch (error) {
        if (!(error instanceof PutOff)) throw error;
        hasFailed = false;
        context.frame.waiting = true;
        return promise.record("skipped");
      } finally {
        if (hasFailed) failedEdits.add(`${name} ${promise.promiser}`);
        else if (failedEdits.size > 0) failedEdits.delete(`${name} ${promise.promiser}`);
      }
      job.conclude(label);
    },
  };
}
