/** Runaway policy ends in an error that names the limit, and the next promise is still kept. */
import assert from "node:assert/strict";
import { LIMITS } from "../runtime/base/limits.ts";
import { PROJECT } from "./support/packaging.ts";
import { Scratch } from "./support/scratch.ts";

const DEEP = 2000;
const WIDE = `vars: "s" string => format("%0100000d", 1);`;
const doubling = Array.from({ length: 24 }, (_, i) => `"d${i + 1}" data => mergedata("[d${i}, d${i}]");`);

const RUNAWAYS = {
  "nested references": [`reports: "${"$(".repeat(DEEP)}a${")".repeat(DEEP)}";`, /limit on nesting depth/],
  "nested JSON": [`vars: "a" data => '${"[".repeat(DEEP)}';`, /limit on nesting depth/],
  "a nested class expression": [
    `vars: "p" string => "${"(".repeat(DEEP)}"; reports: "x" if => "$(p)a";`,
    /limit of 1000/,
  ],
  "a regex of many repeats": [
    `classes: "a" expression => regcmp("((a{999}){999}){999}", "a");`,
    /limit of 200000/,
  ],
  "a function's result": [
    `${WIDE} "t" string => string_replace("$(s)", "0", "$(s)");`,
    /limit on expanded text bytes/,
  ],
  "a range": [`vars: "l" slist => expandrange("[1-2000000000]", 1);`, /limit on list items/],
  "lists that are joined": [
    `vars: "a" slist => expandrange("[1-1000]", 1); "b" slist => { ${"@(a), ".repeat(100)} };
      "c" slist => { ${"@(b), ".repeat(51)} };`,
    /limit on list items/,
  ],
  "data that doubles": [`vars: "d0" data => "[1]"; ${doubling.join(" ")}`, /limit on data items/],
  "an endless file, for a function": [
    `commands: "/bin/true" args => readfile("/dev/zero");`,
    /limit on expanded text bytes/,
  ],
  "an endless file, for a promise": [
    `reports: "head" printfile => endless, report_to_file => "$DIR/out";`,
    /limit on stream bytes/,
  ],
};

for (const [name, [promises, complaint]] of Object.entries(RUNAWAYS)) {
  Deno.test(`limits: ${name}`, () => {
    using scratch = new Scratch();
    const { output, reports } = scratch.run(`bundle agent main { ${promises} reports: "next"; }
      body printfile endless { file_to_print => "/dev/zero"; }`);
    assert.match(output, complaint);
    assert.deepEqual(reports, ["next"]);
  });
}

Deno.test("limits: a policy file that is too large is refused unread", () => {
  using scratch = new Scratch();
  Deno.truncateSync(scratch.write("huge.cf", ""), LIMITS.policyFileBytes + 1);
  const { status, output } = scratch.run(
    `body common control { inputs => { "$DIR/huge.cf" }; } bundle agent main { }`,
  );
  assert.equal(status, "invalid");
  assert.match(output, /huge\.cf.*limit on policy file bytes/);
});

Deno.test("limits: docs/security.md states each one's value", () => {
  const page = Deno.readTextFileSync(`${PROJECT}/docs/security.md`);
  for (const [limit, value] of Object.entries(LIMITS)) {
    const words = limit.replace(/[A-Z]/g, (capital) => ` ${capital.toLowerCase()}`);
    const shown = value % 2 ** 20 === 0 ? `${value / 2 ** 20} MiB` : value.toLocaleString("en");
    assert.match(page, new RegExp(`^\\| ${words} +\\| ${shown} `, "mi"));
  }
});

Deno.test("limits: a command whose output is too much is not run again in later passes", () => {
  using scratch = new Scratch();
  scratch.write("flood", `#!/bin/sh\necho run >>${scratch.path("runs")}; exec cat /dev/zero\n`, 0o755);
  const { output } = scratch.run(
    'bundle agent main { vars: "all" string => execresult("$DIR/flood", "noshell"); }',
  );
  assert.match(output, /limit on command output/);
  assert.equal(scratch.read("runs"), "run\n");
});
