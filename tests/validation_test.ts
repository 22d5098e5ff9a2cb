import assert from "node:assert/strict";
import { program as promises } from "../runtime/cli/cf-promises.ts";
import { Scratch } from "./support/scratch.ts";

async function check(policy, ...flags) {
  using scratch = new Scratch();
  const { code, output } = await scratch.cli(promises, ...flags, scratch.policy(policy));
  return { code, output: output.replaceAll(`${scratch.work}/inputs/`, "") };
}

Deno.test("cf-promises: gives every error in one go, each with its place and a hint", async () => {
  const { code, output } = await check(
    `bundle agent main {
  files:
    "/x" creat => "true", perms => plian;
  vars:
    "n" int => "many";
    "s" string => canonfy("x");
  reprots:
    "r";
}
body perms plain { mode => "644"; }
body action a { promise_repaired => { "x" }; }
body control agent { }`,
    "-c",
  );
  assert.equal(code, 1);
  assert.deepEqual([...output.matchAll(/^promises\.cf:(\d+:\d+): error/gm)].map((match) => match[1]).sort(), [
    "11:17",
    "3:10",
    "3:36",
    "5:16",
    "6:19",
    "7:3",
  ]);
  for (
    const hint of [
      "'create'?",
      "'plain'?",
      "'canonify'?",
      "'reports'?",
      "belongs in a classes body",
      "'body agent control'?",
    ]
  ) {
    assert.ok(output.includes(hint), hint);
  }
});

const REFUSED = {
  "Duplicate definition of bundle main": `bundle agent main { } bundle agent main { }`,
  "takes 1 arguments, not 2":
    `bundle agent main { methods: "m" usebundle => b(1, 2); } bundle agent b(x) { }`,
  "Undefined bundle gone":
    `bundle agent main { methods: "b"; } bundle agent b { methods: "m" usebundle => gone; }`,
  "Unknown promise type 'git'": `bundle agent main { git: "/repository"; }`,
  "Empty variable reference": `bundle agent main { reports: "\${}"; }`,
  "cannot be a number": `bundle agent main { vars: "12" string => "x"; }`,
  "a control body takes no parameters": `body agent control(x) { } bundle agent main { }`,
  "is a built-in promise type": `promise agent files { path => "/m"; } bundle agent main { }`,
  "are for 'agent', not for 'common'": `promise common git { path => "/m"; } bundle agent main { }`,
  "'a-b' does not match": `bundle agent main { classes: "c" not => "a-b"; }`,
  "not supported by 'common' bundle type": `bundle common c { files: "/x"; } bundle agent main { }`,
  "takes a single value, not a list": `bundle agent main { vars: "x" string => { "a" }; }`,
  "canonify() takes 1 argument, not 2": `bundle agent main { vars: "x" string => canonify("a", "b"); }`,
  "syntax error in this class expression": `bundle agent main { reports: a..b:: "r"; }`,
  "listed in the bundlesequence is not a defined bundle; did you mean 'main'?":
    `body common control { bundlesequence => { "mian" }; } bundle agent main { }`,
  "Can't stat file": `body common control { inputs => { "gone.cf" }; } bundle agent main { }`,
  "require_comments is set":
    `body common control { require_comments => "true"; } bundle agent main { reports: "r"; }`,
};

for (const [cause, policy] of Object.entries(REFUSED)) {
  Deno.test(`cf-promises: refuses with "${cause}"`, async () => {
    const { code, output } = await check(policy, "-c");
    assert.ok(code === 1 && output.includes(cause), output);
  });
}

Deno.test("cf-promises: what only other hosts load draws a note, and fails only a run that comes to it", async () => {
  const policy = `bundle agent main {
      methods: windows:: "m" usebundle => elsewhere; any:: "$(none[$(x)])" usebundle => elsewhere;
      git: "/repository" if => "wanted", options => shallow;
      reports: "ran"; "r" action => slow, if => "windows"; }
    bundle agent uncalled { files: "/f" edit_line => gone; }
    body options shallow { depth => "1"; } body action slow(minutes) { ifelapsed => "$(minutes)"; }`;
  const { code, output } = await check(policy, "-c", "--warn", "error");
  assert.deepEqual([code, output.match(/ note: /g).length], [0, 6], output);
  using scratch = new Scratch();
  assert.equal(scratch.run(policy.replace(/"r" action.*?;/, "")).output, "R: ran\n");
  assert.match(scratch.run(policy, { define: ["wanted"] }).output, /error: Undefined promise type 'git'/);
});

Deno.test("cf-promises: notes what the manual means otherwise, until the policy chooses", async () => {
  const bundle =
    `bundle agent main { vars: "t" int => on(2000, 1, 1, 0, 0, 0); commands: "/bin/ls | /bin/wc"; "/bin/echo '|'"; }`;
  const { code, output } = await check(bundle);
  assert.equal(code, 0);
  assert.match(
    output,
    /1:73: note: commands run without a shell by default, as in CFEngine 3\.21; [^(]*\[compatibility\]/,
  );
  assert.match(output, /1:38: note: on\(\) counts months and days from 0/);
  assert.equal((await check(`body common control { compatibility => "3.21"; } ${bundle}`)).output, "");
});

Deno.test("cf-promises: warns of names that nothing defines, on request", async () => {
  const policy = `bundle agent main { vars: "name" string => "x"; files: "/$(name)" classes => as("f");
    reports: f_repaired.windows.Monday:: "$(sys.os) $(this.bundle)"; f_mended.holiday:: "$(nmae)"; }
    body classes as(p) { promise_repaired => { "$(p)_repaired" }; }`;
  assert.equal((await check(policy)).output, "");
  const { code, output } = await check(policy, "--warn", "undefined");
  assert.equal(code, 0);
  assert.deepEqual(output.match(/nothing defines .*'/g), [
    "nothing defines the class 'f_mended'",
    "nothing defines the class 'holiday'",
    "nothing defines the variable 'nmae'",
  ]);
  assert.equal((await check(policy, "--warn", "error=undefined")).code, 1);
});

Deno.test("cf-promises: looks for undefined names in bodies and quoted guards too", async () => {
  const policy = `bundle agent main { vars: "mode" string => "600"; files: "$(role)":: "/a" perms => p; }
    body perms p { mode => "$(mode)"; rxdirs => "false"; holiday:: mode => "$(main.mdoe)"; }`;
  assert.deepEqual(
    (await check(policy, "--warn", "undefined")).output.match(/(?<=nothing defines the ).*'/g),
    [
      "variable 'role'",
      "class 'holiday'",
      "variable 'main.mdoe'",
    ],
  );
});

Deno.test("cf-promises: describes the language, and prints policy that parses to the same", async () => {
  const { promiseTypes, bodyTypes, functions } = JSON.parse(
    (await check("", "--syntax-description=json")).output,
  );
  assert.deepEqual(promiseTypes.methods.attributes.usebundle, {
    attribute: "usebundle",
    status: "normal",
    type: "bundle",
    visibility: "promiseType",
  });
  assert.equal(bodyTypes.action.attributes.action_policy.range, "fix,warn,nop");
  assert.deepEqual([functions.execresult.cached, functions.sort.collecting, functions.sort.returnType], [
    true,
    true,
    "slist",
  ]);
  const printed =
    (await check(`bundle agent main { vars: linux:: "a[\\"]" slist => { "x", canonify("y") }; }`, "-p", "cf"))
      .output;
  assert.equal((await check(printed, "-p", "cf")).output, printed);
  assert.equal(
    JSON.parse((await check(printed, "-p", "json")).output).bundles[0].promiseTypes[0].contexts[0].promises[0]
      .promiser,
    'a["]',
  );
});

Deno.test("cf-promises: -r writes summaries in which names stay text", async () => {
  using scratch = new Scratch();
  await scratch.cli(promises, "-r", scratch.policy(`bundle agent main { reports: "<b>bold</b>"; }`));
  assert.match(scratch.read("work/inputs/promises.cf.txt"), /reports {2}any {2}<b>bold<\/b>/);
  assert.match(scratch.read("work/inputs/promises.cf.html"), /&lt;b&gt;bold/);
});

Deno.test("cf-promises: --tag-release changes its markers only when the policy has changed", async () => {
  using scratch = new Scratch();
  const tag = async (text) => {
    scratch.write("hub/promises.cf", `bundle agent main { reports: "${text}"; }`);
    assert.equal((await scratch.cli(promises, "-T", scratch.path("hub"))).code, 0);
    return JSON.parse(scratch.read("hub/cf_promises_release_id")).releaseId;
  };
  const first = await tag("a");
  assert.equal(await tag("a"), first);
  assert.notEqual(await tag("b"), first);
});

Deno.test("cf-promises: what 3.21 has removed, and a missing parent body, only draw warnings", async () => {
  const { code, output } = await check(
    `body common control { host_licenses_paid => "5"; }
    bundle agent main { outputs: "x" output_level => "verbose"; } body action a { inherit_from => gone; }`,
    "-c",
  );
  assert.deepEqual([code, output.match(/ warning: /g).length], [0, 3]);
});
