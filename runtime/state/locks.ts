import type { FileSystem } from "../host/files/file_system.ts";
import { INHERITED_MARK } from "./import/former_databases.ts";
import { Journal } from "./journal.ts";
import type { State, StateReader } from "./state.ts";

/** A process, told apart from a later one with the same id by its start time. */
export interface LockHolder {
  readonly pid: number;
  readonly started: string;
}

/** Times are seconds since the epoch. */
export interface LockRecord {
  readonly digest: string;
  readonly label: string;
  readonly finishedAt: number | null;
  readonly heldSince: number | null;
  readonly holderPid: number | null;
  readonly holderStarted: string | null;
}

const LIFETIME = 28 * 86_400;
const SELECT = `SELECT digest, label, finished_at AS finishedAt, held_since AS heldSince,
  holder_pid AS holderPid, holder_started AS holderStarted FROM locks`;

export function findLock(state: StateReader, digest: string): LockRecord | undefined {
  return state.get(`${SELECT} WHERE digest = ?`, digest);
}

export function listLocks(state: StateReader): LockRecord[] {
  return state.all(`${SELECT} ORDER BY label`);
}

/** Of the locks whose digests do not begin with `mark`. */
export function listLockLabels(state: StateReader, mark: string): string[] {
  return state.all<{ label: string }>("SELECT label FROM locks WHERE instr(digest, ?) != 1", mark)
    .map(({ label }) => label);
}

export function hasInheritedLocks(state: StateReader): boolean {
  return state.get("SELECT 1 FROM locks WHERE digest BETWEEN ?1 AND ?1 || '~'", INHERITED_MARK) !== undefined;
}

export function holdLock(state: State, digest: string, label: string, holder: LockHolder, now: number): void {
  state.run(
    `INSERT INTO locks (digest, label, held_since, holder_pid, holder_started) VALUES (?1, ?2, ?3, ?4, ?5)
     ON CONFLICT DO UPDATE SET held_since = ?3, holder_pid = ?4, holder_started = ?5`,
    digest,
    label,
    now,
    holder.pid,
    holder.started,
  );
}

export function releaseLock(state: State, digest: string, now: number): void {
  state.run(
    `UPDATE locks SET finished_at = ?, held_since = NULL, holder_pid = NULL, holder_started = NULL
     WHERE digest = ?`,
    now,
    digest,
  );
}

export function forgetOldLocks(state: State, now: number): void {
  state.run(
    "DELETE FROM locks WHERE max(coalesce(finished_at, 0), coalesce(held_since, 0)) < ?",
    now - LIFETIME,
  );
}

/** The promises that one run kept while it ignored locks: later runs still count `ifelapsed` from them. */
export interface UnlockedRun {
  readonly finishedAt: number;
  readonly promises: readonly (readonly [digest: string, label: string])[];
}

export function lockJournal(state: State, files: FileSystem): Journal<UnlockedRun> {
  return new Journal(state, files, "locks", (runs) => {
    const latest = new Map<string, [string, string, number]>();
    for (const { finishedAt, promises = [] } of runs) {
      for (const [digest, label] of promises) latest.set(digest, [digest, label, finishedAt]);
    }
    for (const row of latest.values()) {
      state.run(
        `INSERT INTO locks (digest, label, finished_at) VALUES (?1, ?2, ?3)
         ON CONFLICT DO UPDATE SET finished_at = max(coalesce(finished_at, 0), ?3)`,
        ...row,
      );
    }
    // A host that only ever ignores locks has no other occasion.
    if (runs.length > 0) forgetOldLocks(state, runs[0].finishedAt);
  });
}
