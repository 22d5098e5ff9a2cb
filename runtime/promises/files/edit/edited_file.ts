/** What edit_line and edit_xml promises share: the file in memory, and the way that they report. */
import type { Context } from "../../../evaluator/open_run.ts";
import { agentControl } from "../../../controls/agent.ts";
import type { ActivePromise, Changes, PromiseType } from "../../../evaluator/promise_type.ts";
import type { Attributes } from "../../../language/schema.ts";
import type { LogLevel } from "../../../output/log.ts";

export abstract class EditedFile {
  /** Edits may undo each other, or refill an emptied file, so they are told only if the file ends up changed. */
  readonly untold: { readonly level: LogLevel; readonly message: string }[] = [];

  constructor(readonly path: string) {}

  /** Undefined while the file would stay as it is. */
  abstract changedContent(): Uint8Array | undefined;
}

export interface Edit {
  readonly kind: string;
  /** Each of its steps, as it follows "Should". */
  intents(): string[];
  /** Each of its steps, once made. */
  reports(): string[];
  make(): void;
}

/** Wording a message for each of thousands of lines is worth it only if they will be seen. */
export function tellsOfEdits(context: Context, promise: ActivePromise): boolean {
  return !promise.isSensitive && (context.log.shows("info") || context.control(agentControl).syslog === true);
}

export class EditJob<A extends Attributes, File extends EditedFile> {
  constructor(readonly promise: ActivePromise<A>, readonly context: Context, readonly file: File) {}

  *make(edit: Edit): Changes {
    const { promise, context, file } = this;
    const target = file.path;
    const isMade = yield {
      kind: edit.kind,
      target,
      intent: `edit '${target}'`,
      warning: null,
      edit: edit.make,
    };
    if (promise.outcome === "failed" && !isMade) return;
    if (promise.isToldAsMade) return this.tell(edit.reports);
    if (promise.isSensitive) return;
    for (const intent of edit.intents()) {
      if (isMade) file.untold.push({ level: "warning", message: `Should ${intent}` });
      else context.log.warning(`Should ${intent}, but only warning promised`);
    }
  }

  /** The closing message, as 3.21 has it. */
  conclude(label: string): void {
    const { promiser, outcome, isToldAsMade } = this.promise;
    const { log, isDryRun } = this.context;
    const subject = `${label} promise '${promiser}'`;
    if (outcome === "failed") log.error(`Errors encountered when actuating ${subject}`);
    else if (outcome === "warned" && !isDryRun) log.warning(`Warnings encountered when actuating ${subject}`);
    else if (outcome === "repaired" && isToldAsMade) this.tell(() => [`${subject} repaired`]);
  }

  private tell(messages: () => string[]): void {
    const { promise, context, file } = this;
    if (!tellsOfEdits(context, promise)) return;
    for (const message of messages()) {
      // The level that the promise asks for ends with it.
      if (promise.common.action?.report_level) context.log.info(message);
      else file.untold.push({ level: "info", message });
    }
  }
}

export interface EditType<A extends Attributes, File extends EditedFile> {
  readonly name: string;
  /** What 3.21's messages call it, if not by its name. */
  readonly label?: string;
  readonly doc: string;
  readonly attributes: A;
  keep(job: EditJob<A, File>): Changes;
}

export function defineEditType<const A extends Attributes, File extends EditedFile>(
  fileType: abstract new (...args: never[]) => File,
  { name, label = name, doc, attributes, keep }: EditType<A, File>,
): PromiseType<A> {
  return {
    name,
    doc,
    attributes,
    repetition: "once-per-call",
    *check(promise, context) {
      const job = new EditJob(promise, context, context.subject(fileType));
      yield* keep(job);
      job.conclude(label);
    },
  };
}
