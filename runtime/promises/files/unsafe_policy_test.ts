/** Policy that is a little wrong, or whose inputs are: it must destroy nothing more for that, and must say so. */
import assert from "node:assert/strict";
import { filesPolicy } from "../../../tests/support/files_policy.ts";
import { isolatedTest } from "../../../tests/support/isolated.ts";
import { Scratch } from "../../../tests/support/scratch.ts";
import { isNewerThan } from "./ages.ts";

const DELETE = 'delete { rmdirs => "true"; }';
const ALL = 'file_select { leaf_name => { ".*" }; }';
const but = (item) => `depth_search { depth => "inf"; exclude_dirs => { ${item} }; }`;
const copy = (settings) => `copy_from { source => "$DIR/from"; ${settings} }`;
const run = (s, promises, rest) => s.run(filesPolicy(promises, rest));
const outcomeOf = (s, promises, rest) => run(s, promises, rest).outcomes.at(-1)?.[1];

Deno.test("an exclusion that never resolves stops whatever destroys", () => {
  using s = new Scratch();
  for (const name of ["from/a", "to/keep/data"]) s.write(name, "");
  for (
    const attributes of [
      `${DELETE}, ${ALL}, ${but('"$(typo)"')}`,
      `${DELETE}, ${ALL}, ${but('"other", @(typo)')}`,
      `${copy('purge => "true";')}, ${but("@(typo)")}`,
      `rename { disable => "true"; }, ${but('"other"')},
        file_select { leaf_name => { "$(typo)" }; file_result => "!leaf_name"; }`,
    ]
  ) {
    const { outcomes, output } = run(s, `"$DIR/to" ${attributes};`);
    assert.equal(outcomes.at(-1)[1], "failed");
    assert.match(output, /'(exclude_dirs|leaf_name)' of the files promise .* has no value: .\(typo\)/);
    assert.ok(s.exists("to/keep/data"));
  }
});

Deno.test("an exclusion may resolve in a later pass, and may end in a slash", () => {
  using s = new Scratch();
  for (const name of ["to/junk", "to/keep/data"]) s.write(name, "");
  s.converge(filesPolicy(`"$DIR/to" ${DELETE}, ${ALL}, ${but('"$(main.spared)"')};
    "$DIR/to/." create => "true", classes { promise_kept => { "ready" }; };
    vars: ready:: "spared" string => "$DIR/to/keep/";`));
  assert.deepEqual([s.exists("to/junk"), s.exists("to/keep/data")], [false, true]);
});

Deno.test("a missing input does not give a file what an earlier call read for another", () => {
  using s = new Scratch();
  s.write("first.in", "one");
  for (const name of ["second.raw", "second.loud"]) s.write(name, "old");
  s.run(`bundle agent main { methods: "a" usebundle => put("first"); "b" usebundle => put("second"); }
    bundle agent put(name) {
      vars:
        "raw" string => readfile("$DIR/$(name).in");
        "loud" string => string_upcase("$(raw)");
        "optional" string => "default";
        "optional" string => readfile("$DIR/$(name).in");
      files:
        "$DIR/$(name).raw" content => "$(raw)";
        "$DIR/$(name).loud" content => "$(loud)";
        "$DIR/$(name).optional" content => "$(optional)";
    }`);
  const names = ["first.loud", "second.raw", "second.loud", "second.optional"];
  assert.deepEqual(names.map((name) => s.read(name)), ["ONE", "old", "old", "default"]);
});

Deno.test("a file is not built anew from a list that does not exist", () => {
  using s = new Scratch();
  s.write("hosts", "old\n");
  const outcome = outcomeOf(
    s,
    '"$DIR/hosts" edit_line => fill(@(typo)), edit_defaults { empty_file_before_editing => "true"; };',
    'bundle edit_line fill(lines) { insert_lines: "$(lines)"; }',
  );
  assert.deepEqual([outcome, s.read("hosts")], ["failed", "old\n"]);
});

Deno.test("a rotation goes through a link that is named, but not through one that a pattern finds", () => {
  using s = new Scratch();
  s.write("logs/own", "text");
  Deno.symlinkSync(s.write("elsewhere", "text"), s.path("logs/link"));
  assert.equal(outcomeOf(s, '"$DIR/logs/.*" rename { rotate => "0"; };'), "failed");
  assert.deepEqual([s.read("logs/own"), s.read("elsewhere")], ["", "text"]);
  s.converge(filesPolicy('"$DIR/logs/link" rename { rotate => "0"; };'));
  assert.equal(s.read("elsewhere"), "");
});

Deno.test("the state outlasts a rotation of its files", () => {
  using s = new Scratch();
  s.run('bundle agent main { classes: "lasting" expression => "any", persistence => "60"; }');
  assert.equal(outcomeOf(s, '"$DIR/work/state/troth.*" rename { rotate => "1"; };'), "repaired");
  assert.deepEqual(s.run('bundle agent main { reports: lasting:: "yes"; }').reports, ["yes"]);
});

isolatedTest(
  import.meta,
  "purge spares a source that lies in the copy and is reached by a bind mount",
  () => {
    const s = new Scratch();
    for (const name of ["from/hidden", "to/old/real/data", "to/old/junk"]) s.write(name, "");
    const args = ["--bind", s.path("to/old/real"), s.path("from")];
    assert.ok(new Deno.Command("mount", { args }).outputSync().success);
    s.converge(filesPolicy(`"$DIR/to" ${copy('purge => "true";')}, depth_search { depth => "inf"; };`));
    assert.deepEqual(["to/data", "from/data", "to/old/junk"].map((name) => s.exists(name)), [
      true,
      true,
      false,
    ]);
  },
);

Deno.test("a promise that changes its own copy fails if it would copy again", () => {
  using s = new Scratch();
  s.write("from", "base\n");
  const edit = 'bundle edit_line more { insert_lines: "more"; }';
  for (const change of ["edit_line => more", 'content => "other"']) {
    const { outcomes, output } = run(s, `"$DIR/to" ${copy('compare => "digest";')}, ${change};`, edit);
    assert.equal(outcomes.at(-1)[1], "failed");
    assert.match(output, /'.*\/to' cannot settle/);
  }
  s.converge(filesPolicy(`"$DIR/dated" ${copy('compare => "mtime";')}, edit_line => more;`, edit));
});

Deno.test("promises that undo each other are both named", () => {
  using s = new Scratch();
  s.write("file", "2");
  const warnings = (first, second) =>
    run(s, `"$DIR/file" ${first};\n"$DIR/file" ${second};`).output.match(/warning: .*undone.*/g) ?? [];
  const both = /promises.cf:3 has undone what the one at .*promises.cf:2 did to '.*file'/;
  assert.match(warnings('content => "1"', 'content => "2"').join(), both);
  assert.match(warnings('perms { mode => "600"; }', 'perms { mode => "644"; }').join(), both);
  assert.deepEqual(warnings('content => "3"', 'content => "4"'), []);
});

Deno.test("a source that was dated ahead is judged by its content once the clock has passed that date", () => {
  const copied = { mtime: 200, ctime: 200 };
  assert.equal(isNewerThan({ mtime: 500, ctime: 100 }, copied, 900), undefined);
  assert.equal(isNewerThan({ mtime: 500, ctime: 500 }, copied, 900), true);
});

Deno.test("records and settings that a limit on bytes leaves out are not left out in silence", () => {
  using s = new Scratch();
  s.write("a.csv", "a,b\n1,2\n");
  s.write("a.env", "A=1\nB=2\n");
  const warnings = (limit) =>
    s.run(`bundle agent main { vars:
      "csv" data => readcsv("$DIR/a.csv", ${limit}); "env" data => readenvfile("$DIR/a.env", ${limit}); }`)
      .output.match(/only the \w+ within/g);
  assert.deepEqual(warnings(5), ["only the records within", "only the settings within"]);
  assert.equal(warnings(8), null);
});
