/** How long promises take. */
import { type Average, averagedWith } from "../base/running_average.ts";
import type { State, StateReader } from "./state.ts";

export interface Timing {
  readonly name: string;
  readonly at: number;
  readonly seconds: number;
}

const NEW_WEIGHT = 0.3;
const LIFETIME = 7 * 86_400;
const MOST_ENTRIES = 5000;

/** `timings` come oldest first. */
export function recordTimings(state: State, timings: readonly Timing[], now: number): void {
  for (const { name, at, seconds } of timings) {
    const old = state.get<Average>(
      "SELECT mean, variance FROM performance WHERE name = ? AND at >= ?",
      name,
      at - LIFETIME,
    );
    const { mean, variance } = old ? averagedWith(old, seconds, NEW_WEIGHT) : { mean: seconds, variance: 0 };
    state.run("INSERT OR REPLACE INTO performance VALUES (?, ?, ?, ?, ?)", name, at, seconds, mean, variance);
  }
  state.run(
    "DELETE FROM performance WHERE at < ? OR name NOT IN (SELECT name FROM performance ORDER BY at DESC LIMIT ?)",
    now - LIFETIME,
    MOST_ENTRIES,
  );
}

/** Slowest first. */
export function listTimings(state: StateReader, now: number): (Timing & Average)[] {
  return state.all("SELECT * FROM performance WHERE at >= ? ORDER BY mean DESC, name", now - LIFETIME);
}
