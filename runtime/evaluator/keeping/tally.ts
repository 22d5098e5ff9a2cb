import type { OutcomeEvent } from "./events.ts";

/** The sum of a run. Its summary, record and exit status are all read from here. */
export class Tally {
  /** "invalid" when the policy could not be used, even if failsafe.cf then ran. */
  status: "completed" | "aborted" | "invalid" = "completed";
  /** One of `abortclasses` ended the run. */
  metAbortClass = false;
  kept = 0;
  repaired = 0;
  /** Repairs that were needed but held back. */
  warned = 0;
  failed = 0;
  /** Promises that were not looked at, because of their locks. */
  locked = 0;

  get notKept(): number {
    return this.warned + this.failed;
  }

  add({ outcome }: OutcomeEvent): void {
    if (outcome === "kept" || outcome === "repaired" || outcome === "warned") this[outcome]++;
    else this.failed++;
  }

  exitStatus(isDetailed: boolean): number {
    // As in 3.21. Among the detailed codes, 6 has another meaning.
    if (this.metAbortClass && !isDetailed) return 6;
    if (this.status !== "completed") return 1;
    return isDetailed ? (this.repaired > 0 ? 2 : 0) + (this.notKept > 0 ? 4 : 0) : 0;
  }
}
