import type { OutcomeEvent } from "../../evaluator/keeping/events.ts";
import type { Timing } from "../../state/performance.ts";
import { shorten, titleOf } from "./records_account.ts";

const MOST_NAMED = 500;
const MOST_UNNAMED = 30;
const SLOW_MILLISECONDS = 100;

function slowest(milliseconds: ReadonlyMap<string, number>, most: number): [string, number][] {
  return [...milliseconds].sort((a, b) => b[1] - a[1]).slice(0, most);
}

/** Adds up a run's time: by `measurement_class`, and by promise for commands, copies and whatever is slow. */
export class Stopwatch {
  private readonly named = new Map<string, number>();
  private readonly unnamed = new Map<string, number>();

  add(event: OutcomeEvent): void {
    const { milliseconds } = event, given = event.action?.measurement_class;
    if (given === undefined && milliseconds < SLOW_MILLISECONDS && !event.traits.isWorthTiming) return;
    const [totals, name] = given === undefined
      ? [this.unnamed, titleOf(event)]
      : [this.named, shorten(given)];
    totals.set(name, (totals.get(name) ?? 0) + milliseconds);
  }

  timings(at: number): Timing[] {
    return [...slowest(this.named, MOST_NAMED), ...slowest(this.unnamed, MOST_UNNAMED)]
      .map(([name, milliseconds]) => ({ name, at, seconds: Math.round(milliseconds * 1000) / 1e6 }));
  }
}
