/**
 * The way of a run's records into the database. A commit waits for the disk several times, which would add a
 * tenth to a small run. So a run appends one line of JSON to a journal, and the journal is moved over in one
 * transaction when it has grown, or when a program is about to read the records.
 */
import { fromBytes, toBytes } from "../base/bytes.ts";
import type { FileSystem } from "../host/files/file_system.ts";
import { type AuditEntry, recordAudit } from "./audit.ts";
import { recordClasses } from "./class_history.ts";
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

const ABSORB_AT_BYTES = 512 * 1024;
/** Reached only while the database cannot be used. */
const MOST_BYTES = 32 * 1024 * 1024;

export function journalPath(state: State): string {
  return state.path.replace(/[^/]*$/, "runs.journal");
}

/** A line that a full disk or a power cut left unfinished gives nothing. */
function recordIn(line: string): RunRecord[] {
  try {
    const record = JSON.parse(line);
    return typeof record.run.id === "string" ? [record] : [];
  } catch {
    return [];
  }
}

function absorb(state: State, files: FileSystem, now: number): void {
  const path = journalPath(state);
  const records = fromBytes(files.readFile(path)).split("\n").flatMap(recordIn);
  state.transaction(() => {
    // Some are known already if the last attempt ended between its commit and emptying the journal.
    const fresh = records.filter(({ run }) => !hasRun(state, run.id));
    const sightings = fresh.flatMap(({ run, classes }) => classes ? [{ at: run.startedAt, classes }] : []);
    recordRuns(state, fresh.map(({ run }) => run));
    recordAudit(state, fresh.flatMap(({ audit }) => audit));
    recordTimings(state, fresh.flatMap(({ timings }) => timings), now);
    recordClasses(state, sightings, now);
  });
  files.truncate(path);
}

export function journalRun(state: State, files: FileSystem, record: RunRecord, now: number): void {
  if (state.readOnly) return;
  const path = journalPath(state);
  using _lock = files.lock(path, true);
  // The newline comes first, so that an unfinished line spoils only itself.
  const line = `\n${JSON.stringify(record)}`;
  const size = files.stat(path)?.size ?? 0;
  if (size < MOST_BYTES) files.appendFile(path, toBytes(line));
  if (size + line.length >= ABSORB_AT_BYTES) absorb(state, files, now);
}

/** Brings runs, audit, performance and class history up to date. Call it before reading any of them. */
export function absorbJournal(state: State, files: FileSystem, now: number): void {
  const path = journalPath(state);
  if (state.readOnly || !files.stat(path)?.size) return;
  using _lock = files.lock(path, true);
  absorb(state, files, now);
}
