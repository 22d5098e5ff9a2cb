import assert from "node:assert/strict";
import { Scratch } from "../../../tests/support/scratch.ts";
import { filesPolicy } from "../../../tests/support/files_policy.ts";

Deno.test("create makes files, directories and FIFOs with private modes", () => {
  using scratch = new Scratch();
  const { output } = scratch.converge(filesPolicy(`
    "$DIR/a/file" create => "true";
    "$DIR/b/dir/." create => "true";
    "$DIR/pipe" create => "true", file_type => "fifo", perms { mode => "664"; };`));
  assert.deepEqual(["a", "a/file", "b/dir", "pipe"].map((name) => scratch.mode(name)), [
    0o700,
    0o600,
    0o700,
    0o664,
  ]);
  assert.ok(Deno.statSync(scratch.path("pipe")).isFifo);
  assert.match(output, /info: Created file '.*\/a\/file', mode 0600/);
});

Deno.test("a file in a directory's place is moved only with move_obstructions", () => {
  using scratch = new Scratch();
  scratch.write("a", "precious");
  assert.match(
    scratch.run(filesPolicy(`"$DIR/a/f" create => "true";`)).output,
    /error: .* is not a directory/,
  );
  scratch.converge(filesPolicy(`"$DIR/a/f" create => "true", move_obstructions => "true";`));
  assert.deepEqual([scratch.read("a.cf-moved"), scratch.read("a/f")], ["precious", ""]);
});

Deno.test("nothing is created through a dangling link", () => {
  using scratch = new Scratch();
  Deno.symlinkSync("target", scratch.path("link"));
  assert.match(scratch.run(filesPolicy(`"$DIR/link" content => "x";`)).output, /leads nowhere/);
  assert.ok(!scratch.exists("target"));
});

Deno.test("content is set through a link, keeps the mode, and makes the file unless create is false", () => {
  using scratch = new Scratch();
  scratch.write("real", "old", 0o640);
  Deno.symlinkSync("real", scratch.path("link"));
  scratch.converge(filesPolicy(`
    "$DIR/link" content => "new";
    "$DIR/made" content => "made";
    "$DIR/unmade" content => "x", create => "false";`));
  assert.deepEqual([scratch.read("real"), scratch.mode("real"), scratch.read("made")], [
    "new",
    0o640,
    "made",
  ]);
  assert.ok(!scratch.exists("unmade"));
});

Deno.test("sensitive content stays out of the log", () => {
  using scratch = new Scratch();
  scratch.write("old", "");
  const { output } = scratch.converge(filesPolicy(`"$DIR/(old)*" content => "hunter2", sensitive => "true";
    "$DIR/new" content => "hunter2", sensitive => "true";`));
  assert.doesNotMatch(output, /hunter2/);
});

Deno.test("what a sensitive promise's commands print stays out of the log", () => {
  using scratch = new Scratch();
  scratch.write("f", "");
  const { output, outcomes } = scratch.run(filesPolicy(`
    "$DIR/f" transformer => "/bin/echo hunter2", sensitive => "true";
    "$DIR/f" content => "hunter2", validate_with => "/bin/cat /none", sensitive => "true";`));
  assert.deepEqual(outcomes.map(([, outcome]) => outcome), ["repaired", "failed"]);
  assert.doesNotMatch(output, /hunter2/);
});

Deno.test("validate_with keeps the old file, or none, unless the command accepts the new one", () => {
  using scratch = new Scratch();
  scratch.write("conf/old", "old");
  const policy = (text) =>
    filesPolicy(
      ["old", "new"].map((name) =>
        `"$DIR/conf/${name}" content => "${text}", validate_with => "/bin/grep -q good";`
      ).join("\n"),
    );
  const rejected = scratch.run(policy("bad"));
  assert.deepEqual(rejected.outcomes.map(([, outcome]) => outcome), ["failed", "failed"]);
  assert.match(rejected.output, /rejected: '\/bin\/grep -q good' exited with 1/);
  assert.deepEqual([...Deno.readDirSync(scratch.path("conf"))].map(({ name }) => name), ["old"]);
  assert.equal(scratch.read("conf/old"), "old");
  scratch.converge(policy("good"));
  assert.equal(scratch.read("conf/new"), "good");
});

Deno.test("a file that is made for a rejected edit is removed again", () => {
  using scratch = new Scratch();
  const { outcomes } = scratch.run(filesPolicy(
    `"$DIR/conf" create => "true", edit_line => fill, validate_with => "/bin/false";`,
    `bundle edit_line fill { insert_lines: "bad"; }`,
  ));
  assert.deepEqual([outcomes.at(-1)[1], scratch.exists("conf")], ["failed", false]);
});

Deno.test("backups rotate in the repository, under names made with repchar", () => {
  using scratch = new Scratch();
  scratch.write("conf", "0\n");
  for (const line of ["1", "2", "3"]) {
    scratch.converge(filesPolicy(
      `"$DIR/conf" edit_line => fill, edit_defaults { edit_backup => "rotate"; rotate => "2"; };`,
      `bundle edit_line fill { insert_lines: "${line}"; }
      body agent control { default_repository => "$DIR/saved"; repchar => "+"; }`,
    ));
  }
  const names = [...Deno.readDirSync(scratch.path("saved"))].map(({ name }) => name).sort();
  assert.match(names[0], /^\+.*\+conf_cf_before_edit.1$/);
  assert.deepEqual(names.map((name) => scratch.read(`saved/${name}`)), ["0\n1\n2\n", "0\n1\n"]);
});

Deno.test("touch makes a file, or brings its times up to date", () => {
  using scratch = new Scratch();
  Deno.utimeSync(scratch.write("old", ""), 5, 5);
  const policy = filesPolicy(`"$DIR/old" touch => "true"; "$DIR/new" touch => "true";`);
  const predicted = scratch.run(policy, { mode: "predict" });
  assert.equal(Deno.statSync(scratch.path("old")).mtime.getTime(), 5000);
  assert.deepEqual(scratch.run(policy).changes, predicted.changes);
  assert.ok(Deno.statSync(scratch.path("old")).mtime.getFullYear() > 1970 && scratch.exists("new"));
});

Deno.test("delete spares directories that are not empty or not asked for, and links to them on request", () => {
  using scratch = new Scratch();
  for (const name of ["file", "full/file"]) scratch.write(name, "");
  for (const name of ["empty", "spared"]) Deno.mkdirSync(scratch.path(name));
  for (const name of ["link", "kept"]) Deno.symlinkSync("full", scratch.path(name));
  scratch.converge(filesPolicy(`
    "$DIR/(file|full|empty|link)" delete { rmdirs => "true"; };
    "$DIR/(spared|kept)" delete { dirlinks => "keep"; };`));
  const names = ["file", "full/file", "empty", "spared", "link", "kept"];
  assert.deepEqual(names.filter((name) => scratch.exists(name)), ["full/file", "spared", "kept"]);
});

Deno.test("a promise that only warns changes nothing and is not kept", () => {
  using scratch = new Scratch();
  const { output, reports } = scratch.run(filesPolicy(`
    "$DIR/f" create => "true", perms { mode => "644"; }, action { action_policy => "warn"; },
      classes { promise_kept => { "was_kept" }; repair_failed => { "not_kept" }; };
    reports:
      not_kept.!was_kept:: "warned";`));
  assert.match(output, /Should create file '.*', mode '0644', but only warning promised/);
  assert.deepEqual([reports, scratch.exists("f")], [["warned"], false]);
});

Deno.test("contradictory or dangerous promises fail, and touch nothing", () => {
  using scratch = new Scratch();
  scratch.write("tree/f", "");
  const { outcomes } = scratch.run(filesPolicy(`
    "$DIR/tree" delete { rmdirs => "true"; }, depth_search { depth => "inf"; };
    "$DIR/tree/" delete { rmdirs => "true"; }, depth_search { depth => "inf"; }, file_select { windows:: leaf_name => { "x" }; };
    "$DIR/tree/f" delete { rmdirs => "true"; }, create => "true";
    "relative" create => "true";`));
  assert.deepEqual(outcomes.map(([, outcome]) => outcome), ["failed", "failed", "failed", "failed"]);
  assert.ok(scratch.exists("tree/f"));
});

Deno.test("transformer gets each file's path as one word, and its captures, once", () => {
  using scratch = new Scratch();
  scratch.write("tree/a 'b.log", "");
  const policy = filesPolicy(`
    "$DIR/tree" transformer => "/bin/cp $(this.promiser) $DIR/copy.$(match.1)",
      depth_search { depth => "1"; }, file_select { leaf_name => { ".*\\.(.*)" }; };
    vars: "again" string => "$(forces_another_pass)";`);
  const predicted = scratch.run(policy, { mode: "predict" });
  assert.ok(!scratch.exists("copy.log"));
  const { changes } = scratch.run(policy);
  assert.deepEqual([changes.length, predicted.changes, scratch.exists("copy.log")], [1, changes, true]);
});

Deno.test("a transformer's exit code is judged by the classes body", () => {
  using scratch = new Scratch();
  scratch.write("f", "");
  const outcome = (more) =>
    scratch.run(filesPolicy(`"$DIR/f" transformer => "/bin/false"${more};`)).outcomes[0][1];
  assert.deepEqual([outcome(""), outcome(`, classes { kept_returncodes => { "1" }; }`)], ["failed", "kept"]);
});
