/** Tells of a promise that did not run. */
import { expressionText, type PromiseNode } from "../../language/syntax_tree.ts";
import { HIDDEN } from "../../output/redactor.ts";
import { expandLeniently } from "../expansion.ts";
import { variablesIn } from "../outline.ts";
import type { Run } from "../run.ts";
import type { SkipReason } from "./events.ts";
import { isMarkedSensitive, sensitivePromiser } from "./sensitivity.ts";

function shownReason(run: Run, reason: SkipReason, isSensitive: boolean): SkipReason {
  if (reason.kind === "unresolved") {
    const names = () => variablesIn(reason.text).map((name) => `$(${name})`).join(" ") || HIDDEN;
    return {
      kind: reason.kind,
      attribute: reason.attribute,
      text: run.log.concealed(isSensitive ? names() : reason.text),
    };
  }
  if (reason.kind !== "if" && reason.kind !== "unless") return reason;
  // Content may have gone into a function's arguments, or come from those of a sensitive call.
  if (isSensitive && (reason.call || run.door.underWay.length > 0)) {
    return { kind: reason.kind, expression: HIDDEN };
  }
  // A function's result says only "any" or "!any", so the call is shown in its place.
  const expression = reason.call ? expandLeniently(run, expressionText(reason.call)) : reason.expression;
  return { ...reason, expression: run.log.concealed(expression) };
}

export function noteSkipped(run: Run, node: PromiseNode, promiser: string, reason: SkipReason): void {
  const { observers, tally } = run.outcomes;
  if (reason.kind === "too-soon" || reason.kind === "held" || reason.kind === "no-lock") tally.locked++;
  for (let i = 0; i < observers.length; i++) {
    if (!observers[i].promiseSkipped) continue;
    const isSensitive = run.log.withholding !== undefined || isMarkedSensitive(run, node);
    const type = run.language.promiseTypes.get(node.section.type.text);
    const shown = run.log.concealed(isSensitive ? sensitivePromiser(type, promiser) : promiser);
    observers[i].promiseSkipped!(node, shown, shownReason(run, reason, isSensitive));
  }
}
