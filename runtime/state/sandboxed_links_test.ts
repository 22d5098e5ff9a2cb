/** Under `--sandbox`, neither restoring the database nor setting it aside follows a link out of the allowed folders. */
import assert from "node:assert/strict";
import { Scratch } from "../../tests/support/scratch.ts";
import { shell } from "../../tests/support/tools.ts";
import { SUPERVISOR_VARIABLE } from "../host/supervisor.ts";
import { State } from "./state.ts";

const migrations = ["CREATE TABLE t (name TEXT); INSERT INTO t VALUES ('kept');"];
const PAGE_BYTES = 4096;

function prepared() {
  const scratch = new Scratch();
  const state = new State(scratch.path("allowed/state/db"), { migrations });
  state.run("DELETE FROM t WHERE 0");
  state.close();
  Deno.mkdirSync(scratch.path("outside"));
  return scratch;
}

/** Opens the state with a sandboxed run's permissions, has a shell meddle, reads a row, and gives all that is said. */
function useAfter(scratch, meddling) {
  // Nothing here asks the supervisor, so empty files do for its pipes.
  for (const name of ["requests", "replies"]) scratch.write(`allowed/${name}`, "");
  scratch.write(
    "use.ts",
    `import { State } from "${import.meta.resolve("./state.ts")}";
    const options = { migrations: ${JSON.stringify(migrations)}, warn: console.log };
    const state = new State("${scratch.path("allowed/state/db")}", options);
    state.get("SELECT 1");
    const script = ${JSON.stringify(meddling)}.replaceAll("$USER_PID", Deno.pid);
    new Deno.Command("/bin/sh", { args: ["-c", script], clearEnv: true, stderr: "inherit" }).outputSync();
    try { state.get("SELECT name FROM t"); } catch (error) { console.log(error.message); }
    state.close();`,
  );
  return shell(
    scratch.dir,
    `${SUPERVISOR_VARIABLE}=allowed '${Deno.execPath()}' run --no-check --no-prompt -RES \\
      --allow-write=allowed --allow-run=/bin/sh use.ts`,
  );
}

const namesIn = (scratch, folder) => shell(scratch.path(folder), "ls -A | xargs").trim();

function damageTable(scratch) {
  const path = scratch.path("allowed/state/db");
  Deno.writeFileSync(path, Deno.readFileSync(path).fill(0xff, PAGE_BYTES));
}

Deno.test("State: in the sandbox, is not restored through a link that has replaced its folder or file", () => {
  for (const meddling of ["rm -r state; ln -s ../outside state", "ln -sf ../../outside/db state/db"]) {
    using scratch = prepared();
    scratch.write("outside/db", "someone's notes");
    const said = useAfter(scratch, `cd allowed; ${meddling}`);
    assert.match(said, /cannot be written anew: .* without --allow-write=.*\/outside$/m);
    assert.deepEqual([namesIn(scratch, "outside"), scratch.read("outside/db")], ["db", "someone's notes"]);
  }
});

Deno.test("State: is restored though links have the names of its log and of the copy, and follows none", () => {
  for (const name of ["db-wal", "db-shm", "db.restored-$USER_PID"]) {
    using scratch = prepared();
    const said = useAfter(scratch, `cd allowed/state; rm db; ln -sf ../../outside/new ${name}`);
    assert.match(said, /it has been written anew$/m, `${name}: ${said}`);
    assert.deepEqual([namesIn(scratch, "allowed/state"), namesIn(scratch, "outside")], ["db", ""], name);
    const state = new State(scratch.path("allowed/state/db"), { migrations });
    assert.equal(state.get("SELECT name FROM t").name, "kept");
    state.close();
  }
});

Deno.test("State: in the sandbox, a damaged one is set aside, but not through a link", () => {
  using inside = prepared(), linked = prepared();
  for (const scratch of [inside, linked]) damageTable(scratch);
  assert.match(useAfter(inside, ":"), /was set aside as/);
  assert.match(namesIn(inside, "allowed/state"), /^db\.damaged-\d+$/);

  const said = useAfter(linked, "mv allowed/state outside; ln -s ../outside/state allowed/state");
  assert.match(said, /without --allow-write=.*\/outside\/state$/m);
  assert.equal(namesIn(linked, "outside/state"), "db");
});
