import assert from "node:assert/strict";
import { Scratch } from "../../tests/support/scratch.ts";
import { openFileSystem } from "../host/files/open.ts";
import { appendToLog } from "../host/files/rotated_log.ts";
import { removeOldTranscripts } from "../programs/scheduler/transcript.ts";
import { listFileChanges, MOST_DIFF_BYTES, recordFileChanges } from "./file_changes.ts";
import { listLocks, lockJournal } from "./locks.ts";
import { listPersistentClasses, persistClass } from "./persistent_classes.ts";
import { State } from "./state.ts";

function stateIn(scratch) {
  const state = new State(scratch.path("troth.sqlite"));
  return Object.assign(state, { [Symbol.dispose]: () => state.close() });
}

Deno.test("bounds: the oldest diffs make room, and their findings stay", () => {
  using scratch = new Scratch(), state = stateIn(scratch);
  const diff = "+".repeat(MOST_DIFF_BYTES / 2);
  for (const path of ["/a", "/b", "/c"]) {
    recordFileChanges(state, [{ at: 1, handle: "h", path, kind: "content", detail: "", diff }]);
  }
  const kept = listFileChanges(state).map(({ path, diff }) => [path, diff !== null]);
  assert.deepEqual(kept, [["/a", false], ["/b", true], ["/c", true]]);
});

Deno.test("bounds: a log keeps one older generation", () => {
  using scratch = new Scratch();
  for (const line of ["1\n", "2\n", "3\n", "4\n", "5\n"]) {
    appendToLog(openFileSystem(), scratch.path("log"), line, 3);
  }
  assert.deepEqual([scratch.read("log.1"), scratch.read("log")], ["3\n4\n", "5\n"]);
});

Deno.test("bounds: the oldest transcripts go, and no other file", () => {
  using scratch = new Scratch();
  const names = ["cf_web_1__999_Thu_7", "cf_web_1__1000_Thu_8", "cf_web_1__1001_Thu_9", "notes"];
  for (const name of names) scratch.write(name, "12345");
  removeOldTranscripts({ files: openFileSystem(), directories: { outputs: scratch.dir } }, 10);
  assert.deepEqual(names.map((name) => scratch.exists(name)), [false, true, true, true]);
});

Deno.test("bounds: the locks of runs that ignore them expire too", () => {
  using scratch = new Scratch(), state = stateIn(scratch);
  const journal = lockJournal(state, openFileSystem());
  for (const day of [0, 20, 40]) {
    journal.append({ finishedAt: day * 86_400, promises: [[`digest ${day}`, `day ${day}`]] });
    journal.absorb();
  }
  assert.deepEqual(listLocks(state).map(({ label }) => label), ["day 20", "day 40"]);
});

Deno.test("persistClass: an absolute timer keeps a running class's end, and renews one that is over", () => {
  using scratch = new Scratch(), state = stateIn(scratch);
  const ends = [["absolute", 0], ["absolute", 5], ["absolute", 10], ["reset", 15]].map(([timer, now]) => {
    persistClass(state, { name: "c", expiresAt: now + 10, tags: [] }, timer, now);
    return listPersistentClasses(state, now)[0].expiresAt;
  });
  assert.deepEqual(ends, [10, 10, 20, 25]);
});
