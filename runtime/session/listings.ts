/** The tables of `--show-vars` and `--show-classes`, in 3.21's columns. */
import { compileRegex } from "../../wasm-core/regex.ts";
import type { Evaluation } from "../evaluator/evaluation.ts";
import type { Variable } from "../evaluator/variables.ts";
import { valueText } from "../language/values.ts";
import { HIDDEN } from "../output/redactor.ts";

function printTable(context: Evaluation, heading: string, lines: string[]): void {
  context.log.print([heading].concat(lines.sort()).join("\n"));
}

function nameFilter(pattern: string): (name: string) => boolean {
  const regex = pattern === "" ? undefined : compileRegex(pattern);
  return (name) => regex?.test(name) ?? true;
}

function variableLine(name: string, value: string, tags: string, comment: string): string {
  return `${name.padEnd(40)} ${value.padEnd(60)} ${tags.padEnd(40)} ${comment.padEnd(40)}`;
}

function shownValue({ value, isSensitive }: Variable): string {
  if (isSensitive) return HIDDEN;
  const text = typeof value === "string" ? value.replaceAll('"', '\\"') : valueText(value);
  return /[^ -~]/.test(text) ? "<non-printable>" : text;
}

export function printVariables(context: Evaluation, pattern: string): void {
  const lines = context.variables.all("", nameFilter(pattern)).map(([name, variable]) =>
    variableLine(name, shownValue(variable), variable.tags.join(","), variable.comment ?? "")
  );
  printTable(context, variableLine("Variable name", "Variable value", "Meta tags", "Comment"), lines);
}

function classLine(name: string, tags: string, comment: string): string {
  return `${name.padEnd(60)} ${tags.padEnd(40)} ${comment.padEnd(40)}`;
}

export function printClasses(context: Evaluation, pattern: string): void {
  const isWanted = nameFilter(pattern);
  const lines = [...context.classes.globalClasses()].filter(({ key }) => isWanted(key))
    .map(({ key, tags, comment }) => classLine(key, tags.join(","), comment ?? ""));
  printTable(context, classLine("Class name", "Meta tags", "Comment"), lines);
}
