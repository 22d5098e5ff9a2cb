/** The frame and the look of every page that cf-report, cf-graph and cf-know write. */
import { type Content, Markup, markup } from "./html.ts";

/** As the control bodies name them. */
export interface PageSettings {
  readonly query_engine?: string;
  readonly style_sheet?: string;
  readonly html_banner?: string;
}

export interface Page {
  readonly title: string;
  readonly subtitle: Content;
  readonly body: Content;
  /** CSS of this page's own. */
  readonly style?: string;
}

export type Tone = "good" | "note" | "warn" | "bad" | "plain";

const STYLE = `
:root{color-scheme:light dark;--back:#f5f6f8;--card:#fff;--text:#1b2330;--soft:#5d6879;--line:#e1e5eb;
--good:#1d7f53;--note:#2563c9;--warn:#a96400;--bad:#cb2f3b;--plain:#5d6879}
@media(prefers-color-scheme:dark){:root{--back:#11151c;--card:#1a202a;--text:#e5e9f0;--soft:#98a3b5;--line:#2c3542;
--good:#4cc38a;--note:#6ea8ff;--warn:#f0b04f;--bad:#ff707a;--plain:#98a3b5}}
*{box-sizing:border-box}
body{margin:0 auto;max-width:82rem;padding:2rem 1.25rem 4rem;background:var(--back);color:var(--text);
font:15px/1.5 system-ui,sans-serif;overflow-wrap:break-word}
h1{margin:0;font-size:1.75rem;letter-spacing:-.02em}h2{margin:2.25rem 0 .75rem;font-size:1.15rem}
h3{margin:0;font-size:1rem}header{margin-bottom:1.5rem}p{margin:.25rem 0}
a{color:var(--note);text-decoration:none}a:hover{text-decoration:underline}
.soft{color:var(--soft);font-weight:400}
.card{min-width:0;padding:1rem 1.15rem;background:var(--card);border:1px solid var(--line);border-radius:10px}
.grid{display:grid;gap:1rem;grid-template-columns:repeat(auto-fill,minmax(min(100%,30rem),1fr))}
.tiles{display:grid;gap:1rem;margin-bottom:1rem;grid-template-columns:repeat(auto-fit,minmax(9rem,1fr))}
.tiles b{display:block;font-size:1.7rem;line-height:1.25;color:var(--tone)}
.good{--tone:var(--good)}.note{--tone:var(--note)}.warn{--tone:var(--warn)}.bad{--tone:var(--bad)}.plain{--tone:var(--plain)}
.badge{display:inline-block;padding:0 .55rem;border-radius:1rem;font-size:.82rem;font-weight:600;white-space:nowrap;
color:var(--tone);background:color-mix(in srgb,var(--tone) 12%,transparent)}
.sheet{padding:0;overflow-x:auto}
table{width:100%;border-collapse:collapse;font-size:.9rem;font-variant-numeric:tabular-nums}
th,td{padding:.5rem .85rem;text-align:left;vertical-align:top}
th{font-size:.78rem;color:var(--soft);white-space:nowrap}td{border-top:1px solid var(--line);white-space:nowrap}
td.wraps{min-width:11rem;white-space:pre-wrap;overflow-wrap:anywhere}.number{text-align:right}
`;

export function renderPage({ title, subtitle, body, style = "" }: Page, settings: PageSettings): string {
  const { style_sheet, html_banner = "" } = settings;
  return markup`<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}</title>
<style>${new Markup(STYLE + style)}</style>
${style_sheet !== undefined && markup`<link rel="stylesheet" href="${style_sheet}">\n`}</head>
<body>
${new Markup(html_banner)}
<header><h1>${title}</h1><p class="soft">${subtitle}</p></header>
<main>
${body}
</main>
</body>
</html>
`.source;
}

export function badge(text: Content, tone: Tone): Markup {
  return markup`<span class="badge ${tone}">${text}</span>`;
}

/** A row of large figures. */
export function tiles(figures: readonly (readonly [label: string, figure: Content, tone: Tone])[]): Markup {
  const each = figures.map(([label, figure, tone]) =>
    markup`<div class="card ${tone}"><b>${figure}</b><span class="soft">${label}</span></div>`
  );
  return markup`<div class="tiles">${each}</div>\n`;
}

/** The address at which the query engine tells about `name`. */
export function queryAddress(engine: string, name: string): string {
  const encoded = name.replace(
    /[^\w.:~-]/g,
    (byte) => `%${byte.charCodeAt(0).toString(16).padStart(2, "0").toUpperCase()}`,
  );
  return `${engine}${engine.includes("?") ? "&" : "?"}next=${encoded}`;
}

export function counted(count: number, noun: string, plural = `${noun}s`): string {
  return `${count} ${count === 1 ? noun : plural}`;
}
