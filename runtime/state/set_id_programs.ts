/** The set-id root programs that files promises have met, so that each is announced once. */
import type { State } from "./state.ts";

export const SET_ID_PROGRAM_TABLES = `
CREATE TABLE set_id_programs (path TEXT PRIMARY KEY) WITHOUT ROWID;`;

/** True the first time. */
export function noteSetIdProgram(state: State, path: string): boolean {
  if (state.get("SELECT 1 FROM set_id_programs WHERE path = ?", path)) return false;
  state.run("INSERT OR IGNORE INTO set_id_programs VALUES (?)", path);
  return true;
}
