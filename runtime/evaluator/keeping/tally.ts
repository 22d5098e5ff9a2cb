import type { Observer } from "./events.ts";
import type { Outcome } from "./outcome.ts";
import type { ActivePromise } from "../promise_type.ts";

/**
 * Counts a run's promises by outcome. Edits count with their file, unless they fail, which their file's promise
 * does not show. A method counts by its bundle's promises.
 */
export class Tally implements Observer {
  kept = 0;
  repaired = 0;
  /** Repairs that were needed but held back. */
  warned = 0;
  failed = 0;
  private readonly notKeptAtStart: number[] = [];

  get notKept(): number {
    return this.warned + this.failed;
  }

  promiseStarted(): void {
    this.notKeptAtStart.push(this.notKept);
  }

  promiseEnded({ node: { section } }: ActivePromise, outcome: Outcome): void {
    const isCountedWithin = this.notKeptAtStart.pop() !== this.notKept || outcome === "kept" ||
      outcome === "repaired";
    const isEdit = section.bundle.type.text.startsWith("edit_");
    if (outcome === "skipped" || (isEdit && outcome !== "failed")) return;
    if (section.type.text === "methods" && isCountedWithin) return;
    if (outcome === "kept" || outcome === "repaired" || outcome === "warned") this[outcome]++;
    else this.failed++;
  }
}
