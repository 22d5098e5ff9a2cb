/** The monitor's two reports as tables. Only what was sampled has a row. */
import { slotName } from "../monitor/week.ts";
import type { Reporter } from "./reporter.ts";
import {
  type History,
  lastSlots,
  RECENT_SLOTS,
  recentSeries,
  type Series,
  slotsPerPoint,
  weekSeries,
} from "./series.ts";
import { type Cell, column, type Table } from "./table.ts";

const COLUMNS = [
  column("observable", "Observable", "event", "name"),
  column("index", "Index", "index", "number"),
  column("slot", "Slot", "date", "word"),
  column("mean", "Mean", "expect", "number", 2),
  column("sigma", "Sigma", "sigma", "number", 2),
  column("value", "Value", "q", "number", 2),
];

function rowsOf(name: string, series: Series, slotOf: (index: number) => number): Cell[][] {
  return series.flatMap((point, i) =>
    point ? [[name, i, slotName(slotOf(i)), point.mean, point.sigma, point.value]] : []
  );
}

export function recentTable(histories: readonly History[], { now, settings }: Reporter): Table {
  const slots = lastSlots(RECENT_SLOTS, now);
  const rows = histories.flatMap((history) =>
    rowsOf(history.name, recentSeries(history, RECENT_SLOTS, now, settings), (index) => slots[index])
  );
  return { title: "The last four hours", columns: COLUMNS, rows };
}

export function weekTable(histories: readonly History[], { settings }: Reporter): Table {
  const rows = histories.flatMap((history) =>
    rowsOf(history.name, weekSeries(history, settings), (index) => index * slotsPerPoint(settings))
  );
  return { title: "The week", columns: COLUMNS, rows };
}
