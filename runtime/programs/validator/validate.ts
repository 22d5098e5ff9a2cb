import { Failure } from "../../base/errors.ts";
import { onDemand } from "../../base/on_demand.ts";
import { commonControl } from "../../controls/common.ts";
import { type Diagnostic, formatDiagnostic } from "../../language/diagnostics.ts";
import { checkedSequence } from "../../session/sequence.ts";
import type { Session } from "../../session/session.ts";
import { conflictNotes } from "./conflict_notes.ts";
import { ignoredAttributeNotes } from "./ignored_attributes.ts";
import { writeSummaries } from "./summaries.ts";
import { findUndefinedNames } from "./undefined_names.ts";

export interface ValidationOptions {
  readonly fullCheck: boolean;
  readonly bundleSequence: readonly string[] | undefined;
  readonly summaries: boolean;
  /** Whether to look for names that nothing defines. */
  readonly undefinedNames: boolean;
  /** Whether to point out attributes that have no effect. */
  readonly ignoredAttributes: boolean;
  readonly warningsAreErrors: boolean;
}

function summarize({ context, entry }: Session, wasAskedFor: boolean): void {
  try {
    onDemand(writeSummaries)(context, entry);
  } catch (error) {
    // Policy in a folder that this user cannot write to is still valid.
    if (wasAskedFor || !(error instanceof Failure)) throw error;
    context.log.warning(error.message);
  }
}

/** Loads the session's policy and prints all that is to be said about it. False if it must not be used. */
export function validate(session: Session, options: ValidationOptions): boolean {
  const { context } = session;
  const loaded = session.load();
  const summarizes = options.summaries || context.release.alwaysSummarizes;
  if (summarizes && context.policy.files.length > 0) {
    context.door.chore(undefined, () => summarize(session, options.summaries));
  }
  if (!loaded) return false;
  const mustRun = options.fullCheck || options.bundleSequence ||
    context.control(commonControl).bundlesequence;
  if (mustRun && !checkedSequence(context, options.bundleSequence)) return false;

  const further: Diagnostic[] = [
    ...options.undefinedNames ? onDemand(findUndefinedNames)(context) : [],
    ...conflictNotes(context),
    ...options.ignoredAttributes ? ignoredAttributeNotes(context) : [],
  ];
  for (const diagnostic of further) context.log.writeError(formatDiagnostic(diagnostic));
  const fails = options.warningsAreErrors &&
    [...session.diagnostics, ...further].some(({ severity }) => severity === "warning");
  if (fails) context.log.error("There are warnings, and they were asked to count as errors");
  else context.log.verbose("Inputs are valid");
  return !fails;
}
