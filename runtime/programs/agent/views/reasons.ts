import type { Context } from "../../../evaluator/open_run.ts";
import type { SkipReason } from "../../../evaluator/keeping/events.ts";
import { ctime } from "../../../host/calendar.ts";
import { collectReferences } from "../../../evaluator/outline.ts";
import { expand } from "../../../evaluator/expansion.ts";
import { isMarkedSensitive, sensitivePromiser } from "../../../evaluator/keeping/sensitivity.ts";
import { expressionText, type PromiseNode } from "../../../language/syntax_tree.ts";
import { HIDDEN } from "../../../output/redactor.ts";

function when(seconds: number): string {
  return ctime(new Date(seconds * 1000));
}

function variablesIn(text: string): string[] {
  const references = collectReferences({ kind: "scalar", form: "quoted", text, start: 0, end: 0 });
  return references.flatMap(({ name }) => name?.text ?? []);
}

function unresolvedText(attribute: string, text: string): string {
  const names = variablesIn(text);
  if (names.length === 0) return `the function in '${attribute}' had no result: ${text}`;
  return `the variable '${[...new Set(names)].join("', '")}' in '${attribute}' never resolved`;
}

/** A skipped promise and the reason, as they may be shown. */
export function shownSkip(
  context: Context,
  node: PromiseNode,
  promiser: string,
  reason: SkipReason,
): [string, SkipReason] {
  if (context.log.withholding === undefined && !isMarkedSensitive(context, node)) {
    // A function's result says only "any" or "!any", so the call is shown in its place.
    return [
      promiser,
      "call" in reason && reason.call
        ? { ...reason, expression: expand(context, expressionText(reason.call)) }
        : reason,
    ];
  }
  if (reason.kind === "unresolved") {
    reason = { ...reason, text: variablesIn(reason.text).map((name) => `$(${name})`).join(" ") || HIDDEN };
  } else if (
    (reason.kind === "if" || reason.kind === "unless") && (reason.call || context.underWay.length > 0)
  ) {
    // Content may have gone into a function's arguments, or come from those of a sensitive call.
    reason = { kind: reason.kind, expression: HIDDEN };
  }
  return [sensitivePromiser(node, promiser), reason];
}

/** Completes "The promise did not run because …". */
export function reasonText(reason: SkipReason): string {
  switch (reason.kind) {
    case "guard":
      return `its class guard '${reason.expression}' is false`;
    case "if":
      return `constraint 'if => ${reason.expression}' is not met`;
    case "unless":
      return `constraint 'unless => ${reason.expression}' is not met`;
    case "empty-list":
      return `the list '${reason.variable}' is empty`;
    case "unresolved":
      return unresolvedText(reason.attribute, reason.text);
    case "depends-on":
      return `the promise with the handle '${reason.handle}', which it depends on, has not been kept`;
    case "too-soon":
      return `of its lock: it last ran on ${
        when(reason.finishedAt)
      }, and ifelapsed is ${reason.ifelapsed} min (-K ignores locks)`;
    case "held":
      return `of its lock, which process ${reason.pid} has held since ${when(reason.since)}`;
    case "no-lock":
      return `its ifelapsed of ${reason.ifelapsed} min cannot be kept without the state database`;
    case "already-done":
      return "the same promise has already been dealt with in this run";
  }
}
