/** All that the agent stores of one run. */
import type { AuditEntry } from "./audit.ts";
import type { Timing } from "./performance.ts";
import type { Run } from "./runs.ts";

export interface RunRecord {
  readonly run: Run;
  readonly audit: readonly AuditEntry[];
  readonly timings: readonly Timing[];
  /** Absent when the policy did not run. */
  readonly classes?: readonly string[];
}
