import assert from "node:assert/strict";
import { filesPolicy } from "../../../../tests/support/files_policy.ts";
import { Scratch } from "../../../../tests/support/scratch.ts";
import { isolatedTest } from "../../../../tests/support/isolated.ts";
import { openFileSystem } from "../../../host/files/open.ts";

const MARK = `perms { mode => "711"; }`;

function tree(...names) {
  const scratch = new Scratch();
  for (const name of names) scratch.write(`t/${name}`, name);
  return scratch;
}

/** What a dry run of the promise would change, relative to the tree. */
function reached(scratch, promise, rest) {
  const { changes, output } = scratch.run(filesPolicy(promise, rest), { mode: "predict" });
  assert.doesNotMatch(output, /error:/);
  return changes.map(({ target }) => target.slice(scratch.path("t/").length)).sort();
}

const searched = (scratch, search, more = MARK) =>
  reached(scratch, `"$DIR/t" depth_search { ${search} }, ${more};`);

Deno.test("depth and the directory lists bound a search", () => {
  using scratch = tree("1/2/3/4/5", "x/f");
  assert.deepEqual(searched(scratch, `depth => "1"; include_basedir => "true";`), ["", "1", "x"]);
  assert.deepEqual(searched(scratch, `depth => "2"; exclude_dirs => { "$DIR/t/x" };`), [
    "1",
    "1/2",
    "1/2/3",
    "1/2/3/4",
  ]);
  assert.deepEqual(searched(scratch, `depth => "inf"; include_dirs => { "[1x]" };`), ["1", "x", "x/f"]);
});

Deno.test("a search stays in its tree unless told to traverse links, and then survives loops", () => {
  using scratch = tree("f");
  scratch.write("outside/g", "");
  for (const [name, target] of [["out", "../outside"], ["loop", "."], ["dead", "none"]]) {
    Deno.symlinkSync(target, scratch.path(`t/${name}`));
  }
  assert.deepEqual(searched(scratch, `depth => "inf"; rmdeadlinks => "true";`), ["dead", "f"]);
  assert.deepEqual(searched(scratch, `depth => "inf"; traverse_links => "true";`), ["f", "out/g"]);
  assert.match(
    scratch.run(filesPolicy(`"$DIR/t/out" depth_search { depth => "1"; }, ${MARK};`)).output,
    /Will not search/,
  );
});

isolatedTest(import.meta, "xdev keeps a search off other devices", () => {
  const scratch = tree("f", "mount/hidden");
  new Deno.Command("mount", { args: ["-t", "tmpfs", "none", scratch.path("t/mount")] }).outputSync();
  scratch.write("t/mount/g", "");
  assert.deepEqual(searched(scratch, `depth => "inf"; xdev => "true";`), ["f"]);
  assert.deepEqual(searched(scratch, `depth => "inf";`), ["f", "mount", "mount/g"]);
});

Deno.test("recursive deletion empties a tree but for its top, whatever bytes the names hold", () => {
  using scratch = tree("a/b/c", "d");
  openFileSystem().createFile(scratch.path("t/a/caf\xe9"), 0o600);
  scratch.converge(filesPolicy(`"$DIR/t" delete { rmdirs => "true"; }, file_select { leaf_name => { ".*" }; },
    depth_search { depth => "inf"; include_basedir => "true"; };`));
  assert.deepEqual([...Deno.readDirSync(scratch.path("t"))], []);
});

Deno.test("files that vanish during a search are passed over", () => {
  using scratch = tree("a", "b", "c/d", "e/f");
  const { outcomes, changes } = scratch.run(
    filesPolicy(`"$DIR/t" transformer => "/bin/sh -c 'rm -rf $DIR/t/*'",
    depth_search { depth => "inf"; }, ${MARK};`),
  );
  assert.deepEqual([outcomes[0][1], changes.length], ["repaired", 1]);
});

Deno.test("each criterion selects, and file_result combines them", () => {
  using scratch = tree("a.log", "long-name.txt", "sub/c.log");
  Deno.chmodSync(scratch.path("t/a.log"), 0o660);
  Deno.utimeSync(scratch.path("t/sub/c.log"), 7, 100);
  Deno.symlinkSync("a.log", scratch.path("t/link"));
  const cases = {
    [`leaf_name => { ".*\\.log" }; path_name => { "/.*/sub/.*", "/none" };`]: ["sub/c.log"],
    [`filetypes => { "symlink" }; file_result => "filetypes";`]: ["link"],
    [`issymlinkto => { "a.*" };`]: ["link"],
    [`search_size => "10,20";`]: ["long-name.txt"],
    [`search_mode => "660";`]: ["a.log"],
    [`mtime => "100,100"; atime => "0,7"; ctime => "0,7"; file_result => "mtime.atime.!ctime";`]: [
      "sub/c.log",
    ],
    [`leaf_name => { "a.*" }; search_size => "10,20"; file_result => "leaf_name|size";`]: [
      "a.log",
      "long-name.txt",
    ],
    [`leaf_name => { "a.*" }; search_owners => { "${Deno.uid()}" }; search_group => { ".+" };`]: ["a.log"],
    [`search_owners => { "no-such-user" };`]: [],
    [`exec_program => "/bin/cat $(this.promiser)"; exec_regex => "sub/.*";`]: ["sub/c.log"],
  };
  for (const [select, expected] of Object.entries(cases)) {
    const more = `delete { rmdirs => "false"; }, file_select { ${select} }`;
    assert.deepEqual(searched(scratch, `depth => "inf";`, more), expected, select);
  }
});

Deno.test("agent control's suspicious names are warned of and passed over", () => {
  using scratch = tree("rootkit", "+++", "plain");
  const control = `body agent control { suspiciousnames => { "rootkit" }; nonalphanumfiles => "true"; }`;
  const { output } = scratch.converge(
    filesPolicy(`"$DIR/t" depth_search { depth => "1"; }, ${MARK};`, control),
  );
  assert.match(output, /warning: .*rootkit' is classified as suspicious/);
  assert.match(output, /warning: .*\+\+\+' has no letter or digit/);
  assert.deepEqual([scratch.mode("t/rootkit"), scratch.mode("t/plain")], [0o644, 0o711]);
});

Deno.test("a promiser's names are regexes when they look like it, and stand for themselves too", () => {
  using scratch = tree("a.b", "axb", "c++/f", "d1/f", "d2/g", "d3");
  const cases = {
    "a.b": ["a.b"],
    "a.+": ["a.b", "axb"],
    "c++/f": ["c++/f"],
    "d[0-9]/f": ["d1/f"],
    "z.*": [],
  };
  for (const [pattern, expected] of Object.entries(cases)) {
    assert.deepEqual(reached(scratch, `"$DIR/t/${pattern}" ${MARK};`), expected, pattern);
  }
  assert.deepEqual(reached(scratch, `"$DIR/t/a.+" pathtype => "literal", ${MARK};`), []);
  assert.deepEqual(reached(scratch, `"$DIR/t/d.*/f" create => "true";`), ["d2/f"]);
});

Deno.test("conditions and classes see each matched file and its captures", () => {
  using scratch = tree("x1", "x2");
  const { reports } = scratch.run(filesPolicy(`
    "$DIR/t/x(.+)" ${MARK}, unless => "skip_$(match.1)", classes { promise_repaired => { "did_$(match.1)" }; };
    classes: "skip_2" expression => "any";
    reports:
      did_1.!did_2:: "only the first";`));
  assert.deepEqual(reports, ["only the first"]);
});

Deno.test("classes named after the promiser are defined for each file and for the pattern", () => {
  using scratch = tree("x1", "x2", "x_unselected");
  const { reports } = scratch.run(filesPolicy(`
    "$DIR/t/x.*" ${MARK}, file_select { leaf_name => { "x." }; },
      classes { promise_repaired => { "$(this.promiser)_done" }; promise_kept => { "$(this.promiser)_done" }; };
    reports: "$(with)" with => countclassesmatching(".*_done");`));
  assert.deepEqual(reports, ["3"]);
});
