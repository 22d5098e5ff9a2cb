import assert from "node:assert/strict";
import { isolatedTest } from "../../../tests/support/isolated.ts";
import { Scratch } from "../../../tests/support/scratch.ts";
import { shell } from "../../../tests/support/tools.ts";

const BODIES = `
body action warn { action_policy => "warn"; }
body copy_from from(source) { source => "$(source)"; compare => "digest"; type_check => "false"; }
body link_from link(source, type) { source => "$(source)"; link_type => "$(type)"; }
body rename to(name) { newname => "$(name)"; }
body perms owned(user, group) { owners => { "$(user)" }; groups => { "$(group)" }; rxdirs => "false"; }
body classes daily { promise_repaired => { "done" }; repair_failed => { "broke" }; persist_time => "1440"; }
bundle edit_line add(line) { insert_lines: "$(line)"; }`;

Deno.test("door: validate_with guards every way of changing what a path reads as", () => {
  const ways = [
    `create => "true"`,
    `create => "true", edit_line => add("bad")`,
    `create => "true", copy_from => from("$DIR/bad")`,
    `copy_from => from("$DIR/current")`,
    `link_from => link("$DIR/bad", "symlink")`,
    `link_from => link("$DIR/bad", "hardlink")`,
  ];
  for (const way of ways) {
    using scratch = new Scratch();
    Deno.symlinkSync(scratch.write("bad", "bad\n"), scratch.path("current"));
    scratch.write("t/old", "good\n");
    const guard =
      `move_obstructions => "true", validate_with => "/bin/sh -c '! grep -q bad $0 && test -s $0'"`;
    const { tally } = scratch.run(
      `bundle agent main { files: "$DIR/t/new" ${way}, ${guard}; "$DIR/t/old" ${way}, ${guard};
      "$DIR/bad" rename => to("$DIR/t/old"), ${guard}; }${BODIES}`,
    );
    assert.deepEqual(
      [shell(scratch.path("t"), "ls -A").trim(), scratch.read("t/old")],
      ["old", "good\n"],
      way,
    );
    assert.equal(tally.repaired, 0, way);
  }
});

Deno.test("door: create with copy_from is one install, unless a CFEngine release is named", () => {
  for (const [compatibility, content] of [[undefined, "text"], ["3.21", ""]]) {
    using scratch = new Scratch();
    scratch.write("source", "text");
    const policy = `bundle agent main { files: "$DIR/copy" create => "true", copy_from => by_time; }
      body copy_from by_time { source => "$DIR/source"; }`;
    scratch.converge(policy, { compatibility });
    assert.equal(scratch.read("copy"), content);
  }
});

Deno.test("door: a promise that only warns does no chore, such as renewing a package index", () => {
  using scratch = new Scratch();
  const policy = (action) =>
    `bundle agent main { packages: "a" package_policy => "add", package_method => toy${action}; }
    body package_method toy { package_list_command => "/bin/true"; package_list_update_command => "/bin/touch $DIR/renewed";
      package_list_name_regex => "(.*)"; package_list_version_regex => "(.*)"; package_installed_regex => ".*"; package_add_command => "/bin/true"; }${BODIES}`;
  assert.equal(scratch.run(policy(", action => warn")).tally.warned, 1);
  assert.equal(scratch.exists("renewed"), false);
  scratch.run(policy(""));
  assert.equal(scratch.exists("renewed"), true);
});

isolatedTest(
  import.meta,
  "door: accounts that a run adds, by a promise or by an edit, are foreseen and then seen",
  () => {
    using scratch = new Scratch();
    scratch.write("file", "");
    scratch.converge(`bundle agent main { users: "newcomer" policy => "present", shell => "/bin/false";
    files: "/etc/./group" edit_line => add("crew:x:4321:"); "$DIR/file" perms => owned("newcomer", "crew");
    methods: "again"; }
    bundle agent again { users: "newcomer" policy => "present", shell => "/bin/false"; }${BODIES}`);
    assert.equal(shell(scratch.dir, "stat -c %U:%G file").trim(), "newcomer:crew");
  },
);

isolatedTest(
  import.meta,
  "door: on a full disk the records are still read, and a failure to write blames no promise",
  () => {
    using scratch = new Scratch();
    shell(scratch.dir, "mkdir -p work/state && mount -t tmpfs -o size=2m tmpfs work/state");
    const policy = (guard) =>
      `bundle agent main { commands: ${guard}:: "/bin/true" classes => daily; reports: broke:: "broke"; }${BODIES}`;
    scratch.run(policy("any"));
    shell(scratch.dir, "cat /dev/zero >work/state/ballast 2>/dev/null; true");
    assert.equal(scratch.run(policy("!done")).tally.repaired, 0);
    const { output, reports, tally } = scratch.run(policy("any"));
    shell(scratch.dir, "umount -l work/state");
    assert.match(output, /Could not record the persistent class 'done'/);
    assert.deepEqual([reports, tally.repaired, tally.exitStatus(true)], [[], 1, 6]);
  },
);
