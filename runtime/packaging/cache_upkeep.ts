/**
 * Deno keeps V8's code cache in SQLite and never closes it, so every start replays the whole write-ahead log.
 * That takes 7 ms once the log has the code of all pieces.
 */
import defer * as sqlite from "node:sqlite";

const TOLERATED_LOG_BYTES = 64 * 1024;

/** Moves a long log into its database. */
export function foldCacheLog(cacheFolder: string): void {
  const path = `${cacheFolder}/v8_code_cache_v2`;
  try {
    using log = Deno.openSync(`${path}-wal`);
    // The loader has made these calls already, while the first `statSync` takes 0.6 ms.
    if (log.seekSync(0, Deno.SeekMode.End) <= TOLERATED_LOG_BYTES) return;
    using database = new sqlite.DatabaseSync(path);
    database.exec("PRAGMA wal_checkpoint(TRUNCATE)");
  } catch {
    // There is no cache, or another program is using it. Neither matters to this run.
  }
}
