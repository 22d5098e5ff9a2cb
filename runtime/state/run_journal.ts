/** The records of runs, on their way into the database. */
import { onDemand } from "../base/on_demand.ts";
import type { FileSystem } from "../host/files/file_system.ts";
import { Journal } from "./journal.ts";
import { lockJournal } from "./locks.ts";
import { fileRuns } from "./run_filing.ts";
import type { RunRecord } from "./run_record.ts";
import type { State } from "./state.ts";

function journalOf(state: State, files: FileSystem, now: number): Journal<RunRecord> {
  return new Journal(state, files, "runs", (records) => onDemand(fileRuns)(state, records, now));
}

export function journalRun(state: State, files: FileSystem, record: RunRecord, now: number): void {
  journalOf(state, files, now).append(record);
}

/** Brings runs, audit, performance, class history and locks up to date. Call it before reading any of them. */
export function absorbJournal(state: State, files: FileSystem, now: number): void {
  journalOf(state, files, now).absorb();
  lockJournal(state, files).absorb();
}
