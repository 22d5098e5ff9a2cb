import assert from "node:assert/strict";
import { Scratch } from "../../tests/support/scratch.ts";
import { program as agent } from "../cli/cf-agent.ts";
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
  assert.equal(scratch.read(MEMORY).split("\n").length, 6);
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

Deno.test("a file with a syntax error is never taken for clean", async () => {
  using scratch = new Scratch();
  const policy = largePolicy(scratch, `body perms plain { mode => "644" "755"; rxdirs => "false"; }`);
  for (const _ of ["first", "again"]) {
    assert.match((await scratch.cli(promises, policy)).output, /syntax error: expected ';'/);
  }
});

Deno.test("notes and listings are the same from memory, and a damaged memory is not believed", async () => {
  using scratch = new Scratch();
  const policy = largePolicy(
    scratch,
    `body perms plain { mode => "644"; rxdirs => "false"; }
     bundle agent other { vars: "v" string => "text"; processes: "a" signals => { "term", "kill" }; }`,
  );
  const check = () => scratch.cli(promises, "--show-vars=other", policy);
  const first = await check();
  assert.match(first.output, /library.cf:2:\d+: note: all signals are sent/);
  assert.match(first.output, /default:other.v +text/);
  assert.deepEqual(await check(), first);
  const memory = scratch.read(MEMORY);
  assert.match(memory, /"count":1/);
  scratch.write(MEMORY, memory.replace('"count":1', '"count":7'));
  assert.deepEqual(await check(), first);
  assert.equal(scratch.read(MEMORY), memory);
});

Deno.test("the agent keeps and explains a skimmed policy as it does a parsed one", async () => {
  using scratch = new Scratch();
  const policy = scratch.policy(`${PADDING}body classes mark(name) { promise_kept => { "$(name)" }; }
    bundle agent main {
      vars: "list" slist => { "a;", "b}" }, classes => mark("listed");
      reports: listed:: "$(list)"; absent:: "hidden"; "hidden too";
    }`);
  const run = () => scratch.cli(agent, "-K", "--explain", "hidden", "-f", policy);
  const first = await run();
  assert.match(first.output, /R: a;\nR: b\}\n[^]*hidden too/);
  assert.match(scratch.read(MEMORY), /^entry \w+\tclean$/m);
  assert.deepEqual(await run(), first);
});
