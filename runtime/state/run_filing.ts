import { recordAudit } from "./audit.ts";
import { recordClasses } from "./class_history.ts";
import { recordTimings } from "./performance.ts";
import type { RunRecord } from "./run_record.ts";
import { hasRun, recordRuns } from "./runs.ts";
import type { State } from "./state.ts";

/** Spreads the journal's records over their tables, leaving out runs that are there already. */
export function fileRuns(state: State, records: readonly RunRecord[], now: number): void {
  const fresh = records.filter(({ run }) => typeof run?.id === "string" && !hasRun(state, run.id));
  const sightings = fresh.flatMap(({ run, classes }) => classes ? [{ at: run.startedAt, classes }] : []);
  recordRuns(state, fresh.map(({ run }) => run));
  recordAudit(state, fresh.flatMap(({ audit }) => audit));
  recordTimings(state, fresh.flatMap(({ timings }) => timings), now);
  recordClasses(state, sightings, now);
}
