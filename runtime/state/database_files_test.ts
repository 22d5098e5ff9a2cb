import assert from "node:assert/strict";
import { Scratch } from "../../tests/support/scratch.ts";
import { State } from "./state.ts";

const migrations = ["CREATE TABLE t (name TEXT);"];
const add = (state, name) => state.run("INSERT INTO t VALUES (?)", name);

function namesIn(path) {
  const state = new State(path, { migrations });
  const names = state.all("SELECT name FROM t").map(({ name }) => name);
  state.close();
  return names;
}

function addInAnotherProcess(path, name) {
  const script = `const [path, name] = Deno.args; const { DatabaseSync } = await import("node:sqlite");
    using database = new DatabaseSync(path); database.prepare("INSERT INTO t VALUES (?)").run(name);`;
  assert.ok(new Deno.Command(Deno.execPath(), { args: ["eval", script, path, name] }).outputSync().success);
}

Deno.test("State: stays in use for others though this process reads its files", () => {
  using scratch = new Scratch();
  const path = scratch.path("db");
  const state = new State(path, { migrations });
  add(state, "first");
  for (const name of ["db", "db-wal", "db-shm"]) scratch.read(name);
  addInAnotherProcess(path, "second");
  assert.ok(scratch.exists("db-wal"));
  add(state, "third");
  state.close();
  assert.ok(!scratch.exists("db-wal"));
  assert.deepEqual(namesIn(path), ["first", "second", "third"]);
});

const HARMS = {
  removed: (path) => Deno.removeSync(path),
  "moved aside": (path) => Deno.renameSync(path, `${path}.1`),
  "replaced by text": (path) => {
    Deno.writeTextFileSync(`${path}.new`, "edited\n".repeat(1000));
    Deno.renameSync(`${path}.new`, path);
  },
};

for (const [harm, inflict] of Object.entries(HARMS)) {
  Deno.test(`State: keeps its rows when any of its files is ${harm} while it is open`, () => {
    for (const parts of [[""], ["-wal"], ["-shm"], ["", "-wal", "-shm"]]) {
      using scratch = new Scratch();
      const path = scratch.path("db");
      const warnings = [];
      const state = new State(path, { migrations, warn: (message) => warnings.push(message) });
      add(state, "before");
      for (const part of parts) inflict(path + part);
      add(state, "after");
      state.close();
      assert.deepEqual(namesIn(path), ["before", "after"], parts.join());
      assert.match(warnings.join(), /written anew$/);
      assert.equal(scratch.mode("db"), 0o600);
    }
  });
}

Deno.test("State: a sound database that takes its place is left as it is", () => {
  using scratch = new Scratch();
  const [path, backup] = [scratch.path("db"), scratch.path("backup")];
  const [state, saved] = [path, backup].map((file) => new State(file, { migrations }));
  add(saved, "saved");
  saved.close();
  add(state, "recent");
  Deno.renameSync(backup, path);
  state.close();
  assert.deepEqual(namesIn(path), ["saved"]);
});
