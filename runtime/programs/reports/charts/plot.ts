/** A chart's frame in SVG. It takes its container's width while its text keeps its size, and needs no script. */
import { dayName, SLOT_SECONDS, slotAt, SLOTS_PER_DAY, SLOTS_PER_HOUR } from "../../monitor/week.ts";
import { type Content, type Markup, markup } from "../../../output/html.ts";
import { lastSlots, startOfLast } from "../series.ts";
import { clockTime } from "../wording.ts";

/** The width of the drawing's own coordinates. */
export const WIDTH = 1000;
const AXIS_HEIGHT = 20;

export const PLOT_STYLE = `
.plot{display:block;width:calc(100% - 2.8rem);margin:.9rem 0 0 2.8rem;overflow:visible}.plot svg{overflow:visible}
.plot text{font-size:11px;fill:var(--soft)}.plot line{stroke:var(--line)}
.plot path{vector-effect:non-scaling-stroke;stroke-linejoin:round;stroke-linecap:round}
`;

/** The last `slots` slots up to `now`. */
export class Period {
  readonly start: number;
  readonly ticks: readonly { readonly share: number; readonly label: string }[];

  constructor(readonly slots: number, readonly now: number) {
    this.start = startOfLast(slots, now);
    const every = slots > SLOTS_PER_DAY
      ? SLOTS_PER_DAY
      : slots > 6 * SLOTS_PER_HOUR
      ? 4 * SLOTS_PER_HOUR
      : SLOTS_PER_HOUR;
    const label = (time: number) => every === SLOTS_PER_DAY ? dayName(slotAt(time)) : clockTime(time);
    this.ticks = lastSlots(slots, now).flatMap((slot, i) =>
      slot % every === 0 ? [{ share: i / slots, label: label(this.start + i * SLOT_SECONDS) }] : []
    );
  }

  /** From 0 at its start to 1 at its end. */
  shareOf(time: number): number {
    return (time - this.start) / (this.slots * SLOT_SECONDS);
  }
}

/** Round values that enclose a range, and where a value lies among them. */
export class Scale {
  readonly ticks: readonly number[];

  constructor(low: number, high: number, readonly height: number, steps = 3) {
    const rough = (high - low || Math.abs(high) || 1) / steps;
    const power = 10 ** Math.floor(Math.log10(rough));
    const step = power * ([1, 2, 5].find((factor) => factor * power >= rough) ?? 10);
    const first = Math.floor(low / step);
    const count = Math.max(1, Math.ceil(high / step) - first) + 1;
    this.ticks = Array.from({ length: count }, (_, i) => Number(((first + i) * step).toPrecision(10)));
  }

  /** Pixels from the top. */
  y(value: number): number {
    const [low, high] = [this.ticks[0], this.ticks[this.ticks.length - 1]];
    return Math.round(10 * this.height * (high - value) / (high - low || 1)) / 10;
  }
}

export function percent(share: number): string {
  return `${(100 * share).toFixed(2)}%`;
}

function tickText(value: number): string {
  const [divisor, suffix] = ([[1e9, "G"], [1e6, "M"], [1e3, "k"]] as const)
    .find(([size]) => Math.abs(value) >= 10 * size) ?? [1, ""];
  return `${Number((value / divisor).toPrecision(6))}${suffix}`;
}

export interface Drawing {
  /** For readers who cannot see it. */
  readonly label: string;
  /** Stretched with the width; x runs to `WIDTH`. */
  readonly shapes: Content;
  /** Not stretched; x is a percentage. */
  readonly marks?: Content;
}

export function plot(period: Period, scale: Scale, { label, shapes, marks }: Drawing): Markup {
  const { height } = scale;
  const rows = scale.ticks.map((value) => {
    const y = scale.y(value);
    return markup`<line x2="100%" y1="${y}" y2="${y}"/><text x="-7" y="${y + 4}" text-anchor="end">${
      tickText(value)
    }</text>`;
  });
  const columns = period.ticks.map(({ share, label }) => {
    const x = percent(share);
    return markup`<line x1="${x}" x2="${x}" y2="${height + 4}"/><text x="${x}" y="${
      height + 17
    }" text-anchor="middle">${label}</text>`;
  });
  return markup`<svg class="plot" height="${
    height + AXIS_HEIGHT
  }" role="img" aria-label="${label}">${rows}${columns}
<svg viewBox="0 0 ${WIDTH} ${height}" width="100%" height="${height}" preserveAspectRatio="none">${shapes}</svg>${marks}</svg>`;
}
