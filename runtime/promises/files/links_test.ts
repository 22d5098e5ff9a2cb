import assert from "node:assert/strict";
import { filesPolicy } from "../../../tests/support/files_policy.ts";
import { Scratch } from "../../../tests/support/scratch.ts";

const target = (scratch, name) => Deno.readLinkSync(scratch.path(name));

Deno.test("link_from makes each type of link, or a copy", () => {
  using scratch = new Scratch();
  const source = scratch.write("source", "text");
  scratch.converge(filesPolicy(`
    "$DIR/plain" link_from { source => "source"; };
    "$DIR/a/relative" link_from { source => "$DIR/source"; link_type => "relative"; };
    "$DIR/absolute" link_from { source => "./source"; link_type => "absolute"; };
    "$DIR/hard" link_from { source => "source"; link_type => "hard"; };
    "$DIR/copy" link_from { source => "source"; copy_patterns => { "cop." }; };`));
  assert.deepEqual(["plain", "a/relative", "absolute"].map((name) => target(scratch, name)), [
    "source",
    "./../source",
    source,
  ]);
  assert.deepEqual([Deno.statSync(source).nlink, Deno.lstatSync(scratch.path("copy")).isFile], [2, true]);
});

Deno.test("what is in a link's way stays, or with move_obstructions is saved", () => {
  using scratch = new Scratch();
  for (const name of ["source", "file", "dir/inner"]) scratch.write(name, name);
  Deno.symlinkSync("elsewhere", scratch.path("link"));
  const policy = (moves) =>
    filesPolicy(`"$DIR/(file|dir|link)" link_from { source => "source"; }, move_obstructions => "${moves}";`);
  assert.deepEqual(scratch.run(policy(false)).changes, []);
  scratch.converge(policy(true));
  assert.deepEqual(["file", "dir", "link", "file.cfsaved"].map((name) => scratch.read(name)), [
    "source",
    "source",
    "source",
    "file",
  ]);
  const saved = [...Deno.readDirSync(scratch.dir)].find(({ name }) => name.endsWith(".cfsaved.dir"));
  assert.ok(scratch.exists(`${saved.name}/inner`));
});

Deno.test("when_no_source fails, forces the link, or removes a dead one", () => {
  using scratch = new Scratch();
  const policy = (when) =>
    filesPolicy(`"$DIR/link" link_from { source => "gone"; when_no_source => "${when}"; };`);
  assert.match(scratch.run(policy("nop")).output, /error: .*no source/);
  scratch.converge(policy("force"));
  assert.equal(target(scratch, "link"), "gone");
  scratch.converge(policy("delete"));
  assert.ok(!scratch.exists("link"));
});

Deno.test("link_children links a tree, and overrides files only on request", () => {
  using scratch = new Scratch();
  for (const name of ["source/a", "source/sub/b", "farm/a"]) scratch.write(name, name);
  const policy = (when) =>
    filesPolicy(`"$DIR/farm" depth_search { depth => "inf"; },
      link_from { source => "$DIR/source"; link_children => "true"; when_linking_children => "${when}"; };`);
  scratch.converge(policy("if_no_such_file"));
  assert.deepEqual([scratch.read("farm/a"), target(scratch, "farm/sub/b")], [
    "farm/a",
    scratch.path("source/sub/b"),
  ]);
  scratch.converge(policy("override_file"));
  assert.deepEqual([scratch.read("farm/a"), scratch.read("farm/a.cfsaved")], ["source/a", "farm/a"]);
});

Deno.test("link_type none copies, and is refused with create, which would leave the copy empty", () => {
  using scratch = new Scratch();
  scratch.write("source", "text");
  const policy = (create) =>
    filesPolicy(`"$DIR/copy" create => "${create}", link_from { source => "source"; link_type => "none"; };`);
  assert.match(scratch.run(policy(true)).output, /error: 'create' makes an empty file/);
  scratch.converge(policy(false));
  assert.equal(scratch.read("copy"), "text");
});

Deno.test("filestat gives a relative link's own text, and the tidy path that it leads to", () => {
  using scratch = new Scratch();
  const source = scratch.write("source", "");
  const { reports } = scratch.run(filesPolicy(`
    "$DIR/a/link" link_from { source => "$DIR/source"; link_type => "relative"; };
    reports:
      "$(with)" with => filestat("$DIR/a/link", "linktarget_shallow");
      "$(with)" with => filestat("$DIR/a/link", "linktarget");`));
  assert.deepEqual(reports, ["./../source", source]);
});

Deno.test("a tree copied to 'link/' takes the link's place, and leaves its target alone", () => {
  using scratch = new Scratch();
  for (const name of ["source/new", "target/old"]) scratch.write(name, "");
  Deno.symlinkSync("target", scratch.path("link"));
  scratch.converge(
    filesPolicy(`"$DIR/link/" copy_from { source => "$DIR/source"; }, depth_search { depth => "inf"; },
    perms { mode => "600"; }, move_obstructions => "true";`),
  );
  assert.deepEqual([scratch.exists("link/new"), scratch.exists("target/new"), scratch.mode("target/old")], [
    true,
    false,
    0o644,
  ]);
});
