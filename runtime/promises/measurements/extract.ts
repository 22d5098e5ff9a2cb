/** From the lines of a stream to one value. */
import { compileRegex } from "../../../wasm-core/regex.ts";
import { Failure } from "../../base/errors.ts";
import type { MeasurementAttrs } from "./schema.ts";

export type Reading = number | string | readonly string[];

type Match = NonNullable<MeasurementAttrs["match_value"]>;

function selected(lines: readonly string[], match: Match): readonly string[] {
  const { select_line_number: number, select_line_matching: pattern } = match;
  const candidates = number === undefined ? lines : lines.filter((_, index) => index + 1 === number);
  if (pattern === undefined) return candidates;
  const regex = compileRegex(pattern);
  return candidates.filter((line) => regex.matches(line));
}

function extracted(lines: readonly string[], { extraction_regex: pattern }: Match): readonly string[] {
  if (pattern === undefined) return lines;
  const regex = compileRegex(pattern);
  return lines.flatMap((line) => regex.search(line)?.groups[Math.min(1, regex.groupCount)] ?? []);
}

function numberIn(text: string): number {
  const number = parseFloat(text);
  if (Number.isFinite(number)) return number;
  throw new Failure(`the selected text '${text.slice(0, 80)}' is not a number`);
}

/** Undefined when no line is selected, unless lines are counted or listed. */
export function extractReading(lines: readonly string[], attrs: MeasurementAttrs): Reading | undefined {
  const { data_type: type = "string", match_value: match = {} } = attrs;
  const { select_multiline_policy: policy = "last" } = match;
  const chosen = selected(lines, match);
  if (type === "counter") return chosen.length;
  const values = extracted(chosen, match);
  if (type === "slist") return values;
  if (values.length === 0) return undefined;
  const single = values[policy === "first" ? 0 : values.length - 1];
  if (type === "string") return single;
  if (policy === "first" || policy === "last") return numberIn(single);
  const sum = values.reduce((sum, text) => sum + numberIn(text), 0);
  return policy === "sum" ? sum : sum / values.length;
}
