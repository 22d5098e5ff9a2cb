import assert from "node:assert/strict";
import { Scratch } from "../../../tests/support/scratch.ts";

const BODIES = `
body action warn { action_policy => "warn"; }
body edit_defaults emptied { empty_file_before_editing => "true"; }
bundle edit_line add(line) { insert_lines: "$(line)"; }
bundle edit_line audit { insert_lines: "new" action => warn; }`;

function outcomesOf(promise) {
  using scratch = new Scratch();
  scratch.write("file", "old\n");
  const { outcomes, tally } = scratch.run(`bundle agent main { files: "$DIR/file" ${promise}; }${BODIES}`);
  return [
    ...outcomes.map(([, outcome]) => outcome),
    tally.kept + tally.repaired + tally.notKept,
    tally.exitStatus(true),
  ];
}

Deno.test("outcomes: an edit stands or falls with the saving of its file, and counts only for its own trouble", () => {
  assert.deepEqual(outcomesOf(`edit_line => add("new")`), ["repaired", "repaired", 1, 2]);
  assert.deepEqual(outcomesOf(`edit_line => add("new"), action => warn`), ["warned", "warned", 1, 4]);
  assert.deepEqual(outcomesOf(`edit_line => add("new"), validate_with => "/bin/false"`), [
    "failed",
    "failed",
    1,
    4,
  ]);
  assert.deepEqual(outcomesOf(`edit_line => add("old"), edit_defaults => emptied`), ["kept", "kept", 1, 0]);
  assert.deepEqual(outcomesOf("edit_line => audit"), ["warned", "kept", 2, 4]);
});

Deno.test("outcomes: a function's error fails its promise once, unless a later pass gets past it", () => {
  using scratch = new Scratch();
  scratch.write("data.json", "{");
  const reader = `vars: "data" data => readjson("$DIR/data.json");`;
  const stuck = scratch.run(`bundle common site { ${reader} } bundle agent main { ${reader} }`);
  assert.deepEqual(stuck.outcomes, [["data", "failed"], ["data", "failed"]]);
  assert.equal(stuck.tally.exitStatus(true), 4);
  const mended = scratch.run(`bundle agent main { ${reader} files: "$DIR/data.json" content => "{}"; }`);
  assert.equal(mended.tally.exitStatus(true), 2);
});

Deno.test("outcomes: trouble beside the promises is counted, and so are promises that locks hold back", () => {
  using scratch = new Scratch();
  const policy = `bundle agent main { files: "$DIR/file" content => "x"; }`;
  scratch.run(policy);
  scratch.write("work/inputs/def.json", "{");
  const { tally } = scratch.run(policy, { ignoreLocks: false });
  assert.deepEqual([tally.locked, tally.failed, tally.kept], [1, 1, 0]);
});
