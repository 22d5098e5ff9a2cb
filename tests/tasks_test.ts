import assert from "node:assert/strict";
import { programNames } from "../runtime/packaging/programs.ts";
import { EXERCISE, EXERCISED, PROJECT } from "./support/packaging.ts";
import { Scratch } from "./support/scratch.ts";
import { shell } from "./support/tools.ts";

/** Deno keeps an INIT_CWD that it inherits, as it would from `deno task test`. */
function typeIn(scratch, words) {
  const environment = `env -u INIT_CWD -u MAKEFLAGS CFENGINE_TEST_OVERRIDE_WORKDIR=${scratch.work}`;
  const task = `'${Deno.execPath()}' task --quiet --config '${PROJECT}/deno.json'`;
  return shell(scratch.path("my folder"), `${environment} ${task} ${words}`);
}

Deno.test("deno task: reads and writes in the folder where it was typed, whatever project that is in", () => {
  using scratch = new Scratch();
  scratch.write("my folder/mine.cf", EXERCISE);
  scratch.write("my folder/deno.json", '{ "imports": { "js-yaml": "./absent.ts" } }');
  assert.equal(typeIn(scratch, "cf-agent -Kf ./mine.cf"), EXERCISED);
  typeIn(scratch, "cf-key -T 1024 -f pair");
  assert.equal(shell(scratch.path("my folder"), "ls -A"), "deno.json\nmine.cf\npair.priv\npair.pub\n");
});

Deno.test("deno task: every program has a task, which starts where it was typed", () => {
  const { tasks } = JSON.parse(Deno.readTextFileSync(`${PROJECT}/deno.json`));
  for (const name of [...programNames(), "sandbox"]) {
    assert.match(tasks[name].command, /^troth=\$PWD && cd "\$INIT_CWD" && deno run /, name);
  }
});
