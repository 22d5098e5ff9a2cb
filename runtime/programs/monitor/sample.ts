import type { Sources } from "../../state/peaks.ts";

/** What the probes see at one moment. What they cannot see is left out, so that nothing false is learned. */
export class Sample {
  readonly values = new Map<string, number>();
  /** Who is behind a value: remote addresses, commands or users. */
  readonly sources = new Map<string, Sources>();
  /** Further `mon` variables. */
  readonly variables = new Map<string, string | readonly string[]>();

  /** Sets the observable to the sum of its sources' counts. */
  setCounts(name: string, sources: Sources): void {
    this.values.set(name, [...sources.values()].reduce((sum, count) => sum + count, 0));
    this.sources.set(name, sources);
  }
}

/** A probe that measures a rate keeps what it saw the last time. */
export type Probe = (sample: Sample, now: number) => void;

/** The blank-separated fields of each line of a file in /proc or /sys; none if it is not there. */
export type TableReader = (path: string) => string[][];

export function frequencies(names: readonly string[]): Sources {
  return new Map([...Map.groupBy(names, (name) => name)].map(([name, all]) => [name, all.length]));
}
