/** The agent's recent runs. */
import type { State, StateReader } from "./state.ts";

export const COUNTED_OUTCOMES = ["kept", "repaired", "warned", "failed"] as const;

/** A promise that was anything but kept. */
export interface NotedPromise {
  readonly outcome: string;
  readonly type: string;
  readonly promiser: string;
  readonly bundle: string;
  readonly file: string;
  readonly line: number;
  /** Its first error, its last warning, or what it changed. */
  readonly message?: string;
}

export interface Run extends Readonly<Record<typeof COUNTED_OUTCOMES[number], number>> {
  readonly id: string;
  readonly startedAt: number;
  readonly seconds: number;
  /** The entry file. */
  readonly policy: string;
  readonly version: string;
  readonly status: "completed" | "aborted" | "invalid";
  /** The first few only; the counts are complete. */
  readonly promises: readonly NotedPromise[];
}

export const MOST_RUNS = 20_000;
const HOUR = 3600;

export function hasRun(state: StateReader, id: string): boolean {
  return state.get("SELECT 1 FROM runs WHERE id = ?", id) !== undefined;
}

/** The oldest runs make room. */
export function recordRuns(state: State, runs: readonly Run[]): void {
  for (const run of runs) {
    const { id, startedAt, seconds, policy, version, status, promises } = run;
    const counts = COUNTED_OUTCOMES.map((outcome) => run[outcome]);
    const values = [id, startedAt, seconds, policy, version, status, ...counts, JSON.stringify(promises)];
    state.run("INSERT OR IGNORE INTO runs VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)", ...values);
  }
  state.run("DELETE FROM runs WHERE rowid <= (SELECT max(rowid) FROM runs) - ?", MOST_RUNS);
}

/** In the order in which they ended. */
export function listRuns(state: StateReader, since = 0): Run[] {
  return state.all<Omit<Run, "promises"> & { promises: string }>(
    `SELECT id, started_at AS startedAt, seconds, policy, version, status, kept, repaired, warned, failed,
     promises FROM runs WHERE started_at >= ? ORDER BY rowid`,
    since,
  ).map((row) => ({ ...row, promises: JSON.parse(row.promises) }));
}

/** False for a run in which locks held back every promise: it says nothing about the host. */
export function isTelling(run: Run): boolean {
  return run.status !== "completed" || COUNTED_OUTCOMES.some((outcome) => run[outcome] > 0);
}

/**
 * The last telling run of each policy that is in use, which is to say that it ran within an hour of the last
 * run of all. So a good update.cf does not hide a failing promises.cf. `runs` come oldest first.
 */
export function currentRuns(runs: readonly Run[]): Run[] {
  const telling = runs.filter(isTelling);
  const latest = telling.at(-1)?.startedAt ?? 0;
  // An earlier run may bear a later time, if the clock was wrong.
  const recent = telling.filter(({ startedAt }) => Math.abs(startedAt - latest) <= HOUR);
  return [...new Map(recent.map((run) => [run.policy, run])).values()];
}
