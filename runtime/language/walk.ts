import type { Policy } from "./policy.ts";
import type { Assignment, Block, Expression, PromiseNode } from "./syntax_tree.ts";

export function* promisesOf(policy: Policy): Generator<PromiseNode> {
  for (const bundle of policy.bundles) for (const section of bundle.sections) yield* section.promises;
}

/** Those of promises and those of bodies, each with the block that it stands in. */
export function* assignmentsOf(policy: Policy): Generator<[Assignment, Block]> {
  for (const { assignments, section } of promisesOf(policy)) {
    for (const assignment of assignments) yield [assignment, section.bundle];
  }
  for (const body of policy.bodies) for (const assignment of body.assignments) yield [assignment, body];
}

/** The expression and all that is inside it. */
export function* subexpressions(value: Expression): Generator<Expression> {
  yield value;
  if (value.kind !== "scalar") {
    for (const inner of value.kind === "list" ? value.items : value.args) yield* subexpressions(inner);
  }
}
