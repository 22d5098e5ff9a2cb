/** When in the week the files of a volume last changed, as `scan_arrivals` found. */
import type { State, StateReader } from "./state.ts";

export interface Arrivals {
  /** "scan:" and the canonified path. */
  readonly name: string;
  /** Files for each five minutes of the week, from Monday 00:00 UTC. */
  readonly counts: readonly number[];
}

export function saveArrivals(state: State, { name, counts }: Arrivals): void {
  state.run("INSERT OR REPLACE INTO arrivals VALUES (?, ?)", name, JSON.stringify(counts));
}

export function listArrivals(state: StateReader): Arrivals[] {
  return state.all<{ name: string; counts: string }>("SELECT name, counts FROM arrivals ORDER BY name")
    .map(({ name, counts }) => ({ name, counts: JSON.parse(counts) }));
}
