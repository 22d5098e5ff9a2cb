/** The lines that `select_region` leaves to a promise. */
import type { LineRange } from "../../../wasm-core/lines.ts";
import { Failure } from "../../base/errors.ts";
import { agentControl } from "../../controls/agent.ts";
import { LAST_PASS } from "../../evaluator/frames.ts";
import type { Attributes } from "../../language/schema.ts";
import { PutOff } from "../files/edit/edited_file.ts";
import type { LineJob } from "./line_file.ts";
import type { SelectRegion } from "./schema.ts";
import { linePattern } from "./selection.ts";

/**
 * 3.21 heeds `include_start_delimiter` only in deletions, and a missing end stops only deletions and insertions.
 * These are the defaults that give its results.
 */
const RULES = {
  delete: { noun: "line deletion", includesStart: false, needsEnd: true },
  insert: { noun: "line insertion", includesStart: true, needsEnd: true },
  edit: { noun: "column edit", includesStart: true, needsEnd: false },
  replace: { noun: "pattern replace", includesStart: true, needsEnd: false },
} as const;

export interface Region extends LineRange {
  /** The first line after the starting delimiter. */
  readonly inside: number;
  /** The first line after the ending one. */
  readonly outside: number;
}

/** Throws if there is none; the promise is tried again then, as another may yet insert the delimiters. */
export function regionOf<A extends Attributes>(
  job: LineJob<A>,
  verb: keyof typeof RULES,
  body: SelectRegion | undefined,
): Region {
  const { promise, context, file: { lines, path } } = job;
  const { count } = lines;
  if (!body) return { from: 0, to: count, inside: 0, outside: count };
  const { select_start, select_end } = body;
  const { noun, includesStart, needsEnd } = RULES[verb];
  const complaint = `The promised ${noun} '${promise.promiser}' could not select an edit region in '${path}'`;
  if (select_start === undefined) throw new Failure(`${complaint}: select_region has no select_start`);
  const find = (text: string, from: number) =>
    lines.find(linePattern(context, lines, text), { from, to: count });
  const missing = (message: string): Error => {
    promise.retry();
    if (context.release.regionMayComeLater && context.frame.pass < LAST_PASS) return new PutOff();
    return new Failure(message);
  };

  const start = find(select_start, 0);
  const isPastEnd = start === count - 1 && !body.include_start_delimiter &&
    !context.release.regionMayComeLater;
  if (start === undefined || isPastEnd) throw missing(complaint);
  const inside = start + 1;
  const { include_start_delimiter = includesStart, include_end_delimiter = false } = verb === "insert"
    ? { include_end_delimiter: context.release.insertsAroundDelimiters && body.include_end_delimiter }
    : body;
  const from = include_start_delimiter ? start : inside;
  const end = select_end === undefined ? undefined : find(select_end, inside);
  if (end !== undefined) return { from, to: include_end_delimiter ? end + 1 : end, inside, outside: end + 1 };
  const mayRunToEnd = body.select_end_match_eof ??
    (context.control(agentControl).select_end_match_eof || !needsEnd);
  if (select_end === undefined || mayRunToEnd) return { from, to: count, inside, outside: count };
  throw missing(
    `The promised end pattern '${select_end}' was not found when selecting region to ${verb} in '${path}'`,
  );
}
