/** Repairs on machines with links, mounts, second names and inputs that are not what they should be. */
import assert from "node:assert/strict";
import { filesPolicy } from "../../../tests/support/files_policy.ts";
import { isolatedTest } from "../../../tests/support/isolated.ts";
import { Scratch } from "../../../tests/support/scratch.ts";
import { toBytes } from "../../base/bytes.ts";
import { isSameFile } from "../../host/files/identity.ts";
import { openFileSystem } from "../../host/files/open.ts";
import { ACCESS_ACL, aclWithMode, DEFAULT_ACL, encodeAcl } from "../../host/files/posix_acl.ts";
import { refuseIfRewritten } from "../../host/files/rewriting.ts";

const files = openFileSystem();
const asRoot = { ignore: Deno.uid() !== 0 };
const TREE = 'depth_search { depth => "inf"; }';
const EVERYTHING = 'delete { rmdirs => "true"; }, file_select { leaf_name => { ".*" }; }';
const MOVES = 'move_obstructions => "true"';

const copy = (settings = "", source = "from") => `copy_from { source => "$DIR/${source}"; ${settings} }`;
const outcomeOf = (s, promise, rest) => s.run(filesPolicy(promise, rest)).outcomes.at(-1)?.[1];

function shell(s, script) {
  assert.ok(new Deno.Command("sh", { args: ["-ec", script], cwd: s.dir }).outputSync().success, script);
}

Deno.test("purge spares excluded folders at any depth, and the link by which its source is reached", () => {
  using s = new Scratch();
  for (const name of ["real/a", "to/cache/x", "to/old/cache/y", "to/old/junk"]) s.write(name, "");
  shell(s, "ln -s ../real to/current");
  s.converge(filesPolicy(`"$DIR/to" ${copy('purge => "true";', "to/current")},
    depth_search { depth => "inf"; exclude_dirs => { "cache" }; };`));
  const names = ["a", "current", "cache/x", "old/cache/y", "old/junk"];
  assert.deepEqual(names.filter((name) => s.exists(`to/${name}`)), names.slice(0, -1));
});

Deno.test("nothing is purged while a part of the copy fails", () => {
  using s = new Scratch();
  for (const name of ["from/a/new", "from/z/blocked", "to/a/former", "to/z"]) s.write(name, "");
  assert.equal(outcomeOf(s, `"$DIR/to" ${copy('purge => "true";')}, ${TREE};`), "failed");
  assert.deepEqual([s.exists("to/a/new"), s.exists("to/a/former")], [true, true]);
});

Deno.test("a closing slash or dot reaches neither behind a link nor a plain file", () => {
  using s = new Scratch();
  s.write("real/data", "");
  s.write("plain", "");
  shell(s, "ln -s real link");
  assert.equal(outcomeOf(s, `"$DIR/link/" ${EVERYTHING}, ${TREE};`), "failed");
  assert.equal(outcomeOf(s, `"$DIR/plain/." delete { rmdirs => "true"; };`), "kept");
  assert.equal(outcomeOf(s, `"$DIR/plain/." perms { mode => "700"; };`), "failed");
  assert.equal(outcomeOf(s, `"$DIR/plain" ${EVERYTHING}, ${TREE};`), "failed");
  assert.equal(outcomeOf(s, `"$DIR/real" delete { rmdirs => "true"; };`), "failed");
  assert.deepEqual([s.exists("real/data"), s.mode("plain")], [true, 0o644]);
  s.converge(
    filesPolicy(`"$DIR/link/." perms { mode => "750"; }; "$DIR/plain" perms { mode => "600"; }, ${TREE};`),
  );
  assert.deepEqual([s.mode("real"), s.mode("plain")], [0o750, 0o600]);
});

Deno.test("nothing takes the place of its own source", () => {
  using s = new Scratch();
  s.write("real/tool", "code");
  shell(s, "ln -s real alias; ln -s real/tool shortcut");
  for (
    const promise of [
      `"$DIR/alias/tool" link_from { source => "$DIR/real/tool"; }, ${MOVES};`,
      `"$DIR/real/tool" link_from { source => "$DIR/shortcut"; }, ${MOVES};`,
      `"$DIR/real" link_from { source => "$DIR/real/tool"; }, ${MOVES};`,
      `"$DIR/real" ${copy("", "real/tool")}, ${MOVES};`,
      `"$DIR/shortcut" rename { newname => "$DIR/real/tool"; };`,
    ]
  ) {
    assert.equal(outcomeOf(s, promise), "failed", promise);
    assert.equal(s.read("real/tool"), "code");
  }
});

Deno.test("a link's text leads to its source from a linked folder too", () => {
  using s = new Scratch();
  s.write("opt/code", "outer");
  s.write("usr/near", "inner");
  shell(s, "mkdir usr/lib; ln -s usr/lib lib");
  s.converge(filesPolicy(`"$DIR/lib/a" link_from { source => "$DIR/opt/code"; link_type => "relative"; };
    "$DIR/lib/b" link_from { source => "../near"; link_type => "absolute"; };`));
  assert.deepEqual([s.read("lib/a"), s.read("lib/b")], ["outer", "inner"]);
});

Deno.test("what is behind a link that gives way gets neither its content nor its mode", () => {
  using s = new Scratch();
  s.write("theirs", "theirs");
  s.write("from", "ours");
  for (
    const way of [
      'content => "ours"',
      'edit_template => "$DIR/from"',
      copy(),
      'link_from { source => "from"; }',
    ]
  ) {
    shell(s, "ln -sf theirs f");
    s.converge(filesPolicy(`"$DIR/f" ${way}, perms { mode => "600"; }, ${MOVES};`));
    assert.deepEqual(
      [s.read("f").trim(), s.read("theirs"), s.mode("theirs")],
      ["ours", "theirs", 0o644],
      way,
    );
  }
});

Deno.test("a file's other names keep their content and mode", () => {
  using s = new Scratch();
  s.write("snapshot", "text", 0o755);
  shell(s, "ln snapshot log; ln snapshot tool; ln snapshot old; ln snapshot new");
  s.converge(filesPolicy(`"$DIR/log" rename { rotate => "0"; };
    "$DIR/tool" rename { disable => "true"; disable_mode => "600"; };
    "$DIR/old" rename { newname => "new"; };`));
  assert.deepEqual([s.read("snapshot"), s.mode("snapshot")], ["text", 0o755]);
  assert.deepEqual([s.read("log"), s.mode("tool.cfdisabled"), s.exists("old")], ["", 0o600, false]);
});

Deno.test("a file is not saved without the content that was to replace its own", () => {
  using s = new Scratch();
  s.write("f", "working\n");
  const anew = 'edit_defaults { empty_file_before_editing => "true"; },';
  for (
    const [defaults, edits] of [
      [anew, 'insert_lines: "head"; "$DIR/none" insert_type => "file";'],
      [anew, 'insert_lines: "head"; "tail" location => after_none;'],
      ["", 'delete_lines: ".*"; insert_lines: "$DIR/none" insert_type => "file";'],
      [anew, 'vars: "text" string => readfile("$DIR/none"); insert_lines: "$(text)";'],
    ]
  ) {
    const rest =
      `bundle edit_line e { ${edits} } body location after_none { select_line_matching => "none"; }`;
    assert.equal(outcomeOf(s, `"$DIR/f" ${defaults} edit_line => e;`, rest), "failed", edits);
    assert.equal(s.read("f"), "working\n");
  }
  const { output } = s.run(`bundle agent main {
    vars: "text" string => readfile("$DIR/none"); files: "$DIR/f" content => "$(text)"; }`);
  assert.match(output, /is left as it is: .*'text'/);
  assert.equal(s.read("f"), "working\n");
});

Deno.test("content waits for a file that an earlier promise makes", () => {
  using s = new Scratch();
  const { changes, tally } = s.run(`bundle agent main {
    vars: "text" string => readfile("$DIR/first");
    files: "$DIR/first" content => "made"; "$DIR/second" content => "$(text)"; }`);
  assert.deepEqual([s.read("second"), changes.length, tally.notKept], ["made", 2, 0]);
});

Deno.test("a field edit that the next run would make again fails", () => {
  using s = new Scratch();
  s.write("f", "a:b:c\n");
  const rest = `bundle edit_line e { field_edits: "a.*" edit_field => second; }
    body edit_field second { field_separator => ":"; select_field => "2"; field_value => "x:y"; }`;
  assert.match(s.run(filesPolicy(`"$DIR/f" edit_line => e;`, rest)).output, /not convergent/);
  assert.equal(s.read("f"), "a:b:c\n");
});

Deno.test("a write to a source is noticed, even one of the same size", () => {
  using s = new Scratch();
  const path = s.write("from", "one");
  Deno.utimeSync(path, 1, 1);
  using file = files.openFile(path);
  const before = file.status();
  refuseIfRewritten(file, before, path);
  s.write("from", "two");
  assert.throws(() => refuseIfRewritten(file, before, path), /changed while it was being read/);
});

Deno.test("a source from the future is copied once, and a change within the copy's second arrives", () => {
  using s = new Scratch();
  const policy = filesPolicy(`"$DIR/to" ${copy()};`), tomorrow = Date.now() / 1000 + 86_400;
  Deno.utimeSync(s.write("from", "one"), tomorrow, tomorrow);
  s.converge(policy);
  Deno.utimeSync(s.path("to"), 100.25, 100.25);
  Deno.utimeSync(s.write("from", "two"), 100.5, 100.5);
  s.converge(policy);
  assert.equal(s.read("to"), "two");
});

Deno.test("holes are neither copied nor compared", () => {
  using s = new Scratch({ inMemory: true });
  shell(s, "printf head >from; truncate -s 1T from; printf tail >>from; truncate -s 2T from");
  s.converge(filesPolicy(`"$DIR/to" ${copy('compare => "digest";')};`));
  using file = files.openFile(s.path("to"));
  const bytes = new Uint8Array(4);
  file.read(bytes, 2 ** 40);
  assert.deepEqual([file.status().size, bytes], [2 ** 41, toBytes("tail")]);
});

Deno.test("a mode and an ACL that disagree on the mask settle", () => {
  using s = new Scratch();
  s.write("f", "");
  s.converge(filesPolicy(`"$DIR/f" perms { mode => "600"; }, acl { aces => { "user:4321:r" }; };`));
  assert.equal(s.mode("f"), 0o640);
});

Deno.test("a new owner keeps root's set-id bits, and gets no user's", asRoot, () => {
  using s = new Scratch();
  shell(s, "touch roots users stuck; chown 4321 users; chmod 6755 roots users; chmod 755 stuck");
  s.converge(filesPolicy(`"$DIR/roots" perms { groups => { "9" }; mode => "o-rx"; };
    "$DIR/users" perms { owners => { "0" }; };`));
  s.run(filesPolicy(`"$DIR/stuck" perms { owners => { "no-such-user" }; mode => "4755"; };`));
  assert.deepEqual(["roots", "users", "stuck"].map((name) => s.mode(name)), [0o6750, 0o2755, 0o755]);
});

Deno.test("links get their owners, and folders their ACLs", asRoot, () => {
  using s = new Scratch();
  s.write("from/sub/a", "");
  shell(s, "ln -s a from/sub/link; chown -h 9:9 from/sub/link");
  const reader = [{ tag: "user", id: 9, permissions: 5 }, { tag: "mask", permissions: 5 }];
  const acl = encodeAcl([...aclWithMode(0o700), ...reader]);
  const policy = filesPolicy(`"$DIR/to" ${copy('preserve => "true";')}, ${TREE};
    "$DIR/theirs" link_from { source => "from/sub/a"; }, perms { owners => { "9" }; };`);
  for (const name of [ACCESS_ACL, DEFAULT_ACL]) {
    files.setAttribute(s.path("from/sub"), name, acl);
    s.converge(policy);
    assert.deepEqual(files.getAttribute(s.path("to/sub"), name), acl);
  }
  const owners = ["to/sub/link", "theirs", "from/sub/a"].map((name) => files.lstat(s.path(name)).uid);
  assert.deepEqual(owners, [9, 9, 0]);
});

Deno.test("a tree of more files than one flush takes is copied as predicted, whatever fails in it", () => {
  using s = new Scratch({ inMemory: true });
  const names = Array.from({ length: 450 }, (_, i) => `${i % 7}/${i % 23}/${i}`);
  for (const name of names) s.write(`from/${name}`, name);
  s.write("to/0/0/0", "old");
  s.write("to/0/0/0.cfsaved/in the backup's way", "");
  const policy = filesPolicy(`"$DIR/to" ${copy('compare => "digest";')}, ${TREE};`);
  const predicted = s.run(policy, { mode: "predict" }), { changes, output } = s.run(policy);
  assert.deepEqual(changes, predicted.changes);
  assert.equal(output.match(/error: Could not/g).length, 1);
  assert.deepEqual(names.filter((name) => s.read(`to/${name}`) !== name), ["0/0/0"]);
});

isolatedTest(import.meta, "bind mounts, large inode numbers and the kernel's settings", () => {
  const s = new Scratch();
  for (const name of ["live/data", "from/a", "to/old/first", "to/old/mounted/hidden"]) s.write(name, "");
  shell(s, "mount --bind live to/old/mounted");
  assert.equal(outcomeOf(s, `"$DIR/to" ${copy('purge => "true";')}, ${TREE};`), "failed");
  assert.ok(s.exists("to/old/first"));
  s.run(filesPolicy(`"$DIR/to" ${EVERYTHING}, depth_search { depth => "inf"; xdev => "true"; };`));
  assert.deepEqual([s.exists("to/old/first"), s.exists("live/data")], [false, true]);

  shell(
    s,
    `mkdir low high both; mount -t tmpfs none low; mount -t tmpfs none high; mkdir high/a high/b; touch low/x low/y
    mount -t overlay none -o lowerdir=low,upperdir=high/a,workdir=high/b,xino=on both`,
  );
  const [x, y] = ["both/x", "both/y"].map((name) => files.stat(s.path(name)));
  assert.ok(x.largeInode > 2n ** 53n && x.inode !== y.inode && !isSameFile(x, y));

  const setting = (value) => outcomeOf(s, `"/proc/sys/net/ipv4/ip_local_port_range" content => "${value}";`);
  assert.deepEqual(["20000 30000", "20000 30000", "0x5000 30000", "text"].map(setting), [
    "repaired",
    "kept",
    "failed",
    "failed",
  ]);
});

Deno.test("a leased file is opened once its holder lets go", async () => {
  using s = new Scratch();
  const path = s.write("leased", "text");
  // The signal that asks for the lease ends its holder.
  const script = '$| = 1; open F, "+<", shift; fcntl F, 1024, 1 or die; print "held"; sleep 30';
  const holder = new Deno.Command("perl", { args: ["-e", script, path], stdout: "piped" }).spawn();
  for await (const _ of holder.stdout) break;
  assert.deepEqual(files.readFile(path), toBytes("text"));
  assert.equal((await holder.status).success, false);
});
