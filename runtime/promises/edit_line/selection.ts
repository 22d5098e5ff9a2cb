/** Patterns for whole lines, and the tests of insert_select and delete_select. */
import type { LinePattern, Lines, LineTest } from "../../../wasm-core/lines.ts";
import { compileRegex } from "../../../wasm-core/regex.ts";
import { Failure } from "../../base/errors.ts";
import type { CheckContext } from "../../evaluator/promise_type.ts";

/** In the order in which 3.21 looks for one. */
const LIST_TESTS: readonly (readonly [word: string, test: LineTest])[] = [
  ["startwith", "starts-with"],
  ["match", "matches"],
  ["contains", "contains"],
];

type ListSelection = Readonly<Record<string, readonly string[] | undefined>>;

export interface ListTest {
  readonly test: LineTest;
  readonly isNegated: boolean;
  readonly texts: readonly string[];
}

/** Throws if the text is no regex: to go on would select every line where the test is negated. */
export function strictPattern(text: string): LinePattern {
  return { text, regex: compileRegex(text) };
}

/** Text that is no regex still matches the line that spells it, such as `*.* @loghost`. */
export function linePattern(context: CheckContext, lines: Lines, text: string): LinePattern {
  try {
    return strictPattern(text);
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    if (lines.find({ text }, { from: 0, to: lines.count }) === undefined) context.reportOnce(error.message);
    return { text };
  }
}

/** The tests that a body gives, whose attributes are named `PREFIX_if_[not_]TEST_from_list`. */
export function listTestsOf(prefix: string, selection: ListSelection | undefined): ListTest[] {
  if (!selection) return [];
  return LIST_TESTS.flatMap(([word, test]) =>
    [false, true].flatMap((isNegated) => {
      const texts = selection[`${prefix}_if_${isNegated ? "not_" : ""}${word}_from_list`];
      return texts?.length ? [{ test, isNegated, texts }] : [];
    })
  );
}

/** 3.21 takes what a line should contain as a regex; one that is none, such as `a[`, counts as plain text. */
function fragmentPattern(text: string): LinePattern {
  try {
    return strictPattern(text);
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    return { text };
  }
}

/** Gives how many lines are still selected. */
export function applyListTest(lines: Lines, { test, isNegated, texts }: ListTest): number {
  const patternOf =
    { "starts-with": (text: string) => ({ text }), contains: fragmentPattern, matches: strictPattern }[test];
  return lines.narrow(test, texts.map(patternOf), !isNegated);
}
