import { Lines } from "../../../wasm-core/lines.ts";
import type { Plan } from "../../../wasm-core/lines_plan.ts";
import { Failure } from "../../base/errors.ts";
import { withoutMark } from "../../base/saved_text.ts";
import { expandAt } from "../../evaluator/expansion.ts";
import type { Attrs } from "../../language/schema.ts";
import { defineEditType, lostValue } from "../files/edit/edited_file.ts";
import { readSource } from "../files/edit/templates.ts";
import { carryOut, LineFile, type LineJob, type Wording } from "./line_file.ts";
import { type Region, regionOf } from "./region.ts";
import { INSERT_LINES_ATTRIBUTES } from "./schema.ts";
import { applyListTest, linePattern, type ListTest, listTestsOf } from "./selection.ts";

type Job = LineJob<typeof INSERT_LINES_ATTRIBUTES>;
type Side = "before" | "after";

interface Place {
  readonly region: Region;
  /** The line that `select_line_matching` found. */
  readonly locator: number | undefined;
  readonly side: Side;
  /** The line before which the new ones go. */
  readonly at: number;
}

function contradictionIn(
  attrs: Attrs<typeof INSERT_LINES_ATTRIBUTES>,
  tests: readonly ListTest[],
): string | undefined {
  const policies = attrs.whitespace_policy ?? [];
  const ignoresSpace = policies.some((policy) => policy !== "exact_match");
  if (ignoresSpace && policies.includes("exact_match")) {
    return "cannot mix exact_match with other whitespace options";
  }
  if (ignoresSpace && attrs.insert_type === "preserve_block") {
    return "cannot use whitespace_policy with preserve_block";
  }
  const isMixed = tests.some(({ isNegated }) => isNegated !== tests[0].isNegated);
  return isMixed ? "cannot mix positive and negative constraints" : undefined;
}

function placeOf(job: Job): Place {
  const { promise: { promiser, attrs }, context, file: { lines, path } } = job;
  const region = regionOf(job, "insert", attrs.select_region);
  const { select_line_matching: pattern, before_after: side = "after", first_last = "last" } =
    attrs.location ?? {};
  if (pattern === undefined) {
    const start = context.release.insertsAroundDelimiters ? region.from : region.inside;
    return { region, locator: undefined, side, at: side === "after" ? region.to : start };
  }
  const locator = lines.find(linePattern(context, lines, pattern), region, first_last);
  if (locator !== undefined) return { region, locator, side, at: side === "after" ? locator + 1 : locator };
  throw new Failure(
    `The promised line insertion '${promiser}' could not select a locator matching regex '${pattern}' in '${path}'`,
  );
}

/** Undefined for a file without lines. */
function promisedText({ promise, promise: { promiser, attrs }, context, file }: Job): string | undefined {
  if (!attrs.insert_type?.startsWith("file")) return promiser;
  promise.drawOn(promiser);
  let whole: string;
  try {
    whole = readSource(context.host.files, promiser, `Could not read file '${promiser}'`);
  } catch (error) {
    file.missingInput = `'${promiser}', which was to be inserted, could not be read`;
    throw error;
  }
  const content = file.lines.count === 0 ? whole : withoutMark(whole);
  if (content === "") return undefined;
  const text = content.endsWith("\n") ? content.slice(0, -1) : content;
  if (!attrs.expand_scalars) return text;
  return text.split("\n").map((line, i) => expandAt(context, line, `line ${i + 1} of '${promiser}'`))
    .join("\n");
}

/** 3.21 looks for a block only from the locator on; looking where it would go too makes the promise converge. */
function hasBlock(lines: Lines, source: Lines, size: number, { region, locator, side, at }: Place): boolean {
  if (locator === undefined && side === "after") return lines.hasBlock(source, region);
  const starts = [locator ?? at, side === "after" ? at : at - size];
  return starts.some((from) =>
    from >= region.from && from + size <= region.to && lines.hasBlock(source, { from, to: from + size })
  );
}

function planBlock({ file: { lines } }: Job, source: Lines, { side, at }: Place): Plan {
  // As in 3.21, a header that begins with the file's own first line, such as `#!/bin/sh`, does not repeat it.
  const sharesFirstLine = side === "before" && at === 0 && lines.skipSharedFirstLine(source);
  return lines.planAllLines(source, sharesFirstLine ? 1 : at);
}

/** Lines that go just outside their region are looked for there too, or every run would add them. */
function withSurroundings(place: Place, size: number, count: number): Place {
  const { region, side, at } = place;
  if (side === "before" && at === region.from) {
    return { ...place, region: { ...region, from: Math.max(0, at - size) } };
  }
  if (side === "before" || at !== region.outside) return place;
  const to = Math.min(count, at + size);
  return { ...place, region: { ...region, to, outside: to } };
}

function planInsertion(job: Job, source: Lines, size: number, place: Place): Plan | undefined {
  const { promise, file: { lines } } = job;
  const { insert_type, whitespace_policy } = promise.attrs;
  // An empty file takes the lines as they are, repeated and blank ones too.
  if (lines.count === 0) return lines.planAllLines(source, 0);
  if (insert_type === "preserve_all_lines") return planBlock(job, source, place);
  if (insert_type === "preserve_block" || insert_type === "file_preserve_block") {
    return hasBlock(lines, source, size, place) ? undefined : planBlock(job, source, place);
  }
  const withDelimiters = { from: place.region.from, to: place.region.outside };
  const { plan, present } = lines.planMissingLines(source, place.at, withDelimiters, whitespace_policy);
  if (present > 0) promise.record("kept");
  return plan;
}

export function insertionReport(line: string, path: string, side: Side): string {
  return `Inserted the promised line '${line}' into '${path}' ${side} locator`;
}

function wordingOf({ lines, path }: LineFile, { side, at }: Place): Wording {
  const wasEmpty = lines.count === 0;
  const prepends = (index: number) => side === "before" && at === 0 && index === 0;
  return {
    intent: ({ text }, index) =>
      prepends(index)
        ? `prepend promised line '${text}' to '${path}'`
        : `insert line '${text}' into '${path}' ${side} locator`,
    report({ text }, index) {
      if (!prepends(index)) return insertionReport(text, path, side);
      return wasEmpty
        ? `Inserted the promised line '${text}' into '${path}'`
        : `Prepended the promised line '${text}' to ${path}`;
    },
  };
}

export const insertLines = defineEditType(LineFile, {
  name: "insert_lines",
  doc: "The promiser's lines, or those of the file that it names, are in the file.",
  attributes: INSERT_LINES_ATTRIBUTES,
  *keep(job) {
    const { promiser, attrs } = job.promise;
    const tests = listTestsOf("insert", attrs.insert_select);
    const contradiction = contradictionIn(attrs, tests);
    if (contradiction) {
      throw new Failure(
        `The promised line insertion '${promiser}' breaks its own promises: ${contradiction}`,
      );
    }
    const place = placeOf(job);
    const text = promisedText(job);
    if (text === undefined) return;
    const lost = job.context.gaps.lostIn(text);
    if (lost !== undefined) {
      job.file.missingInput = lostValue(lost);
      throw new Failure(`Will not insert '${promiser}' into '${job.file.path}': ${lostValue(lost)}`);
    }
    using source = Lines.ofText(text);
    const size = tests.length > 0 ? applyListTest(source, tests[0]) : source.count;
    const plan = planInsertion(job, source, size, withSurroundings(place, size, job.file.lines.count));
    if (plan) yield* carryOut(job, "insert-lines", plan, wordingOf(job.file, place));
  },
});
