/** Flat lists of a policy's parts. They are arrays, as generators are several times slower in cold code. */
import type { Policy } from "./policy.ts";
import type { Assignment, Block, Expression, PromiseNode } from "./syntax_tree.ts";

export function promisesOf(policy: Policy): PromiseNode[] {
  return policy.bundles.flatMap(({ sections }) => sections).flatMap(({ promises }) => promises);
}

/** Those of promises and those of bodies, each with the block that it stands in. */
export function forEachAssignment(
  policy: Policy,
  visit: (assignment: Assignment, block: Block) => void,
): void {
  for (const { assignments, section } of promisesOf(policy)) {
    assignments.forEach((assignment) => visit(assignment, section.bundle));
  }
  for (const body of policy.bodies) body.assignments.forEach((assignment) => visit(assignment, body));
}

/** The expression and all that is inside it. */
export function subexpressions(value: Expression, found: Expression[] = []): Expression[] {
  found.push(value);
  if (value.kind !== "scalar") {
    (value.kind === "list" ? value.items : value.args).forEach((inner) => subexpressions(inner, found));
  }
  return found;
}
