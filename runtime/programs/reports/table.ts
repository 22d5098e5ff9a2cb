/** A tabular report, and its four formats. */
import { type Content, type Markup, markup } from "../../output/html.ts";
import { badge, counted, queryAddress, renderPage, type Tone } from "../../output/page.ts";
import { readable, readableLine } from "../../base/readable.ts";
import type { ReportSettings } from "./reporter.ts";
import { dateAndTime } from "./wording.ts";

export type Cell = string | number | null | undefined;
export type Format = NonNullable<ReportSettings["report_output"]>;

export interface Column {
  /** Its name in JSON. */
  readonly key: string;
  readonly title: string;
  /** Its element in XML. */
  readonly tag: string;
  /** A "name" links to the query engine, "prose" may be long, and a "time" is in seconds since the epoch. */
  readonly kind: "word" | "name" | "prose" | "verdict" | "number" | "time";
  readonly decimals?: number;
}

export interface Table {
  readonly title: string;
  readonly columns: readonly Column[];
  readonly rows: readonly (readonly Cell[])[];
}

export const EXTENSIONS: Readonly<Record<Format, string>> = {
  text: "txt",
  html: "html",
  xml: "xml",
  json: "json",
};

const TONES: Readonly<Record<string, Tone>> = {
  kept: "good",
  ok: "good",
  repaired: "note",
  warned: "warn",
  drifting: "warn",
  failed: "bad",
  denied: "bad",
  "timed-out": "bad",
  failing: "bad",
};
/** One long name must not push all the other rows apart. */
const WIDEST_PADDING = 60;

export function column(
  key: string,
  title: string,
  tag: string,
  kind: Column["kind"],
  decimals?: number,
): Column {
  return { key, title, tag, kind, decimals };
}

function textOf(cell: Cell, { kind, decimals }: Column): string {
  if (typeof cell !== "number") return cell ?? "";
  return kind === "time" ? dateAndTime(cell) : cell.toFixed(decimals);
}

export function tableText({ columns, rows }: Table): string {
  const heading = columns.map(({ title }, i) => i === 0 ? `# ${title}` : title);
  const lines = [
    heading,
    ...rows.map((row) => row.map((cell, i) => readableLine(textOf(cell, columns[i])) || "-")),
  ];
  const widths = columns.map((_, i) =>
    Math.min(WIDEST_PADDING, lines.reduce((most, line) => Math.max(most, line[i].length), 0))
  );
  const padded = (text: string, i: number) =>
    i > 0 && columns[i].kind === "number" ? text.padStart(widths[i]) : text.padEnd(widths[i]);
  return lines.map((line) => `${line.map(padded).join("  ").replace(/ +$/, "")}\n`).join("");
}

export function tableXml({ columns, rows }: Table): string {
  const element = (cell: Cell, i: number) =>
    markup`<${columns[i].tag}>${textOf(cell, columns[i])}</${columns[i].tag}>`;
  const entries = rows.map((row) => markup`<entry>${row.map(element)}</entry>\n`);
  return markup`<?xml version="1.0" encoding="UTF-8"?>\n<output>\n${entries}</output>\n`.source;
}

export function tableJson({ columns, rows }: Table): string {
  const field = (
    cell: Cell,
    i: number,
  ) => [columns[i].key, typeof cell === "string" ? readable(cell) : cell ?? null];
  return `[${rows.map((row) => `\n${JSON.stringify(Object.fromEntries(row.map(field)))}`).join(",")}\n]\n`;
}

function cellContent(cell: Cell, column: Column, engine: string | undefined): Content {
  const text = textOf(cell, column);
  if (column.kind === "verdict") return badge(text, Object.hasOwn(TONES, text) ? TONES[text] : "plain");
  return column.kind === "name" && engine !== undefined
    ? markup`<a href="${queryAddress(engine, text)}">${text}</a>`
    : text;
}

export function tableMarkup({ columns, rows }: Table, { query_engine }: ReportSettings): Markup {
  const styles = columns.map(({ kind }) =>
    kind === "number"
      ? markup` class="number"`
      : (kind === "name" || kind === "prose") && markup` class="wraps"`
  );
  const heading = columns.map(({ title }, i) => markup`<th${styles[i]}>${title}</th>`);
  const cell = (value: Cell, i: number) =>
    markup`<td${styles[i]}>${cellContent(value, columns[i], query_engine)}</td>`;
  return markup`<div class="card sheet"><table>
<thead><tr>${heading}</tr></thead>
<tbody>
${rows.map((row) => markup`<tr>${row.map(cell)}</tr>\n`)}</tbody>
</table></div>\n`;
}

/** `about` says whose report it is and when it was made. */
export function formatTable(table: Table, about: string, settings: ReportSettings): string {
  const { report_output: format = "text" } = settings;
  if (format !== "html") return { text: tableText, xml: tableXml, json: tableJson }[format](table);
  const subtitle = `${about}; ${counted(table.rows.length, "entry", "entries")}`;
  return renderPage({ title: table.title, subtitle, body: tableMarkup(table, settings) }, settings);
}
