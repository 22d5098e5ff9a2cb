/** Decides `file_result` for each file, trying no more criteria than it must. */
import { Failure } from "../../../base/errors.ts";
import { ClassTable } from "../../../../wasm-core/classes.ts";
import { compileRegex } from "../../../../wasm-core/regex.ts";
import type { FileJob } from "../job.ts";
import { criteriaOf, type Test } from "./criteria.ts";

/** As in 3.21, these hold when the body does not give them; the others do not. */
const TRUE_UNLESS_GIVEN = ["leaf_name", "owner", "group"];

type Decision = boolean | {
  readonly name: string;
  readonly test: Test;
  readonly ifTrue: Decision;
  readonly ifFalse: Decision;
};

/** Evaluates the expression for every outcome of the tests, and drops the tests that cannot change it. */
function decisionTree(expression: string, criteria: Record<string, Test | undefined>): Decision {
  const table = new ClassTable();
  try {
    const compiled = table.compile(expression);
    const named = table.namesIn(compiled);
    for (const name of TRUE_UNLESS_GIVEN) table.set(table.intern(name), true);
    const asked = Object.keys(criteria).filter((name) => named.includes(name) && criteria[name]);
    const decide = ([name, ...rest]: string[]): Decision => {
      if (name === undefined) return table.evaluate(compiled);
      const [ifTrue, ifFalse] = [true, false].map((holds) => {
        table.set(table.intern(name), holds);
        return decide(rest);
      });
      return ifTrue === ifFalse ? ifTrue : { name, test: criteria[name]!, ifTrue, ifFalse };
    };
    return decide(asked);
  } finally {
    table.dispose();
  }
}

function decisionOf(job: FileJob): Decision {
  const select = job.attrs.file_select;
  if (!select) return true;
  const criteria = criteriaOf(job, select);
  const given = Object.keys(criteria).filter((name) => criteria[name]);
  const expression = select.file_result?.replace(/\bfiletypes\b/g, "file_types") ?? given.join(".");
  if (expression === "") throw new Failure("The file_select body has neither criteria nor a file_result");
  return decisionTree(expression, criteria);
}

function canHoldWithout(decision: Decision, name: string): boolean {
  if (typeof decision === "boolean") return decision;
  return canHoldWithout(decision.ifFalse, name) ||
    (decision.name !== name && canHoldWithout(decision.ifTrue, name));
}

/** Those of the criteria that every selected file meets. */
export function neededCriteria(job: FileJob, among: readonly string[]): string[] {
  const tree = decisionOf(job);
  return among.filter((name) => !canHoldWithout(tree, name));
}

/** The promise's `file_select` as a test; without one, every file passes. */
export function fileSelector(job: FileJob): Test {
  const tree = decisionOf(job);
  return (file) => {
    let decision = tree;
    while (typeof decision !== "boolean") decision = decision.test(file) ? decision.ifTrue : decision.ifFalse;
    return decision;
  };
}

/** What `leaf_name` captures in a selected file's name, for `$(match.N)`. */
export function leafCaptures({ attrs }: FileJob, name: string): (string | undefined)[] | undefined {
  for (const pattern of attrs.file_select?.leaf_name ?? []) {
    const match = pattern.includes("(") && compileRegex(pattern).fullMatch(name);
    if (match) return match.groups;
  }
  return undefined;
}
