/** How likely each class is to be defined in a run. */
import { type Average, averagedWith } from "../base/running_average.ts";
import type { State, StateReader } from "./state.ts";

/** The mean is the probability. */
export interface ClassRecord extends Average {
  readonly name: string;
  readonly seenAt: number;
}

export interface ClassSighting {
  readonly at: number;
  readonly classes: readonly string[];
}

const FIRST_SIGHT: Average = { mean: 0.5, variance: 0 };
const NEW_WEIGHT = 0.5;
const LIFETIME = 7 * 86_400;
const MOST_CLASSES = 10_000;

/** Likeliest first. */
export function listClassHistory(state: StateReader, now: number): ClassRecord[] {
  return state.all(
    "SELECT name, mean, variance, seen_at AS seenAt FROM class_history WHERE seen_at >= ? ORDER BY mean DESC, name",
    now - LIFETIME,
  );
}

/** `sightings`, one for each run, come oldest first. */
export function recordClasses(state: State, sightings: readonly ClassSighting[], now: number): void {
  const records = new Map(listClassHistory(state, now).map((record) => [record.name, { ...record }]));
  for (const { at, classes } of sightings) {
    const unclaimed = new Set(classes);
    for (const record of records.values()) {
      const isDefined = unclaimed.delete(record.name);
      Object.assign(record, averagedWith(record, Number(isDefined), NEW_WEIGHT));
      if (isDefined) record.seenAt = at;
    }
    for (const name of unclaimed) records.set(name, { name, ...FIRST_SIGHT, seenAt: at });
  }
  state.run("DELETE FROM class_history");
  const latest = [...records.values()].sort((a, b) => b.seenAt - a.seenAt).slice(0, MOST_CLASSES);
  for (const { name, mean, variance, seenAt } of latest) {
    state.run("INSERT INTO class_history VALUES (?, ?, ?, ?)", name, mean, variance, seenAt);
  }
}
