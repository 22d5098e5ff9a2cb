/** What cf-monitord has seen and learned. */
import type { Average } from "../base/running_average.ts";
import type { State, StateReader } from "./state.ts";

/** What an observable carries from one sample to the next, whatever the time of the week. */
export interface Memory {
  readonly samples: number;
  /** Follows the weekly averages of the last few samples. */
  readonly local: Average;
  /** The last values, oldest first. */
  readonly recent: readonly number[];
  /** Above this, a value is a leap; null until there are enough samples. */
  readonly leapLimit: number | null;
}

export interface Observable {
  readonly name: string;
  readonly units: string;
  readonly description: string;
  readonly seenAt: number;
  readonly value: number;
  readonly expected: number;
  readonly deviation: number;
  readonly memory: Memory;
}

/** One observable in five minutes of the week. */
export interface SlotRecord extends Average {
  readonly slot: number;
  readonly name: string;
  readonly seenAt: number;
  readonly value: number;
}

export interface HistogramCell {
  /** From Monday. */
  readonly weekday: number;
  readonly name: string;
  readonly bin: number;
  readonly count: number;
}

export interface Anomaly {
  readonly at: number;
  readonly name: string;
  readonly value: number;
  readonly expected: number;
}

/** A measurement of which only the last value is kept. */
export interface StoredReading {
  readonly name: string;
  readonly value: number | string | readonly string[];
}

export const HISTOGRAM_BINS = 64;
const WEEK = 7 * 86_400;
const SELECT_SLOTS = "SELECT slot, name, seen_at AS seenAt, value, mean, variance FROM observation_slots";

/** In the order in which they were first seen. */
export function listObservables(state: StateReader): Observable[] {
  return state.all<Omit<Observable, "memory"> & { memory: string }>(
    `SELECT name, units, description, seen_at AS seenAt, value, expected, deviation, memory
     FROM observables ORDER BY rowid`,
  ).map((row) => ({ ...row, memory: JSON.parse(row.memory) }));
}

export function saveObservable(state: State, observable: Observable): void {
  const { name, units, description, seenAt, value, expected, deviation, memory } = observable;
  state.run(
    `INSERT INTO observables VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8) ON CONFLICT DO UPDATE
     SET (units, description, seen_at, value, expected, deviation, memory) = (?2, ?3, ?4, ?5, ?6, ?7, ?8)`,
    ...[name, units, description, seenAt, value, expected, deviation, JSON.stringify(memory)],
  );
}

export function findSlot(state: StateReader, slot: number, name: string): SlotRecord | undefined {
  return state.get(`${SELECT_SLOTS} WHERE slot = ? AND name = ?`, slot, name);
}

export function listSlots(state: StateReader): SlotRecord[] {
  return state.all(`${SELECT_SLOTS} ORDER BY slot`);
}

export function saveSlot(state: State, { slot, name, seenAt, value, mean, variance }: SlotRecord): void {
  const values = [slot, name, seenAt, value, mean, variance];
  state.run("INSERT OR REPLACE INTO observation_slots VALUES (?, ?, ?, ?, ?, ?)", ...values);
}

export function countInHistogram(state: State, weekday: number, name: string, bin: number): void {
  state.run(
    "INSERT INTO histograms VALUES (?, ?, ?, 1) ON CONFLICT DO UPDATE SET count = count + 1",
    weekday,
    name,
    bin,
  );
}

export function listHistogramCells(state: StateReader): HistogramCell[] {
  return state.all("SELECT * FROM histograms");
}

export function recordAnomaly(state: State, { at, name, value, expected }: Anomaly): void {
  state.run("DELETE FROM anomalies WHERE at < ?", at - WEEK);
  state.run("INSERT OR REPLACE INTO anomalies VALUES (?, ?, ?, ?)", at, name, value, expected);
}

/** Those of the last week, oldest first. */
export function listAnomalies(state: StateReader, now: number): Anomaly[] {
  return state.all("SELECT * FROM anomalies WHERE at > ? ORDER BY at", now - WEEK);
}

export function saveReading(state: State, { name, value }: StoredReading, now: number): void {
  state.run("INSERT OR REPLACE INTO readings VALUES (?, ?, ?)", name, now, JSON.stringify(value));
}

/** Those of the last week. */
export function listReadings(state: StateReader, now: number): StoredReading[] {
  return state.all<{ name: string; value: string }>(
    "SELECT name, value FROM readings WHERE seen_at > ? ORDER BY name",
    now - WEEK,
  ).map(({ name, value }) => ({ name, value: JSON.parse(value) }));
}

export function forgetObservable(state: State, name: string): void {
  state.transaction(() => {
    for (
      const table of ["observables", "observation_slots", "histograms", "anomalies", "readings", "peaks"]
    ) {
      state.run(`DELETE FROM ${table} WHERE name = ?`, name);
    }
  });
}
