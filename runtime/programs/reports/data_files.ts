/** The manual's columns of numbers, for plotting programs. What was never sampled is 0. */
import { utcOffsetAt } from "../../host/time_zone.ts";
import { SLOT_SECONDS, SLOTS_PER_HOUR, SLOTS_PER_WEEK } from "../monitor/week.ts";
import { listArrivals } from "../../state/arrivals.ts";
import { listPeers, weeklySilences } from "../../state/last_seen.ts";
import { HISTOGRAM_BINS, listHistogramCells } from "../../state/observations.ts";
import type { Reporter } from "./reporter.ts";
import {
  type History,
  inGroups,
  lastSlots,
  meanOf,
  type Point,
  RECENT_SLOTS,
  recentSeries,
  type Series,
  slotsPerPoint,
  sum,
  weekSeries,
} from "./series.ts";

export interface DataFile {
  readonly name: string;
  /** The index, which comes first, is not among them. */
  readonly columns: readonly string[];
  readonly rows: readonly (readonly number[])[];
}

const ARRIVALS_PEAK = 50;
const HOUR = 3600;
const SUMMARIES = { "cfenv-average": "mean", "cfenv-stddev": "sigma", "cfenv-now": "value" } as const;

export function dataFileText({ name, columns, rows }: DataFile, titles = false): string {
  const lines = rows.map((row, index) => [index, ...row.map((value) => value.toFixed(6))].join(" "));
  return [...titles ? [`# ${name}: index ${columns.join(" ")}`] : [], ...lines, ""].join("\n");
}

function fieldOf(series: Series, field: keyof Point): number[] {
  return series.map((point) => point?.[field] ?? 0);
}

function sideBySide(columns: readonly (readonly number[])[]): number[][] {
  return columns[0].map((_, index) => columns.map((column) => column[index]));
}

function scaled(values: readonly number[], peak: number): number[] {
  const most = Math.max(...values.map(Math.abs));
  return values.map((value) => most === 0 ? 0 : peak * value / most);
}

function smoothed(values: readonly number[]): number[] {
  return values.map((_, i) => meanOf(values.slice(Math.max(0, i - 1), i + 2)));
}

export function recentFiles(histories: readonly History[], { now, settings }: Reporter): DataFile[] {
  return histories.map((history) => {
    const series = recentSeries(history, RECENT_SLOTS, now, settings);
    const rows = sideBySide([fieldOf(series, "mean"), fieldOf(series, "sigma"), fieldOf(series, "value")]);
    return { name: `${history.name}.mag`, columns: ["mean", "sigma", "value"], rows };
  });
}

function weekFiles(stem: string, series: Series): DataFile[] {
  const expected = sideBySide([fieldOf(series, "mean"), fieldOf(series, "sigma")]);
  return [
    { name: `${stem}.E-sigma`, columns: ["mean", "sigma"], rows: expected },
    { name: `${stem}.q`, columns: ["value", "0"], rows: fieldOf(series, "value").map((value) => [value, 0]) },
  ];
}

function observableFiles(histories: readonly History[], { settings }: Reporter): DataFile[] {
  if (histories.length === 0) return [];
  const weeks = histories.map((history) => weekSeries(history, settings));
  const summaries = Object.entries(SUMMARIES).map(([name, field]) => {
    const columns = weeks.map((series) => fieldOf(series, field));
    const rows = sideBySide(
      settings.auto_scaling === false ? columns : columns.map((values) => scaled(values, 1)),
    );
    return { name, columns: histories.map(({ name }) => name), rows };
  });
  return [...histories.flatMap(({ name }, i) => weekFiles(name, weeks[i])), ...summaries];
}

function distributionFiles(histories: readonly History[], { state, settings }: Reporter): DataFile[] {
  const cells = Map.groupBy(listHistogramCells(state), ({ name }) => name);
  return histories.map(({ name }) => {
    const counts = new Array<number>(HISTOGRAM_BINS).fill(0);
    for (const { bin, count } of cells.get(name) ?? []) counts[bin] += count;
    const rows = sideBySide([settings.fullResolution ? counts : smoothed(counts)]);
    return { name: `${name}.distr`, columns: ["count"], rows };
  });
}

/** In hours. Of a peer's two directions, the one with the later contact counts. */
function peerFiles({ state, now, settings }: Reporter): DataFile[] {
  const peers = new Map(
    listPeers(state).sort((a, b) => a.seenAt - b.seenAt).map((peer) => [peer.address, peer]),
  );
  const slots = lastSlots(SLOTS_PER_WEEK, now);
  return [...peers].flatMap(([address, peer]) => {
    const silences = new Array<number>(SLOTS_PER_WEEK).fill(0);
    weeklySilences(peer, now).forEach((seconds, i) => silences[slots[i]] = seconds / HOUR);
    const sigma = settings.error_bars === false ? 0 : Math.sqrt(peer.gapVariance) / HOUR;
    const series = inGroups(silences, slotsPerPoint(settings))
      .map((group) => ({ mean: peer.meanGap / HOUR, sigma, value: meanOf(group) }));
    return weekFiles(`lastseen-${address.replace(/[^\w.:-]/g, "_")}`, series);
  });
}

function arrivalFiles({ state, now }: Reporter): DataFile[] {
  // Arrivals are counted in UTC, and all other weeks here in local time.
  const shift = Math.round(-utcOffsetAt(now) / SLOT_SECONDS);
  return listArrivals(state).map(({ name, counts }) => {
    const hours = inGroups([...counts.slice(shift), ...counts.slice(0, shift)], SLOTS_PER_HOUR).map(sum);
    return {
      name: `${name}.cfenv`,
      columns: ["arrivals"],
      rows: sideBySide([scaled(smoothed(hours), ARRIVALS_PEAK)]),
    };
  });
}

export function historyFiles(histories: readonly History[], reporter: Reporter): DataFile[] {
  return [
    ...observableFiles(histories, reporter),
    ...distributionFiles(histories, reporter),
    ...peerFiles(reporter),
    ...arrivalFiles(reporter),
  ];
}
