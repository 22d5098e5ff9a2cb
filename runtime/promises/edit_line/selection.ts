/** The lines that a promise is about: its region, and the tests of insert_select and delete_select. */
import type { LinePattern, LineRange, Lines, LineTest } from "../../../wasm-core/lines.ts";
import { compileRegex } from "../../../wasm-core/regex.ts";
import { Failure } from "../../base/errors.ts";
import type { Context } from "../../evaluator/context.ts";
import { agentControl } from "../../evaluator/controls/agent.ts";
import type { Attributes } from "../../language/schema.ts";
import type { LineJob } from "./line_file.ts";
import type { SelectRegion } from "./schema.ts";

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
export function linePattern(context: Context, lines: Lines, text: string): LinePattern {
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

/** Gives how many lines are still selected. */
export function applyListTest(lines: Lines, { test, isNegated, texts }: ListTest): number {
  return lines.narrow(test, texts.map(test === "matches" ? strictPattern : (text) => ({ text })), !isNegated);
}

/** Why there is no region: which of its delimiters is missing. */
type Missing = "start" | "end";

function findRegion(context: Context, lines: Lines, region: SelectRegion): LineRange | Missing {
  const { select_start, select_end, include_start_delimiter, include_end_delimiter } = region;
  const { count } = lines;
  const find = (text: string, from: number) =>
    lines.find(linePattern(context, lines, text), { from, to: count });
  const start = select_start === undefined ? undefined : find(select_start, 0);
  // As in 3.21, no region follows the last line.
  if (
    select_start !== undefined && (start === undefined || (start === count - 1 && !include_start_delimiter))
  ) {
    return "start";
  }
  const from = start === undefined ? 0 : include_start_delimiter ? start : start + 1;
  if (select_end === undefined) return { from, to: count };
  const end = find(select_end, start === undefined ? 0 : start + 1);
  if (end !== undefined) return { from, to: include_end_delimiter ? end + 1 : end };
  return region.select_end_match_eof ?? context.control(agentControl).select_end_match_eof
    ? { from, to: count }
    : "end";
}

/** Throws if there is none; the promise is tried again then, as another may yet insert the delimiters. */
export function regionOf<A extends Attributes>(
  { promise, context, file }: LineJob<A>,
  region: SelectRegion | undefined,
  noun: string,
  verb: string,
): LineRange {
  const found = findRegion(context, file.lines, region ?? {});
  if (typeof found !== "string") return found;
  promise.retry();
  throw new Failure(
    found === "start"
      ? `The promised ${noun} '${promise.promiser}' could not select an edit region in '${file.path}'`
      : `The promised end pattern '${region?.select_end}' was not found when selecting region to ${verb} in '${file.path}'`,
  );
}
