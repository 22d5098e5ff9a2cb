/** The functions and attributes that came after 3.21, beyond what their examples show. */
import assert from "node:assert/strict";
import { assertCalls } from "../support/calls.ts";
import { isolatedTest } from "../support/isolated.ts";
import { reportsOf, Scratch } from "../support/scratch.ts";
import { shell, toolTest } from "../support/tools.ts";
import { openHost } from "../../runtime/host/host.ts";
import { workDirectories } from "../../runtime/host/directories.ts";

Deno.test("later functions: versions, types and filters at their edges", () => {
  using scratch = new Scratch();
  const { output } = assertCalls(scratch, [
    ['version_compare("1.2", "<", "1.2.3")', false],
    ['version_compare("01.010.0", ">=", "1.10.0b")', true],
    ['version_compare("1.2.3.4", "!=", "1.2.3.5")', false],
    ['version_compare("v1", "=", "1")', undefined],
    ['is_type("record[a][0]", "data real")', "any"],
    ['is_type("record", "object")', "!any"],
    ['is_type("missing", "none")', "any"],
    [
      `classfilterdata('{"any": {"if": "!any"}, "b": {"if": "any"}}', "object_of_objects", "if")`,
      '{"b":{"if":"any"}}',
    ],
    [`classfilterdata('[["any"], {"0": "any"}, ["!any"]]', "auto", 0)`, '[["any"],{"0":"any"}]'],
    [`classfilterdata('[["any"]]', "array_of_objects", 0)`, undefined],
    [`classfilterdata('[["any"]]', "array_of_arrays", 1)`, undefined],
    [`classfilterdata('[["any"]]', "array_of_arrays")`, undefined],
    [`findlocalusers('["name=roo"]')`, "{}"],
    [`findlocalusers('["colour=red"]')`, undefined],
    [`findlocalgroups('["name=root", "members=.*"]')`, '{"root":{"gid":0,"members":[]}}'],
    ['getgroupinfo("no such group")', undefined],
    ["useringroup(0, 0)", false],
    [`validdata('"a"', "JSON", "true")`, false],
    [`sort('["::1", "::ffff:1.2.3.4", "x"]', "ip")`, ["::ffff:1.2.3.4", "x", "::1"]],
    ['hostswithgroup("web", "hostkey")', undefined],
  ], { vars: `"record" data => '{"a": [1.5]}';` });
  assert.match(output, /'v1' is not a version/);
  assert.match(output, /the field 'colour' is not one of name, uid/);
});

Deno.test("getbundlemetatags: gives a bundle's tags, or the values of one key", () => {
  assert.deepEqual(
    reportsOf(`bundle agent main { vars: "all" slist => getbundlemetatags("lib:web");
      "ports" slist => getbundlemetatags("lib:web", "port"); reports: "$(all)"; "$(ports)"; }
    body file control { namespace => "lib"; }
    bundle agent web { meta: "tags" slist => { "front", "port=80" }; }`),
    ["front", "port=80", "80"],
  );
});

Deno.test("later functions: a file's age, and a read that fails or hangs", () => {
  using scratch = new Scratch();
  Deno.utimeSync(scratch.write("empty", ""), 1000, 1000);
  shell(scratch.dir, "mkfifo pipe");
  assertCalls(scratch, [
    ['isnewerthantime("$DIR/empty", 999)', true],
    ['isnewerthantime("$DIR/empty", 1000)', false],
    ['isnewerthantime("$DIR/empty", int("-1"))', true],
    ['isnewerthantime("$DIR/missing", 0)', undefined],
    ['isreadable("$DIR/empty", 0)', true],
    ['isreadable("$DIR/missing")', false],
  ]);
  assert.equal(openHost(workDirectories(scratch.work)).tryReading(scratch.path("pipe"), 1), "late");
});

Deno.test("isconnectable: tells an open port from a closed one", () => {
  using scratch = new Scratch();
  const listener = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  const call = `isconnectable("127.0.0.1", ${listener.addr.port}, 2)`;
  assertCalls(scratch, [[call, true]]);
  listener.close();
  assertCalls(scratch, [[call, false]]);
});

toolTest("setfacl", "getacls: gives what getfacl prints", () => {
  using scratch = new Scratch();
  shell(scratch.dir, "mkdir d && setfacl -m u:root:rw,g:54321:r,d:g:root:rx d");
  const printed = (flag) => shell(scratch.dir, `getfacl -cE ${flag} d`).trim().split("\n");
  assertCalls(scratch, [
    ['getacls("$DIR/d", "access")', printed("-a")],
    ['getacls("$DIR/d", "default")', printed("-d")],
    ['getacls("$DIR/missing", "access")', []],
  ]);
});

Deno.test("evaluation_order: file control wins over agent control, and that over common control", () => {
  const bundle = (name) =>
    `bundle agent ${name} { reports: "${name} first"; methods: "m" usebundle => say("${name} second"); }`;
  const order = (controls) =>
    reportsOf(`${controls} bundle agent say(text) { reports: "$(text)"; }
    bundle agent main { methods: "a"; "b"; } ${bundle("a")}
    body file control { evaluation_order => "classic"; } ${bundle("b")}`).join(", ");
  const common = 'body common control { evaluation_order => "top_down"; }';
  assert.equal(order(common), "a first, a second, b second, b first");
  assert.equal(
    order(`${common} body agent control { evaluation_order => "classic"; }`),
    "a second, a first, b second, b first",
  );
});

Deno.test("timer_policy: only reset starts a persistent class's minutes anew", () => {
  using scratch = new Scratch();
  const at = (minute, promises) => {
    const host = Object.assign(openHost(workDirectories(scratch.work)), {
      now: () => 1_800_000_000 + minute * 60,
    });
    return scratch.run(`bundle agent main { ${promises} }`, { host, level: "verbose" });
  };
  const classes = `classes: "renewed" expression => "any", persistence => "10", timer_policy => "reset";
    "fixed" expression => "any", persistence => "10", timer_policy => "absolute";`;
  assert.match(at(0, classes).output, /Creating persistent class 'fixed' \(10 minutes, policy preserve\)/);
  assert.match(
    at(8, classes).output,
    /Resetting persistent class 'renewed' timer to 10 minutes \(was 2 minutes/,
  );
  assert.deepEqual(at(12, 'reports: renewed:: "renewed"; fixed:: "fixed";').reports, ["renewed"]);
});

Deno.test("default_directory_create_mode: is the mode of the parents that a promise makes", () => {
  using scratch = new Scratch();
  scratch.converge(`body agent control { default_directory_create_mode => "a+rx"; }
    bundle agent main { files: "$DIR/a/b/file" create => "true"; }`);
  assert.deepEqual(["a", "a/b", "a/b/file"].map((name) => scratch.mode(name)), [0o755, 0o755, 0o600]);
});

isolatedTest(import.meta, "fsattrs: the immutable bit is set, cleared, and lifted only for a change", () => {
  using scratch = new Scratch();
  const names = ["set", "cleared", "edited", "renamed", "deleted", "rejected", "unasked"];
  for (const name of names) scratch.write(name, "old\n");
  shell(scratch.dir, `chattr +i ${names.slice(1).join(" ")}`);
  const policy = (promises) =>
    `bundle agent main { files: ${promises} }
    body fsattrs immutable(is) { immutable => "$(is)"; } body rename off { disable => "true"; }
    body delete tidy { rmdirs => "true"; } body perms private { mode => "600"; rxdirs => "false"; }
    bundle edit_line add { insert_lines: "new"; }`;
  try {
    scratch.converge(policy(`"$DIR/set" fsattrs => immutable("true");
      "$DIR/cleared" fsattrs => immutable("false"), content => "new";
      "$DIR/edited" fsattrs => immutable("true"), edit_line => add, perms => private;
      "$DIR/renamed" fsattrs => immutable("true"), rename => off;
      "$DIR/deleted" fsattrs => immutable("true"), delete => tidy;
      "$DIR/made" fsattrs => immutable("true"), content => "new";`));
    scratch.run(policy(`"$DIR/unasked" content => "new";
      "$DIR/rejected" fsattrs => immutable("true"), content => "new", validate_with => "/bin/false";`));
    assert.deepEqual(["cleared", "edited", "rejected", "unasked"].map((name) => scratch.read(name)), [
      "new",
      "old\nnew\n",
      "old\n",
      "old\n",
    ]);
    assert.deepEqual([scratch.mode("edited"), scratch.exists("deleted")], [0o600, false]);
    assert.equal(
      shell(scratch.dir, "lsattr -l * | grep Immutable | cut -d' ' -f1 | xargs"),
      "edited made rejected renamed.cfdisabled set unasked\n",
    );
  } finally {
    shell(scratch.dir, "find . -type f -exec chattr -i {} +");
  }
});

isolatedTest(import.meta, "a dry run foresees that an immutable file refuses each change", () => {
  using scratch = new Scratch();
  const promises = {
    written: 'content => "new"',
    edited: "edit_line => add",
    copied: "copy_from => source",
    closed: "perms => private",
    touched: 'touch => "true"',
    renamed: "rename => off",
    deleted: "delete => tidy",
  };
  const names = Object.keys(promises);
  for (const name of names) scratch.write(name, "old\n", 0o644);
  scratch.write("source", "new\n");
  const policy = `bundle agent main { files: ${
    names.map((name) => `"$DIR/${name}" ${promises[name]};`).join(" ")
  } }
    body rename off { disable => "true"; } body delete tidy { rmdirs => "true"; }
    body perms private { mode => "600"; rxdirs => "false"; } bundle edit_line add { insert_lines: "new"; }
    body copy_from source { source => "$DIR/source"; compare => "digest"; }`;
  shell(scratch.dir, `chattr +i ${names.join(" ")}`);
  try {
    for (const mode of ["predict", "repair"]) {
      const { outcomes, output } = scratch.run(policy, { mode });
      assert.deepEqual(
        outcomes.filter(([promiser]) => promiser !== "new").map(([, outcome]) => outcome),
        names.map(() => "denied"),
        `${mode}:\n${output}`,
      );
    }
  } finally {
    shell(scratch.dir, "find . -type f -exec chattr -i {} +");
  }
});
