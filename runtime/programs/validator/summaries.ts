/** A policy summed up for readers, as text and as a page. */
import { toBytes } from "../../base/bytes.ts";
import { dirname, joinPath } from "../../base/paths.ts";
import type { Run } from "../../evaluator/run.ts";
import { displayName } from "../../language/policy.ts";
import { lineOfPromise } from "../../language/positions.ts";
import { type Assignment, type Body, type Bundle, expressionText } from "../../language/syntax_tree.ts";
import { valueText } from "../../language/values.ts";
import { escapeMarkup } from "../../output/markup.ts";

interface Table {
  readonly title: string;
  readonly columns: readonly string[];
  readonly rows: readonly (readonly string[])[];
}

const STYLE =
  "body{font:15px/1.45 system-ui,sans-serif;margin:2rem auto;max-width:72rem;padding:0 1rem;color:#1c2430}" +
  "h2{font-size:1.05rem;margin:2rem 0 .4rem}table{border-collapse:collapse;width:100%}" +
  "th,td{text-align:left;vertical-align:top;padding:.3rem .6rem;border-bottom:1px solid #dde2e8}" +
  "th{background:#f1f4f7}td{font-family:ui-monospace,monospace;font-size:13px;white-space:pre-wrap;overflow-wrap:anywhere}";

function titleOf(block: Bundle | Body): string {
  const parameters = block.parameters.length > 0 ? `(${block.parameters.join(", ")})` : "";
  return `${block.kind} ${block.type.text} ${displayName(block)}${parameters} in ${block.file.path}`;
}

function assignmentText({ name, value }: Assignment): string {
  return `${name.text} => ${
    value.kind === "scalar" && value.form === "word" ? value.text : expressionText(value)
  }`;
}

function tablesOf({ policy, variables }: Run): Table[] {
  const ofBundles = policy.bundles.map((bundle) => ({
    title: titleOf(bundle),
    columns: ["Line", "Type", "Class", "Promiser", "Attributes"],
    rows: bundle.sections.flatMap(({ type, promises }) =>
      promises.map((promise) => [
        String(lineOfPromise(promise)),
        type.text,
        promise.guard?.text ?? "any",
        promise.promiser.text,
        promise.assignments.map(assignmentText).join(", "),
      ])
    ),
  }));
  const ofBodies = policy.bodies.map((body) => ({
    title: titleOf(body),
    columns: ["Class", "Attribute"],
    rows: body.assignments.map((assignment) => [assignment.guard?.text ?? "any", assignmentText(assignment)]),
  }));
  const known = [...variables.all()].filter(([, { tags }]) => tags.includes("source=promise"));
  const rows = known.map(([name, { type, value }]) => [name, type, valueText(value).trim()]);
  return [...ofBundles, ...ofBodies, {
    title: "Variables known before the run",
    columns: ["Name", "Type", "Value"],
    rows,
  }];
}

function asText(tables: readonly Table[]): string {
  return tables.map(({ title, rows }) =>
    [title, ...rows.map((row) => `  ${row.join("  ").trimEnd()}`), ""].join("\n")
  ).join("\n");
}

function asHtml(title: string, tables: readonly Table[]): string {
  const row = (tag: string, cells: readonly string[]) =>
    `<tr>${cells.map((cell) => `<${tag}>${escapeMarkup(cell)}</${tag}>`).join("")}</tr>\n`;
  const sections = tables.map((table) =>
    `<h2>${escapeMarkup(table.title)}</h2>\n<table>\n${row("th", table.columns)}${
      table.rows.map((cells) => row("td", cells)).join("")
    }</table>\n`
  );
  return `<!doctype html>\n<html lang="en">\n<meta charset="utf-8">\n<title>${
    escapeMarkup(title)
  }</title>\n<style>${STYLE}</style>\n` +
    `<h1>${escapeMarkup(title)}</h1>\n${sections.join("")}</html>\n`;
}

/** Writes FILE.txt, FILE.html and promise_output_common.html beside the entry file. */
export function writeSummaries(context: Run, entry: string): void {
  const tables = tablesOf(context);
  const html = asHtml(`Promises of ${entry}`, tables);
  const summaries = {
    [`${entry}.txt`]: asText(tables),
    [`${entry}.html`]: html,
    [joinPath(dirname(entry), "promise_output_common.html")]: html,
  };
  for (const [path, text] of Object.entries(summaries)) {
    context.realHost.files.writeFile(path, toBytes(text), 0o600);
    context.log.info(`Summarizing promises to ${path}`);
  }
}
