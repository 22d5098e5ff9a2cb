/** From the lines of a stream to one value. */
import { compileRegex } from "../../../wasm-core/regex.ts";
import { Failure } from "../../base/errors.ts";
import { enforceLimit } from "../../base/limits.ts";
import type { MeasurementAttrs } from "./schema.ts";

export type Reading = number | string | readonly string[];

type Match = NonNullable<MeasurementAttrs["match_value"]>;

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

/** Takes the lines a batch at a time, and holds only what the reading needs. */
export class Extraction {
  private readonly type: NonNullable<MeasurementAttrs["data_type"]>;
  private readonly match: Match;
  private linesSeen = 0;
  private count = 0;
  private sum = 0;
  private single: string | undefined;
  private readonly list: string[] = [];

  constructor({ data_type = "string", match_value = {} }: MeasurementAttrs) {
    this.type = data_type;
    this.match = match_value;
  }

  add(lines: readonly string[]): void {
    const chosen = this.selected(lines);
    if (this.type === "counter") this.count += chosen.length;
    else for (const value of extracted(chosen, this.match)) this.addValue(value);
  }

  /** Undefined when no line is selected, unless lines are counted or listed. */
  reading(): Reading | undefined {
    if (this.type === "counter") return this.count;
    if (this.type === "slist") return this.list;
    if (this.single === undefined || this.type === "string") return this.single;
    if (!this.addsUp) return numberIn(this.single);
    return this.match.select_multiline_policy === "sum" ? this.sum : this.sum / this.count;
  }

  private get addsUp(): boolean {
    const { select_multiline_policy: policy = "last" } = this.match;
    return this.type !== "string" && policy !== "first" && policy !== "last";
  }

  private selected(lines: readonly string[]): readonly string[] {
    const { select_line_number: number, select_line_matching: pattern } = this.match;
    const candidates = number === undefined
      ? lines
      : lines.filter((_, i) => this.linesSeen + i + 1 === number);
    this.linesSeen += lines.length;
    if (pattern === undefined) return candidates;
    const regex = compileRegex(pattern);
    return candidates.filter((line) => regex.matches(line));
  }

  private addValue(value: string): void {
    if (this.type === "slist") return enforceLimit("listItems", this.list.push(value));
    if (this.count++ === 0 || this.match.select_multiline_policy !== "first") this.single = value;
    if (this.addsUp) this.sum += numberIn(value);
  }
}
