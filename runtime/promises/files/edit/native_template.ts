/** CFEngine's own templates: lines with variables, `[%CFEngine CLASS:: %]` guards and BEGIN-END blocks. */
import { Failure } from "../../../base/errors.ts";
import { withoutMark } from "../../../base/saved_text.ts";
import { classExpressionHolds } from "../../../evaluator/conditions.ts";
import { expand, expandAt } from "../../../evaluator/expansion.ts";
import { newFrame } from "../../../evaluator/frames.ts";
import { iterablesAmong, Iteration } from "../../../evaluator/iteration.ts";
import { collectReferences } from "../../../evaluator/outline.ts";
import { Lines } from "../../../../wasm-core/lines.ts";
import type { CheckContext } from "../../../evaluator/promise_type.ts";
import { insertionReport } from "../../edit_line/insert_lines.ts";
import type { LineFile } from "../../edit_line/line_file.ts";
import type { FileJob } from "../job.ts";
import { lostValue, tellsOfEdits } from "./edited_file.ts";
import { readSource } from "./templates.ts";

/** A line, or a block of lines, which is repeated for each item of the lists that it mentions. */
interface Passage {
  readonly text: string;
  readonly line: number;
}

function* passagesOf(
  template: string,
  path: string,
  holds: (expression: string) => boolean,
): Generator<Passage> {
  const fault = (line: number, cause: string) =>
    new Failure(`Template file '${path}' ${cause}, near line ${line}`);
  let isShown = true;
  // A guard inside a block ends with it.
  let block: { lines: string[]; line: number; isShown: boolean } | undefined;
  let line = 0;
  for (const text of template === "" ? [] : template.replace(/\n$/, "").split("\n")) {
    line++;
    if (!withoutMark(text).startsWith("[%CFEngine")) {
      if (block?.isShown) block.lines.push(text);
      else if (!block && isShown) yield { text, line };
      continue;
    }
    const [, word, closer] = text.split(/[ \t\r]+/);
    if (closer !== "%]") throw fault(line, `has a syntax error, missing close "%]"`);
    if (word.endsWith("::")) {
      if (block) block.isShown = holds(word.slice(0, -2));
      else isShown = holds(word.slice(0, -2));
    } else if (word === "BEGIN") {
      if (block) throw fault(line, "contains nested blocks which are not allowed");
      block = { lines: [], line, isShown: true };
    } else if (word === "END" && block) {
      // As in 3.21, empty lines at the end of a block are dropped.
      while (block.lines.at(-1) === "") block.lines.pop();
      if (isShown) yield { text: block.lines.join("\n"), line: block.line };
      block = undefined;
    } else {throw fault(
        line,
        word === "END" ? "has an END without a BEGIN" : `has the unknown directive '${word}'`,
      );}
  }
  if (block) throw fault(block.line, "has a BEGIN without an END");
}

function expansionsOf(context: CheckContext, { text, line }: Passage, path: string): string[] {
  if (!text.includes("$")) return [text];
  const references = collectReferences({ kind: "scalar", form: "quoted", text, start: 0, end: 0 });
  const expansions: string[] = [];
  const place = `line ${line} of template '${path}'`;
  const iteration = new Iteration(
    context,
    iterablesAmong(references),
    context.frame.promise ?? { bindings: undefined },
  );
  iteration.run(() => {
    expansions.push(expandAt(context, text, place));
    return true;
  });
  if (iteration.missing !== undefined) context.gaps.missing(iteration.missing, place);
  // 3.21 makes a promise of each expansion, and keeps no promise twice.
  return [...new Set(expansions)];
}

/** A template sees the calling bundle's classes, but a bare `${name}`, as in a shell script, is not its variable. */
function expandedTexts({ context }: FileJob, template: string, path: string): string[] {
  const { file, bundle, promise: outer } = context.frame;
  const frame = newFrame(context.variables.anonymousScope(context.namespace), file, bundle);
  frame.promise = outer &&
    { ...outer, bindings: undefined, lateValues: undefined, promiser: undefined, awaits: undefined };
  const holds = (expression: string) => classExpressionHolds(context, expand(context, expression));
  return context.inFrame(
    frame,
    true,
    () => [...passagesOf(template, path, holds)].flatMap((passage) => expansionsOf(context, passage, path)),
  );
}

/** Fills the emptied `file`. */
export function expandTemplate(job: FileJob, path: string, file: LineFile): void {
  const template = readSource(
    job.files,
    path,
    `Unable to open template file '${path}' to make '${file.path}'`,
  );
  const texts = expandedTexts(job, template, path);
  if (texts.length === 0) return;
  const whole = texts.join("\n"), lost = job.context.gaps.lostIn(whole);
  if (lost !== undefined) file.missingInput = lostValue(lost);
  using source = Lines.ofText(whole);
  file.lines.planAllLines(source, 0).commit();
  if (!tellsOfEdits(job.context)) return;
  for (const text of texts) {
    const reports = text.split("\n").map((line) => insertionReport(line, file.path, "after"));
    for (const message of [...reports, `insert_lines promise '${text}' repaired`]) {
      file.untold.push({ level: "info", message });
    }
  }
}
