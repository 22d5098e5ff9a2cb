import assert from "node:assert/strict";
import { isolatedTest } from "../../../../tests/support/isolated.ts";
import { Scratch } from "../../../../tests/support/scratch.ts";
import { openFileSystem } from "../../../host/files/open.ts";

const LONG_AGO = 1_000_000_000;
const TREE = ", depth_search => all";
const isRoot = Deno.uid() === 0;

function policy(settings = "", attributes = "", { to = "to", from = "from", more = "" } = {}) {
  return `bundle agent main { files: "$DIR/${to}" copy_from => source ${attributes}; }
    body copy_from source { source => "$DIR/${from}"; ${settings} }
    body depth_search all { depth => "inf"; } ${more}`;
}

function age(scratch, name, time = LONG_AGO) {
  Deno.utimeSync(scratch.path(name), time, time);
}

function tree(scratch, top = "to") {
  return [...Deno.readDirSync(scratch.path(top))].flatMap(({ name, isDirectory }) =>
    isDirectory ? [`${name}/`, ...tree(scratch, `${top}/${name}`).map((below) => `${name}/${below}`)] : [name]
  ).sort();
}

const outcomeOf = (run) => run.outcomes[0][1];

Deno.test("copy_from: a new file is private, and an updated one keeps its mode and leaves a backup", () => {
  using s = new Scratch();
  s.write("from", "one\xff", 0o755);
  s.converge(policy("", "", { to: "a/b/to" }));
  assert.deepEqual([s.read("a/b/to"), s.mode("a/b/to")], ["one\xff", 0o600]);

  s.write("to", "old", 0o640);
  age(s, "to");
  const { output } = s.converge(policy());
  assert.deepEqual([s.read("to"), s.mode("to"), s.read("to.cfsaved")], ["one\xff", 0o640, "old"]);
  assert.match(
    output,
    /Backed up '.*to' as '.*to.cfsaved'\n.*\n.*Updated '.*to' from source '.*from' on 'localhost'/,
  );
});

Deno.test("copy_from: each way to compare, given a newer copy that differs only in its last byte", () => {
  const copies = {
    mtime: false,
    ctime: false,
    exists: false,
    atime: true,
    digest: true,
    hash: true,
    binary: true,
  };
  const cases = [
    ...Object.entries(copies).map(([way, copied]) => [policy(`compare => "${way}";`), copied]),
    [policy('force_update => "true";'), true],
    [policy('force_update => "true"; copy_size => irange(0, 10);'), false],
    [policy("", "", { more: 'body agent control { defaultcopytype => "digest"; }' }), true],
  ];
  for (const [text, copied] of cases) {
    using s = new Scratch();
    s.write("from", "x".repeat(300_000) + "a");
    age(s, "from");
    s.write("to", "x".repeat(300_000) + "b");
    s.run(text);
    assert.equal(s.read("to").at(-1), copied ? "a" : "b", text);
  }
});

Deno.test("copy_from: in a tree, digest finds a copy that is longer, shorter or merely other", () => {
  using s = new Scratch();
  const whole = "x".repeat(128 * 1024);
  const cases = [["ab", "ab"], ["ab", "abc"], ["abc", "ab"], ["ab", "aB"], ["a", ""], [`${whole}y`, whole], [
    whole,
    whole,
  ]];
  cases.forEach((contents, i) =>
    ["from", "to"].forEach((top, side) => s.write(`${top}/${i}`, contents[side]))
  );
  const { changes } = s.converge(policy('compare => "digest";', TREE));
  assert.deepEqual(changes.map(({ target }) => target.at(-1)), [..."12345"]);
});

Deno.test("copy_from: a missing source fails unless missing_ok, and makes and purges nothing", () => {
  using s = new Scratch();
  s.write("to/precious", "");
  assert.equal(outcomeOf(s.run(policy('purge => "true";', TREE))), "failed");
  assert.equal(outcomeOf(s.run(policy('purge => "true"; missing_ok => "true";', TREE))), "kept");
  assert.equal(outcomeOf(s.run(policy("", "", { to: "new/to" }))), "failed");
  assert.deepEqual([tree(s), s.exists("new")], [["precious"], false]);
});

Deno.test("copy_from: preserve and perms settle together, and stealth keeps the time", () => {
  using s = new Scratch();
  s.write("from/sub/a", "a", 0o751);
  Deno.chmodSync(s.path("from"), 0o711);
  age(s, "from/sub/a");
  const text = policy(
    'preserve => "true"; stealth => "true"; check_root => "true"; verify => "true";',
    `${TREE}, perms => group`,
    {
      more: 'body perms group { mode => "g+w"; }',
    },
  );
  s.converge(text);
  assert.deepEqual([s.mode("to"), s.mode("to/sub/a")], [0o731, 0o771]);
  assert.equal(Deno.statSync(s.path("to/sub/a")).mtime.getTime(), LONG_AGO * 1000);
  Deno.chmodSync(s.path("from/sub/a"), 0o700);
  s.converge(text);
  assert.equal(s.mode("to/sub/a"), 0o720);
});

Deno.test("copy_from: preserve keeps owner and attributes, and gives set-id bits to no other owner", {
  ignore: !isRoot,
}, () => {
  using s = new Scratch();
  const files = openFileSystem(), from = s.write("from", "x");
  files.chown(from, 9, 9);
  files.chmod(from, 0o4755);
  files.setAttribute(from, "trusted.note", Uint8Array.of(7));
  s.converge(policy('preserve => "true";'));
  assert.deepEqual([files.stat(s.path("to")).uid, s.mode("to")], [9, 0o4755]);
  assert.deepEqual([...files.getAttribute(s.path("to"), "trusted.note")], [7]);
  s.converge(
    policy('preserve => "true";', ", perms => root", {
      to: "roots",
      more: 'body perms root { owners => { "0" }; }',
    }),
  );
  assert.deepEqual([files.stat(s.path("roots")).uid, s.mode("roots")], [0, 0o755]);
});

Deno.test("copy_from: a tree by depth, directory lists and file_select; purge spares what the source has", () => {
  using s = new Scratch();
  for (const name of ["a.conf", "b.log", "sub/c.conf", "sub/deep/d.conf", "skip/e.conf"]) {
    s.write(`from/${name}`, name);
  }
  for (const name of ["b.log", "junk", "gone/x/y", "skip/mine", "sub/deep/mine"]) {
    s.write(`to/${name}`, "old");
  }
  s.write("outside/kept", "");
  Deno.symlinkSync(s.path("outside"), s.path("to/gone/link"));
  s.converge(policy('purge => "true";', ", depth_search => some, file_select => conf", {
    more: `body depth_search some { depth => "2"; exclude_dirs => { "skip" }; }
      body file_select conf { leaf_name => { ".*conf" }; file_result => "leaf_name"; }`,
  }));
  assert.deepEqual(tree(s), [
    "a.conf",
    "b.log",
    "skip/",
    "skip/mine",
    "sub/",
    "sub/c.conf",
    "sub/deep/",
    "sub/deep/mine",
  ]);
  assert.deepEqual([s.read("to/b.log"), s.exists("outside/kept")], ["old", true]);
});

Deno.test("copy_from: collapse_destination_dir takes the first of a name, and purges once", () => {
  using s = new Scratch();
  for (const name of ["x/same", "y/same", "y/z/other"]) s.write(`from/${name}`, name);
  s.write("to/junk", "");
  s.converge(policy('collapse_destination_dir => "true"; purge => "true"; compare => "digest";', TREE));
  assert.deepEqual([tree(s), s.read("to/same")], [["other", "same"], "x/same"]);
});

Deno.test("copy_from: a destination inside its source, and a source inside its destination", () => {
  using s = new Scratch();
  s.write("from/a", "a");
  s.converge(policy("", TREE, { to: "from/inner" }));
  assert.deepEqual(tree(s, "from"), ["a", "inner/", "inner/a"]);
  s.write("to/deep/source/b", "b");
  s.converge(policy('purge => "true";', TREE, { from: "to/deep/source" }));
  assert.deepEqual(tree(s), ["b", "deep/", "deep/source/", "deep/source/b"]);
});

Deno.test("copy_from: links, hard links, FIFOs and holes are reproduced", () => {
  using s = new Scratch();
  const files = openFileSystem();
  files.hardLink(s.write("from/a", "a"), s.path("from/twin"));
  for (const [name, target] of [["link", "a"], ["copied", "a"], ["dead", "nowhere"]]) {
    files.symlink(target, s.path(`from/${name}`));
  }
  files.makeSpecialFile(s.path("from/fifo"), "fifo", 0o640);
  {
    using sparse = Deno.openSync(s.write("from/sparse", ""), { write: true });
    for (const position of [5000, 300_000, 8 << 20]) {
      sparse.seekSync(position - 1, Deno.SeekMode.Start);
      sparse.writeSync(Uint8Array.of(1));
    }
  }
  s.write("from/linked", "");
  s.converge(policy('copylink_patterns => { "cop.*" }; linkcopy_patterns => { "linked" };', TREE));
  const at = (name) => Deno.lstatSync(s.path(`to/${name}`));
  assert.deepEqual(["link", "dead", "linked"].map((name) => files.readLink(s.path(`to/${name}`))), [
    "a",
    "nowhere",
    s.path("from/linked"),
  ]);
  assert.deepEqual([at("twin").ino, at("copied").isFile, at("fifo").isFifo], [at("a").ino, true, true]);
  assert.ok(s.read("to/sparse") === s.read("from/sparse") && at("sparse").blocks < 100);
});

Deno.test("copy_from: traverse_links enters a linked directory, but no loop", () => {
  using s = new Scratch();
  s.write("from/sub/a", "a");
  Deno.symlinkSync("sub", s.path("from/alias"));
  Deno.symlinkSync("..", s.path("from/sub/loop"));
  s.converge(
    policy("", ", depth_search => through", {
      more: 'body depth_search through { depth => "inf"; traverse_links => "true"; }',
    }),
  );
  assert.deepEqual(tree(s), ["alias/", "alias/a", "sub/", "sub/a"]);
});

Deno.test("copy_from: never writes through a link in the destination", () => {
  using s = new Scratch();
  s.write("from/file", "new");
  s.write("from/sub/victim", "new");
  s.write("outside/victim", "old");
  Deno.mkdirSync(s.path("to"));
  Deno.symlinkSync(s.path("outside/victim"), s.path("to/file"));
  Deno.symlinkSync(s.path("outside"), s.path("to/sub"));
  assert.match(
    s.run(policy('compare => "digest"; purge => "true";', TREE)).output,
    /Path '.*sub' is a symlink/,
  );
  Deno.symlinkSync(s.path("outside"), s.path("top"));
  for (const to of ["top", "top/"]) {
    assert.match(s.run(policy("", TREE, { to })).output, /Path '.*top' is a symlink/);
  }
  s.converge(policy('compare => "digest";', `${TREE}, move_obstructions => "true"`));
  assert.deepEqual(["to/file", "to/sub/victim", "outside/victim"].map((name) => s.read(name)), [
    "new",
    "new",
    "old",
  ]);
});

Deno.test("copy_from: a directory gives way to a file only on request, and is kept", () => {
  using s = new Scratch();
  s.write("from", "file");
  Deno.mkdirSync(s.path("to"));
  assert.match(s.run(policy("")).output, /type mismatch/);
  s.write("to/data", "data");
  for (const settings of ["", 'type_check => "true";']) {
    assert.match(s.run(policy(settings)).output, /type mismatch/);
  }
  s.converge(policy('type_check => "false"; copy_backup => "false";'));
  assert.deepEqual([s.read("to"), s.read("to.cfsaved/data")], ["file", "data"]);
});

Deno.test("copy_from: files_single_copy and files_auto_define", () => {
  using s = new Scratch();
  s.write("one", "1");
  s.write("two", "2");
  const text = `body agent control { files_single_copy => { ".*/once" }; files_auto_define => { ".*/once" }; }
    body copy_from cp(name) { source => "$DIR/$(name)"; compare => "digest"; }
    bundle agent main {
      files: "$DIR/once" copy_from => cp("one"); "$DIR/once" copy_from => cp("two");
      reports: "copied" if => canonify("auto_$DIR/once");
    }`;
  assert.deepEqual([s.run(text).reports, s.run(text).reports, s.read("once")], [["copied"], [], "1"]);
});

isolatedTest(import.meta, "copy_from: purge stops at a mounted volume", () => {
  using s = new Scratch();
  s.write("from/a", "");
  s.write("to/stray/volume/hidden", "");
  const run = (...args) => assert.ok(new Deno.Command(args.shift(), { args }).outputSync().success);
  run("mount", "-t", "tmpfs", "tmpfs", s.path("to/stray/volume"));
  s.write("to/stray/volume/data", "");
  const { output } = s.run(policy('purge => "true";', TREE));
  const survived = s.exists("to/stray/volume/data");
  run("umount", s.path("to/stray/volume"));
  assert.match(output, /a volume is mounted at/);
  assert.ok(survived);
});
