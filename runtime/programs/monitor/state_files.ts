/** The text files that the monitor keeps in the state directory, for other tools. */
import { toBytes } from "../../base/bytes.ts";
import { joinPath } from "../../base/paths.ts";
import { ctime } from "../../host/calendar.ts";
import { appendToLog } from "../../host/files/rotated_log.ts";
import type { Host } from "../../host/host.ts";
import type { Measurement } from "../../promises/measurements/measurements.ts";
import { HISTOGRAM_BINS, listHistogramCells, listObservables } from "../../state/observations.ts";
import type { State } from "../../state/state.ts";

const WEEKDAYS = [0, 1, 2, 3, 4, 5, 6];

/** Writes `histograms`, and `ts_key`, which names the observables in the order of its columns. */
export function writeHistograms({ files, directories }: Host, state: State): void {
  const counts = new Map(listHistogramCells(state).map((c) => [`${c.bin} ${c.name} ${c.weekday}`, c.count]));
  if (counts.size === 0) return;
  const names = listObservables(state).map(({ name }) => name);
  const rows = Array.from({ length: HISTOGRAM_BINS }, (_, bin) => {
    const cells = names.flatMap((name) => WEEKDAYS.map((day) => counts.get(`${bin} ${name} ${day}`) ?? 0));
    return `${bin} ${cells.join(" ")}\n`;
  });
  const key = names.map((name, index) => `${index},${name}\n`);
  files.writeFile(joinPath(directories.state, "histograms"), toBytes(rows.join("")), 0o600);
  files.writeFile(joinPath(directories.state, "ts_key"), toBytes(key.join("")), 0o600);
}

export function appendToMeasureLog(
  { files, directories }: Host,
  { name, reading }: Measurement,
  now: number,
): void {
  const lines = [reading].flat().map((value) => `${ctime(new Date(now * 1000))},${now},${value}\n`);
  appendToLog(files, joinPath(directories.state, `${name}_measure.log`), lines.join(""));
}
