/** The agent's runs. Each outcome has a lane of its own, or one failure would vanish beside hundreds kept. */
import { type Markup, markup } from "../../../output/html.ts";
import type { Tone } from "../../../output/page.ts";
import type { Run } from "../../../state/runs.ts";
import { dateAndTime } from "../wording.ts";
import { type Period, plot, Scale, WIDTH } from "./plot.ts";

const HEIGHT = 44;
const MOST_BARS = 168;

export const RUNS_STYLE =
  `.bar{fill:var(--tone);opacity:.8}.bar:hover{opacity:1}.lane h3{color:var(--tone)}.lane+.lane{margin-top:.4rem}`;

const LANES: readonly (readonly [title: string, tone: Tone, count: (run: Run) => number])[] = [
  ["Kept", "good", (run) => run.kept],
  ["Repaired", "note", (run) => run.repaired],
  ["Failed or only warned of", "bad", (run) => run.failed + run.warned + Number(run.status !== "completed")],
];

/** Where several runs share a bar, it shows the highest count. */
export function runsChart(runs: readonly Run[], period: Period): Markup {
  const bars = period.slots / Math.ceil(period.slots / MOST_BARS);
  const width = WIDTH / bars;
  const groups = [...Map.groupBy(runs, ({ startedAt }) => Math.floor(period.shareOf(startedAt) * bars))];
  const lanes = LANES.map(([title, tone, count]) => {
    const peaks = groups.map(([bar, group]) => ({
      bar,
      run: group.reduce((a, b) => count(b) > count(a) ? b : a),
    }));
    const scale = new Scale(0, Math.max(1, ...peaks.map(({ run }) => count(run))), HEIGHT, 1);
    const shapes = peaks.filter(({ run }) => count(run) > 0).map(({ bar, run }) => {
      const height = Math.max(2, HEIGHT - scale.y(count(run)));
      const [x, y, w, h] = [bar * width, HEIGHT - height, width * 0.8, height].map((size) => size.toFixed(1));
      const tip = `${dateAndTime(run.startedAt)}: ${count(run)}`;
      return markup`<rect class="bar" x="${x}" y="${y}" width="${w}" height="${h}"><title>${tip}</title></rect>`;
    });
    return markup`<div class="lane ${tone}"><h3>${title}</h3>${
      plot(period, scale, { label: `Promises in each run: ${title}`, shapes })
    }</div>\n`;
  });
  return markup`<div class="card">${lanes}</div>\n`;
}
