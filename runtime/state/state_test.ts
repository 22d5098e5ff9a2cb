import assert from "node:assert/strict";
import { Scratch } from "../../tests/support/scratch.ts";
import { State } from "./state.ts";

const FIRST = "CREATE TABLE t (name TEXT);";
const SECOND = "ALTER TABLE t ADD COLUMN size INTEGER DEFAULT 7;";

function withState(path, options, work) {
  const state = new State(path, options);
  try {
    return work(state);
  } finally {
    state.close();
  }
}

const names = (state) => state.all("SELECT name FROM t").map(({ name }) => name);

Deno.test("State: an older format is migrated with its rows, and a newer one is refused untouched", () => {
  using scratch = new Scratch();
  const path = scratch.path("state/db");
  withState(path, { migrations: [FIRST] }, (state) => state.run("INSERT INTO t VALUES (?)", "caf\xe9"));
  const row = withState(path, { migrations: [FIRST, SECOND] }, (state) => state.get("SELECT * FROM t"));
  assert.deepEqual({ ...row }, { name: "caf\xe9", size: 7 });
  assert.throws(
    () => withState(path, { migrations: [FIRST] }, names),
    /has format 2, and this release knows up to 1/,
  );
  assert.deepEqual(withState(path, { migrations: [FIRST, SECOND] }, names), ["caf\xe9"]);
  assert.equal(scratch.mode("state/db"), 0o600);
});

Deno.test("State: reading, and writing in a dry run, make no file", () => {
  using scratch = new Scratch();
  withState(scratch.path("db"), { migrations: [FIRST], readOnly: true }, (state) => {
    state.transaction(() => state.run("INSERT INTO t VALUES ('x')"));
    assert.deepEqual(names(state), []);
  });
  assert.equal(scratch.exists("db"), false);
});

Deno.test("State: a failed transaction leaves nothing", () => {
  using scratch = new Scratch();
  withState(scratch.path("db"), { migrations: [FIRST] }, (state) => {
    assert.throws(
      () =>
        state.transaction(() => ["INSERT INTO t VALUES ('x')", "nonsense"].forEach((sql) => state.run(sql))),
      /cannot be used/,
    );
    assert.deepEqual(names(state), []);
  });
});

const DAMAGE = {
  "its header": (bytes) => bytes.fill(88, 0, 100),
  "a later page": (bytes) => bytes.fill(255, 4096),
  "its length": (bytes) => bytes.subarray(0, 5000),
};

for (const [part, spoil] of Object.entries(DAMAGE)) {
  Deno.test(`State: with damage to ${part}, it is set aside with a warning and the work goes on`, () => {
    using scratch = new Scratch();
    const path = scratch.path("db");
    const warnings = [];
    const options = { migrations: [FIRST], warn: (message) => warnings.push(message) };
    withState(path, options, (state) => state.run("INSERT INTO t VALUES (?)", "x".repeat(20_000)));
    Deno.writeFileSync(path, spoil(Deno.readFileSync(path)));
    withState(path, options, (state) => {
      assert.deepEqual(names(state), []);
      state.run("INSERT INTO t VALUES ('new')");
      assert.deepEqual(names(state), ["new"]);
    });
    assert.equal(warnings.length, 1);
    assert.match(warnings[0], /tripwire's baseline was lost/);
    assert.ok([...Deno.readDirSync(scratch.dir)].some(({ name }) => name.startsWith("db.damaged-")));
  });
}
