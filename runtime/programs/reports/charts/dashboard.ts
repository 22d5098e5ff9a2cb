/** One self-contained page with the host's promises and observations. */
import { SLOTS_PER_DAY, SLOTS_PER_WEEK } from "../../monitor/week.ts";
import { type Content, markup } from "../../../output/html.ts";
import { renderPage, tiles } from "../../../output/page.ts";
import { type Anomaly, listAnomalies } from "../../../state/observations.ts";
import { currentRuns, listRuns, type Run } from "../../../state/runs.ts";
import type { Reporter } from "../reporter.ts";
import { type History, RECENT_SLOTS, startOfLast, sum } from "../series.ts";
import { type Cell, column, tableMarkup } from "../table.ts";
import { dateAndTime, roughly, spanOf } from "../wording.ts";
import { OBSERVABLE_STYLE, observableChart } from "./observable_chart.ts";
import { Period, PLOT_STYLE } from "./plot.ts";
import { RUNS_STYLE, runsChart } from "./runs_chart.ts";

const PERIODS = new Map([[RECENT_SLOTS, "four hours"], [SLOTS_PER_DAY, "day"], [SLOTS_PER_WEEK, "week"]]);

const STYLE = `${PLOT_STYLE}${OBSERVABLE_STYLE}${RUNS_STYLE}
.heading{display:flex;flex-wrap:wrap;justify-content:space-between;gap:0 1rem}.heading code{font-size:.82rem}
.legend{margin:-.4rem 0 .9rem}.legend span{margin-right:1.2rem;white-space:nowrap}
.legend i{display:inline-block;width:1.1rem;height:2px;margin-right:.4rem;vertical-align:middle;background:var(--note)}
.steady{columns:13rem;column-gap:2.5rem;font-size:.88rem}.steady div{display:flex;justify-content:space-between}
`;

const TROUBLE_COLUMNS = [
  column("outcome", "Outcome", "q", "verdict"),
  column("promise", "Promise", "event", "name"),
  column("message", "Message", "ref", "prose"),
  column("place", "Place", "filename", "prose"),
];

function troublesOf({ status, policy, promises }: Run): Cell[][] {
  const rows = promises.map((
    { outcome, type, promiser, message, file, line },
  ) => [outcome, `${type}: ${promiser}`, message, `${file}:${line}`]);
  const cause = status === "invalid" ? "The policy failed validation" : "The run was aborted";
  return status === "completed" ? rows : [["failed", "(the whole run)", cause, policy], ...rows];
}

function summary(current: readonly Run[], anomalies: readonly Anomaly[], now: number): Content {
  const total = (count: (run: Run) => number) => sum(current.map(count));
  const [repaired, notKept] = [total((run) => run.repaired), total((run) => run.failed + run.warned)];
  const lastRun = Math.max(...current.map(({ startedAt }) => startedAt));
  const [age, unit] = spanOf(now - lastRun).split(" ");
  return current.length > 0 && tiles([
    ["promises kept", total((run) => run.kept), "good"],
    ["repaired", repaired, repaired > 0 ? "note" : "plain"],
    ["not kept", notKept, notKept > 0 ? "bad" : "plain"],
    [`${unit} since the last run`, age, "plain"],
    ["anomalies", anomalies.length, anomalies.length > 0 ? "warn" : "plain"],
  ]);
}

function promisesSection(runs: readonly Run[], period: Period, { settings }: Reporter): Content {
  if (runs.length === 0) {
    return markup`<h2>Promises</h2><p class="card soft">cf-agent has not run in this time.</p>\n`;
  }
  const troubles = {
    title: "Repairs and failures of the last run",
    columns: TROUBLE_COLUMNS,
    rows: currentRuns(runs).flatMap(troublesOf),
  };
  return [
    markup`<h2>Promises in each run</h2>${runsChart(runs, period)}`,
    troubles.rows.length > 0 && markup`<h2>${troubles.title}</h2>${tableMarkup(troubles, settings)}`,
  ];
}

function isSteady({ slots, value }: History): boolean {
  return slots.every((record) => !record || record.value === value && record.variance < 1e-9);
}

function legend({ settings: { error_bars = true } }: Reporter): Content {
  return markup`<p class="legend soft"><span><i style="background:var(--text)"></i>observed</span> <span><i></i>expected</span>
${error_bars && markup`<span><i style="height:.7rem;opacity:.2"></i>one standard deviation</span>`}
<span><i style="width:.5rem;height:.5rem;border-radius:50%;background:var(--bad)"></i>anomaly</span></p>\n`;
}

function observationsSection(
  histories: readonly History[],
  anomalies: readonly Anomaly[],
  period: Period,
  reporter: Reporter,
): Content {
  if (histories.length === 0) {
    return markup`<h2>Observations</h2><p class="card soft">cf-monitord has not sampled this host yet.</p>\n`;
  }
  // A young monitor has seen nothing move yet, so only what is zero is left out of its charts.
  const isListed = (history: History) =>
    isSteady(history) && (history.value === 0 || history.memory.samples > RECENT_SLOTS);
  const charts = histories.filter((history) => !isListed(history)).map((history) =>
    observableChart(history, anomalies.filter(({ name }) => name === history.name), period, reporter)
  );
  const steady = histories.filter(isListed).map(({ name, description, value }) =>
    markup`<div title="${description}"><code>${name}</code><span class="soft">${
      roughly(value)
    }</span></div>\n`
  );
  return [
    markup`<h2>Observations</h2>${legend(reporter)}<div class="grid">${charts}</div>\n`,
    steady.length > 0 && markup`<h2>Steady</h2><div class="card steady">${steady}</div>\n`,
  ];
}

/** The week, or less while there is less to show. */
function fittingSlots(histories: readonly History[], runs: readonly Run[], now: number): number {
  const fits = (start: number) =>
    runs.every(({ startedAt }) => startedAt >= start) &&
    histories.every(({ slots }) => slots.every((record) => !record || record.seenAt >= start));
  return [...PERIODS.keys()].find((slots) => fits(startOfLast(slots, now))) ?? SLOTS_PER_WEEK;
}

/** Tells a page of ours from one that a site has written. */
export const NAVIGATION_ID = "troth-reports";

function navigation(pages: readonly string[]): Content {
  const links = pages.map((stem) =>
    markup`<span><a href="${stem}.html">${stem.replace("_", " ")}</a></span> `
  );
  return links.length > 0 && markup`<nav class="legend" id="${NAVIGATION_ID}">${links}</nav>\n`;
}

/** `pages` are the stems of the reports to link to. */
export function dashboardPage(
  histories: readonly History[],
  reporter: Reporter,
  { slots, pages = [] }: { slots?: number; pages?: readonly string[] },
): string {
  const { state, now, hostName, settings } = reporter;
  const weeksRuns = listRuns(state, startOfLast(SLOTS_PER_WEEK, now));
  const period = new Period(slots ?? fittingSlots(histories, weeksRuns, now), now);
  const isWithin = (time: number) => time >= period.start && time <= now;
  const runs = weeksRuns.filter(({ startedAt }) => isWithin(startedAt));
  const anomalies = listAnomalies(state, now).filter(({ at }) => isWithin(at));
  const body = [
    navigation(pages),
    summary(currentRuns(runs), anomalies, now),
    promisesSection(runs, period, reporter),
    observationsSection(histories, anomalies, period, reporter),
  ];
  const subtitle = `The last ${PERIODS.get(period.slots)}, up to ${dateAndTime(now)}`;
  return renderPage({ title: hostName, subtitle, body, style: STYLE }, settings);
}
