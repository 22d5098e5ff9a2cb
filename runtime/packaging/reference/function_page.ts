import type { FunctionDefinition } from "../../evaluator/function_definition.ts";
import type { Parameter } from "../../language/vocabulary.ts";
import { type Blocks, code, fenced, prose, table } from "./markdown.ts";
import { sinceNote, typeName, valuesOf } from "./values.ts";

type NamedFunction = readonly [name: string, definition: FunctionDefinition];

function argumentRow(place: string, parameter: Parameter): string[] {
  const takes = parameter.collects ? "collection" : valuesOf(parameter);
  return [
    parameter.optional ? `${place}, optional` : place,
    takes,
    `${parameter.doc} ${sinceNote(parameter.since) ?? ""}`.trimEnd(),
  ];
}

function resultText(result: boolean | string | readonly string[]): string {
  if (typeof result === "boolean") return String(result);
  if (typeof result === "string") return `"${result.replaceAll("\n", "\\n").replaceAll("\t", "\\t")}"`;
  return result.length === 0 ? "{}" : `{ ${result.map(resultText).join(", ")} }`;
}

function functionSection([name, definition]: NamedFunction): Blocks {
  const { doc, params, rest, returns, effects, cached, deprecated, examples = [] } = definition;
  const notes = [
    `Gives: ${returns === "context" ? "true or false" : typeName(returns)}.`,
    effects === "runs-command" && "It acts outside the agent, as by running a command.",
    cached && "Its result is kept for the run.",
    deprecated && "Deprecated.",
    sinceNote(definition.since),
  ];
  const rows = params.map((parameter, index) => argumentRow(String(index + 1), parameter));
  const calls = examples.map(([call, result]) => `${call}  # ${resultText(result)}`);
  return [
    `## ${name}`,
    prose(doc),
    notes.filter(Boolean).join(" "),
    ...table(["Argument", "Takes", "Meaning"], rest ? [...rows, argumentRow("further", rest)] : rows),
    ...calls.length > 0 ? [fenced("cf3 fragment", calls.join("\n"))] : [],
  ];
}

export function functionPage(functions: Iterable<NamedFunction>): Blocks {
  const sorted = [...functions].sort(([a], [b]) => a < b ? -1 : 1);
  const index = [...Map.groupBy(sorted, ([, { category }]) => category)].map(([category, members]) => [
    category,
    members.map(([name]) => `[${code(name)}](#${name})`).join(", "),
  ]);
  return [
    "# Functions",
    "A collection is a list, classic array or container. It is given by name, as `@(name)`, as JSON in a " +
    "string, or by another function. Each example is shown with its result, which the tests check.",
    ...table(["Category", "Functions"], index),
    ...sorted.flatMap(functionSection),
  ];
}
