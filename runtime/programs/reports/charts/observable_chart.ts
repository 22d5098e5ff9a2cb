/** One observable: what was seen, what is expected, and the anomalies. */
import { type Markup, markup } from "../../../output/html.ts";
import { badge, counted } from "../../../output/page.ts";
import type { Anomaly } from "../../../state/observations.ts";
import type { Reporter } from "../reporter.ts";
import { coarsened, type History, type Point, recentSeries, type Series } from "../series.ts";
import { dateAndTime, roughly } from "../wording.ts";
import { percent, type Period, plot, Scale, WIDTH } from "./plot.ts";

const HEIGHT = 120;
const MOST_POINTS = 336;

export const OBSERVABLE_STYLE = `
.band{fill:var(--note);stroke:var(--note);opacity:.17}.mean{fill:none;stroke:var(--note);stroke-width:1.2}
.value{fill:none;stroke:var(--text);stroke-width:1.3}.lone{stroke-width:5}
.anomaly{fill:var(--bad);stroke:var(--card);stroke-width:1.2}
`;

interface Placed extends Point {
  readonly x: number;
}

/** The unbroken stretches of points that pass the test, so that a gap in the data is a gap in the line. */
function stretches(series: Series, test: (point: Point) => boolean = () => true): Placed[][] {
  const all: Placed[][] = [[]];
  series.forEach((point, i) => {
    if (point && test(point)) {
      all[all.length - 1].push({ ...point, x: Math.round(WIDTH * (i + 0.5) / series.length) });
    } else all.push([]);
  });
  return all.filter((stretch) => stretch.length > 0);
}

function shapesOf(series: Series, scale: Scale, hasBand: boolean): Markup {
  const trace = (points: readonly Placed[], read: (point: Point) => number) =>
    points.map((point) => `${point.x} ${scale.y(read(point))}`).join(" ");
  const line = (all: readonly Placed[][], read: (point: Point) => number) =>
    all.map((points) => `M${trace(points, read)}h0`).join("");
  const learned = stretches(series);
  const seen = stretches(series, ({ value }) => value !== undefined);
  const band = learned.map((points) =>
    `M${trace(points, ({ mean, sigma }) => mean + sigma)} ${trace(points.toReversed(), lowerEdge)}z`
  );
  const valueOf = ({ value = 0 }: Point) => value;
  return markup`${hasBand && markup`<path class="band" d="${band}"/>`}
<path class="mean" d="${line(learned, ({ mean }) => mean)}"/>
<path class="value" d="${line(seen, valueOf)}"/>
<path class="value lone" d="${line(seen.filter(({ length }) => length === 1), valueOf)}"/>`;
}

/** A count cannot fall below zero, so neither does its band. */
function lowerEdge({ mean, sigma }: Point): number {
  return mean < 0 ? mean - sigma : Math.max(0, mean - sigma);
}

function scaleOf(series: Series, anomalies: readonly Anomaly[], fitsData: boolean): Scale {
  const values = [
    ...series.flatMap((point) =>
      point ? [lowerEdge(point), point.mean + point.sigma, point.value ?? point.mean] : []
    ),
    ...anomalies.map(({ value }) => value),
  ];
  if (!fitsData || values.length === 0) values.push(0);
  return new Scale(Math.min(...values), Math.max(...values), HEIGHT);
}

export function observableChart(
  history: History,
  anomalies: readonly Anomaly[],
  period: Period,
  { settings }: Reporter,
): Markup {
  const { name, description, units, value } = history;
  const series = coarsened(
    recentSeries(history, period.slots, period.now, settings),
    Math.ceil(period.slots / MOST_POINTS),
  );
  const scale = scaleOf(series, anomalies, settings.auto_scaling ?? true);
  const marks = anomalies.map(({ at, value, expected }) =>
    markup`<circle class="anomaly" cx="${percent(period.shareOf(at))}" cy="${
      scale.y(value)
    }" r="3.5"><title>${dateAndTime(at)}: ${roughly(value)}, where ${
      roughly(expected)
    } was expected</title></circle>`
  );
  const shapes = shapesOf(series, scale, settings.error_bars ?? true);
  return markup`<section class="card" id="${name}"><div class="heading">
<h3>${description} <code class="soft">${name}</code> ${
    anomalies.length > 0 && badge(counted(anomalies.length, "anomaly", "anomalies"), "bad")
  }</h3>
<span><b>${roughly(value)}</b> <span class="soft">${units}</span></span></div>
${plot(period, scale, { label: `Chart of ${name}`, shapes, marks })}</section>\n`;
}
