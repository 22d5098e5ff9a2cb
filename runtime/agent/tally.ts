import type { Observer } from "../evaluator/events.ts";
import type { Outcome } from "../evaluator/outcome.ts";
import type { ActivePromise } from "../evaluator/promise_type.ts";

/** Counts a run's promises by outcome. Methods are left out, as their bundles' promises count. */
export class Tally implements Observer {
  kept = 0;
  repaired = 0;
  /** Repairs that were needed but held back. */
  warned = 0;
  failed = 0;

  promiseEnded({ node: { section } }: ActivePromise, outcome: Outcome): void {
    if (outcome === "skipped" || section.bundle.type.text.startsWith("edit_")) return;
    if (section.type.text === "methods" && outcome !== "failed") return;
    if (outcome === "kept" || outcome === "repaired" || outcome === "warned") this[outcome]++;
    else this.failed++;
  }
}
