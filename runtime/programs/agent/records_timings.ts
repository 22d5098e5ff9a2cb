import type { Log } from "../../output/log.ts";
import type { Timing } from "../../state/performance.ts";
import { type Account, shorten, titleOf } from "./records_account.ts";

const MOST_NAMED = 500;
const MOST_UNNAMED = 30;
const SLOW_MILLISECONDS = 100;

function slowest(milliseconds: ReadonlyMap<string, number>, most: number): [string, number][] {
  return [...milliseconds].sort((a, b) => b[1] - a[1]).slice(0, most);
}

function isWorthTiming({ promise: { node, attrs } }: Account, milliseconds: number): boolean {
  return milliseconds >= SLOW_MILLISECONDS || node.section.type.text === "commands" ||
    attrs.copy_from !== undefined;
}

/** Adds up a run's time: by `measurement_class`, and by promise for commands, copies and whatever is slow. */
export class Stopwatch {
  private readonly named = new Map<string, number>();
  private readonly unnamed = new Map<string, number>();

  constructor(private readonly log: Log) {}

  add(account: Account, milliseconds: number): void {
    const { common: { action }, isSensitive, promiser } = account.promise;
    // `$(this.promiser)` is a common name for a measurement.
    const given = isSensitive && action?.measurement_class?.includes(promiser)
      ? undefined
      : action?.measurement_class;
    if (given === undefined && !isWorthTiming(account, milliseconds)) return;
    const [totals, name] = given === undefined
      ? [this.unnamed, titleOf(account)]
      : [this.named, shorten(this.log.concealed(given))];
    totals.set(name, (totals.get(name) ?? 0) + milliseconds);
  }

  timings(at: number): Timing[] {
    return [...slowest(this.named, MOST_NAMED), ...slowest(this.unnamed, MOST_UNNAMED)]
      .map(([name, milliseconds]) => ({ name, at, seconds: Math.round(milliseconds * 1000) / 1e6 }));
  }
}
