import assert from "node:assert/strict";
import { DatabaseSync } from "node:sqlite";
import { Scratch } from "../../tests/support/scratch.ts";
import { foldCacheLog } from "./cache_upkeep.ts";

Deno.test("foldCacheLog: empties a long log and keeps its rows; a missing cache stays missing", () => {
  using scratch = new Scratch();
  foldCacheLog(scratch.dir);
  assert.ok(!scratch.exists("v8_code_cache_v2"));
  using cache = new DatabaseSync(scratch.path("v8_code_cache_v2"));
  cache.exec("PRAGMA journal_mode = WAL; CREATE TABLE code AS SELECT zeroblob(500000) AS data");
  assert.ok(scratch.read("v8_code_cache_v2-wal").length > 500_000);
  foldCacheLog(scratch.dir);
  assert.equal(scratch.read("v8_code_cache_v2-wal"), "");
  assert.equal(cache.prepare("SELECT length(data) AS size FROM code").get().size, 500_000);
});
