import assert from "node:assert/strict";
import { Scratch } from "../../tests/support/scratch.ts";
import { program as promises } from "../cli/cf-promises.ts";

const PADDING = `#${"x".repeat(100_000)}\n`;
const MEMORY = "work/state/checked_policy";

function largePolicy(scratch, library, control = "") {
  const inputs = `"${scratch.write("library.cf", library)}"`;
  return scratch.policy(`${PADDING}body common control { inputs => { ${inputs} }; ${control} }
    bundle agent main { files: "/x" perms => plain; }`);
}

Deno.test("a large policy's clean checks are remembered, and any change is checked anew", async () => {
  using scratch = new Scratch();
  const check = (library) => scratch.cli(promises, "-c", largePolicy(scratch, library));
  const good = `body perms plain { mode => "644"; rxdirs => "false"; }`;
  assert.deepEqual(await check(good), { code: 0, output: "" });
  assert.equal(scratch.read(MEMORY).split("\n").length, 5);
  assert.deepEqual(await check(good), { code: 0, output: "" });
  for (const _ of ["first", "again"]) {
    assert.match((await check(good.replace("mode", "mods"))).output, /Unknown attribute 'mods'/);
    assert.match((await check(good.replace("plain", "plane"))).output, /Undefined body plain/);
    assert.match((await check(`${good} body agent other { }`)).output, /this body has no effect/);
  }
});

Deno.test("a check without references does not vouch for one with them", async () => {
  using scratch = new Scratch();
  const policy = largePolicy(scratch, "");
  assert.equal((await scratch.cli(promises, policy)).code, 0);
  assert.match((await scratch.cli(promises, "-c", policy)).output, /Undefined body plain/);
});

Deno.test("a small policy leaves no memory of its checks", async () => {
  using scratch = new Scratch();
  assert.equal((await scratch.cli(promises, scratch.policy("bundle agent main { }"))).code, 0);
  assert.equal(scratch.exists(MEMORY), false);
});
