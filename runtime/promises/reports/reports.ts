import { onDemand } from "../../base/on_demand.ts";
import { fromBytes, toBytes } from "../../base/bytes.ts";
import type { Changes } from "../../evaluator/change.ts";
import { type CheckContext, definePromiseType } from "../../evaluator/promise_type.ts";
import { absolutePath, body, integer, RANGES, text, textList } from "../../language/kinds.ts";
import { type BodyAttrs, defineBody } from "../../language/schema.ts";
import { valueOf } from "../../language/syntax_tree.ts";
import { HIDDEN } from "../../output/redactor.ts";
import { stateLines } from "./show_state.ts";
import { PEER_REPORT_ATTRIBUTES } from "../../peers/peer_attributes.ts";
import { peerReport } from "../../peers/peer_reports.ts";

const DEFAULT_LINES = 5;

const printfile = defineBody({
  name: "printfile",
  doc: "A file to print after the report.",
  attributes: {
    file_to_print: absolutePath("The file."),
    number_of_lines: integer(
      "How many lines to print from its start, or from its end if negative; 5 by default.",
      { range: RANGES.integer },
    ),
  },
});

function linesOfFile(
  context: CheckContext,
  { file_to_print, number_of_lines = DEFAULT_LINES }: BodyAttrs<typeof printfile>,
): string[] {
  if (file_to_print === undefined) return [];
  const lines = fromBytes(context.host.files.readFile(file_to_print)).split("\n");
  if (lines.at(-1) === "") lines.pop();
  return number_of_lines < 0 ? lines.slice(number_of_lines) : lines.slice(0, number_of_lines);
}

function* emit(
  { log }: CheckContext,
  promiser: string,
  lines: readonly string[],
  file: string | undefined,
): Changes {
  const report = { kind: "report", isReport: true, warning: `Need to repair reports promise: ${promiser}` };
  if (file === undefined) {
    yield { ...report, target: promiser, intent: `report '${promiser}'`, edit: () => log.report(lines) };
    return;
  }
  const bytes = toBytes(lines.map((line) => `${line}\n`).join(""));
  yield {
    ...report,
    target: file,
    intent: `write a report to '${file}'`,
    steps: [{ append: file, bytes, mode: 0o600 }],
  };
}

export const reports = definePromiseType({
  name: "reports",
  doc: "Prints the promiser. A report counts as kept.",
  waitsForVariables: true,
  attributes: {
    printfile: body(printfile),
    showstate: textList(
      "Observables of cf-monitord, such as `www_in`, whose recent peak is printed with the addresses or " +
        "commands behind it.",
    ),
    ...PEER_REPORT_ATTRIBUTES,
    report_to_file: absolutePath("A file to append the report to, in place of standard output."),
    bundle_return_value_index: text(
      "Returns the promiser to the calling methods promise under this index, and prints nothing.",
      { range: RANGES.identifier },
    ),
  },
  onlyDefines: (node) => valueOf(node, "bundle_return_value_index") !== undefined,
  *check(promise, context) {
    const { promiser, attrs } = promise;
    if (attrs.bundle_return_value_index !== undefined) {
      (context.frame.returned ??= new Map()).set(attrs.bundle_return_value_index, promiser);
      return;
    }
    const asksOfPeers = attrs.lastseen !== undefined || attrs.intermittency !== undefined;
    yield* emit(
      context,
      promiser,
      [promiser, ...asksOfPeers ? onDemand(peerReport)(context, attrs) : []],
      attrs.report_to_file,
    );
    if (promise.outcome === "warned") return;
    if (attrs.printfile) {
      const { printfile, printfile: { file_to_print: path }, report_to_file: file } = attrs;
      if (path !== undefined && file !== undefined) promise.drawOn(path);
      const isWithheld = path !== undefined && file === undefined && !promise.mayQuote(path);
      yield* emit(context, promiser, isWithheld ? [HIDDEN] : linesOfFile(context, printfile), file);
    }
    for (const name of attrs.showstate ?? []) {
      yield* emit(context, promiser, onDemand(stateLines)(context.state, name), attrs.report_to_file);
    }
  },
});
