/** What the tripwire has found, for reports and exports. The oldest findings make room for new ones. */
import type { State, StateReader } from "./state.ts";

const MOST_FILE_CHANGES = 50_000;
export const MOST_DIFF_BYTES = 32 << 20;

export interface FileChange {
  readonly at: number;
  /** Of the promise that found it. */
  readonly handle: string;
  readonly path: string;
  readonly kind: "new" | "removed" | "content" | "status";
  /** Such as "Owner: 0 -> 3". */
  readonly detail: string;
  /** With `report_diffs`. */
  readonly diff?: string | null;
}

/** Their findings stay. */
function dropOldDiffs(state: State): void {
  state.run(
    `UPDATE file_changes SET diff = NULL WHERE id IN (
       SELECT id FROM (
         SELECT id, sum(octet_length(diff)) OVER (ORDER BY id DESC) AS bytes FROM file_changes WHERE diff NOT NULL
       ) WHERE bytes > ?)`,
    MOST_DIFF_BYTES,
  );
}

export function recordFileChanges(state: State, changes: readonly FileChange[]): void {
  if (changes.length === 0) return;
  state.transaction(() => {
    for (const { at, handle, path, kind, detail, diff = null } of changes) {
      state.run(
        "INSERT INTO file_changes VALUES (NULL, ?, ?, ?, ?, ?, ?)",
        at,
        handle,
        path,
        kind,
        detail,
        diff,
      );
    }
    state.run(
      "DELETE FROM file_changes WHERE id <= (SELECT max(id) FROM file_changes) - ?",
      MOST_FILE_CHANGES,
    );
    if (changes.some(({ diff }) => diff)) dropOldDiffs(state);
  });
}

/** Oldest first. */
export function listFileChanges(state: StateReader): FileChange[] {
  return state.all<FileChange>("SELECT at, handle, path, kind, detail, diff FROM file_changes ORDER BY id");
}
