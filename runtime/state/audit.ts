/** What was checked or served and how it went, where policy asks for an audit. */
import type { State, StateReader } from "./state.ts";

export interface AuditEntry {
  /** Seconds since the epoch. */
  readonly at: number;
  readonly operation: string;
  readonly outcome: string;
  readonly comment?: string | null;
  /** The policy file of the promise, with the policy's version and the time at which the file was written. */
  readonly file?: string | null;
  readonly line?: number | null;
  readonly version?: string | null;
  readonly fileDate?: number | null;
}

export const MOST_AUDIT_ENTRIES = 50_000;
const LONGEST_TEXT = 1000;

/** The oldest entries make room. */
export function recordAudit(state: State, entries: readonly AuditEntry[]): void {
  if (entries.length === 0) return;
  state.transaction(() => {
    for (const { at, operation, outcome, comment, file, line, version, fileDate } of entries) {
      const texts = [operation, outcome, comment, file].map((text) => text?.slice(0, LONGEST_TEXT) ?? null);
      const origin = [line ?? null, version ?? null, fileDate ?? null];
      state.run("INSERT INTO audit VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?)", at, ...texts, ...origin);
    }
    state.run("DELETE FROM audit WHERE id <= (SELECT max(id) FROM audit) - ?", MOST_AUDIT_ENTRIES);
  });
}

/** Oldest first. */
export function listAudit(state: StateReader): AuditEntry[] {
  return state.all(
    "SELECT at, operation, outcome, comment, file, line, version, file_date AS fileDate FROM audit ORDER BY at, id",
  );
}
