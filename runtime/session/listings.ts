/** The tables of `--show-vars` and `--show-classes`, in 3.21's columns. */
import { compileRegex } from "../../wasm-core/regex.ts";
import type { Context } from "../evaluator/context.ts";
import { valueText } from "../language/values.ts";
import { HIDDEN } from "../output/secrets.ts";

function printTable(
  context: Context,
  widths: readonly number[],
  heading: readonly string[],
  rows: string[][],
  pattern: string,
): void {
  const regex = pattern === "" ? undefined : compileRegex(pattern);
  const line = (cells: readonly string[]) => cells.map((cell, i) => cell.padEnd(widths[i])).join(" ");
  const lines = (regex ? rows.filter((cells) => regex.test(cells[0])) : rows).map(line).sort();
  context.log.print([line(heading), ...lines].join("\n"));
}

export function printVariables(context: Context, pattern: string): void {
  const rows = context.variables.all().map(([name, { value, tags, comment, isSensitive }]) => {
    const text = isSensitive
      ? HIDDEN
      : typeof value === "string"
      ? value.replaceAll('"', '\\"')
      : valueText(value);
    return [name, /[^ -~]/.test(text) ? "<non-printable>" : text, tags.join(","), comment ?? ""];
  });
  printTable(
    context,
    [40, 60, 40, 40],
    ["Variable name", "Variable value", "Meta tags", "Comment"],
    rows,
    pattern,
  );
}

export function printClasses(context: Context, pattern: string): void {
  const rows = [...context.classes.globalClasses()].map((
    { key, tags, comment },
  ) => [key, tags.join(","), comment ?? ""]);
  printTable(context, [60, 40, 40], ["Class name", "Meta tags", "Comment"], rows, pattern);
}
