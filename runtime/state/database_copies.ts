/** Copies of an open database. `VACUUM INTO` will not do: Deno refuses it to a program without all permissions. */
import type { DatabaseSync } from "node:sqlite";
import defer * as sqlite from "node:sqlite";

/** The header's two bytes that say which journal is used; see SQLite's "Database File Format". */
const JOURNAL_BYTES = [18, 20] as const;
const ROLLBACK_JOURNAL = 1;

/** `path` must not exist, not even as a link. The copy holds what is still in the log. */
export function copyToFile(database: DatabaseSync, path: string): void {
  const image = database.serialize();
  using file = Deno.openSync(path, { createNew: true, write: true, mode: 0o600 });
  for (let at = 0; at < image.length;) at += file.writeSync(image.subarray(at));
  file.syncSync();
}

/** Takes the place of `database`, which it closes. */
export function copyToMemory(database: DatabaseSync): DatabaseSync {
  // SQLite cannot use an image in memory that asks for a write-ahead log.
  const image = database.serialize().fill(ROLLBACK_JOURNAL, ...JOURNAL_BYTES);
  const copy = new sqlite.DatabaseSync(":memory:");
  copy.deserialize(image);
  database.close();
  return copy;
}
