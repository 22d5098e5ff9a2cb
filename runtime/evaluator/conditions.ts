import { Failure } from "../base/errors.ts";
import type { Guard } from "../language/syntax_tree.ts";
import { hasReference } from "../language/template.ts";
import type { Evaluation } from "./evaluation.ts";
import { expand } from "./expansion.ts";

/** An expression with an unresolved variable is false, and so is a malformed one, which is logged. */
export function classExpressionHolds(context: Evaluation, expression: string): boolean {
  if (hasReference(expression)) return false;
  try {
    const { classes, gaps } = context;
    if (gaps.hasUndecidedClasses) {
      for (const key of classes.namesIn(expression)) if (!classes.find(key)) gaps.inspectClass(key);
    }
    return classes.holds(expression);
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    context.reportOnce(error.message);
    return false;
  }
}

export function guardHolds(context: Evaluation, guard: Guard | undefined): boolean {
  if (!guard) return true;
  const { mark } = context.gaps;
  return classExpressionHolds(context, guard.quoted ? expand(context, guard.text) : guard.text) &&
    context.gaps.mark === mark;
}
