/** The records of runs, on their way into the database. */
import type { FileSystem } from "../host/files/file_system.ts";
import { type AuditEntry, recordAudit } from "./audit.ts";
import { recordClasses } from "./class_history.ts";
import { Journal } from "./journal.ts";
import { lockJournal } from "./locks.ts";
import { recordTimings, type Timing } from "./performance.ts";
import { hasRun, recordRuns, type Run } from "./runs.ts";
import type { State } from "./state.ts";

export interface RunRecord {
  readonly run: Run;
  readonly audit: readonly AuditEntry[];
  readonly timings: readonly Timing[];
  /** Absent when the policy did not run. */
  readonly classes?: readonly string[];
}

function journalOf(state: State, files: FileSystem, now: number): Journal<RunRecord> {
  return new Journal(state, files, "runs", (records) => {
    const fresh = records.filter(({ run }) => typeof run?.id === "string" && !hasRun(state, run.id));
    const sightings = fresh.flatMap(({ run, classes }) => classes ? [{ at: run.startedAt, classes }] : []);
    recordRuns(state, fresh.map(({ run }) => run));
    recordAudit(state, fresh.flatMap(({ audit }) => audit));
    recordTimings(state, fresh.flatMap(({ timings }) => timings), now);
    recordClasses(state, sightings, now);
  });
}

export function journalRun(state: State, files: FileSystem, record: RunRecord, now: number): void {
  journalOf(state, files, now).append(record);
}

/** Brings runs, audit, performance, class history and locks up to date. Call it before reading any of them. */
export function absorbJournal(state: State, files: FileSystem, now: number): void {
  journalOf(state, files, now).absorb();
  lockJournal(state, files).absorb();
}
