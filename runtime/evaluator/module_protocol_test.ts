import assert from "node:assert/strict";
import { Scratch } from "../../tests/support/scratch.ts";

function runModule(scratch, lines, reports) {
  scratch.write("my-probe", `#!/bin/sh\ncat <<END\n${lines.join("\n")}\nEND\n`, 0o755);
  return scratch.run(
    `bundle agent main { commands: "$DIR/my-probe a/b" module => "true"; reports: ${reports} }`,
  );
}

Deno.test("module protocol: defines classes and variables in the module's scope", () => {
  using scratch = new Scratch();
  const run = runModule(
    scratch,
    [
      "chatter",
      "+a-b",
      "+gone",
      "-gone",
      "=text=x=1\r",
      `@list= { "a,", 'b"' }`,
      "@none={}",
      "^context=other",
      `%data={"k":[7]}`,
      "=map[/p]=q",
    ],
    `a_b.!gone:: "$(my_probe.text) $(other.data[k][0]) $(other.map[/p])"; "$(my_probe.list)"; "$(my_probe.none)";`,
  );
  assert.deepEqual(run.reports, ["x=1 7 q", "a,", 'b"']);
  assert.doesNotMatch(run.output, /chatter|error/);
});

Deno.test("module protocol: a wrong line is named, and the rest still count", () => {
  using scratch = new Scratch();
  const run = runModule(scratch, ["@list={a}", "^context=a.b", "-any", "=x=1"], `any:: "$(my_probe.x)";`);
  assert.match(run.output, /variable list's[^]*directive 'a\.b'[^]*hard class 'any'/);
  assert.deepEqual(run.reports, ["1"]);
});

Deno.test("module protocol: a persistent class reaches the next run, and modules are told of it", () => {
  using scratch = new Scratch();
  runModule(scratch, ["+brief", "^persistence=5", "+lasting"], `"done";`);
  const run = runModule(scratch, ["=all=:$CFALLCLASSES:"], `lasting.!brief:: "$(my_probe.all)";`);
  assert.match(run.reports[0], /:lasting:/);
  assert.match(scratch.read("work/state/allclasses"), /^lasting$/m);
});
