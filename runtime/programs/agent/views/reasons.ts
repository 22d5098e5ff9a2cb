import type { SkipReason } from "../../../evaluator/keeping/events.ts";
import { variablesIn } from "../../../evaluator/outline.ts";
import { ctime } from "../../../host/calendar.ts";

function when(seconds: number): string {
  return ctime(new Date(seconds * 1000));
}

function unresolvedText(attribute: string, text: string): string {
  const names = variablesIn(text);
  if (names.length === 0) return `the function in '${attribute}' had no result: ${text}`;
  return `the variable '${[...new Set(names)].join("', '")}' in '${attribute}' never resolved`;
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
