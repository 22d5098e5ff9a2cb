/** Who names the release, and what follows from its name. */
import assert from "node:assert/strict";
import { program as agent } from "../../runtime/cli/cf-agent.ts";
import { program as promises } from "../../runtime/cli/cf-promises.ts";
import { versionInDpkg } from "../../runtime/host/former_installation.ts";
import { releaseCovering } from "../../runtime/language/releases.ts";
import { Scratch } from "../support/scratch.ts";

const versionPolicy = (control = "") =>
  `body common control { ${control} }
bundle agent main {
  reports:
    "$(sys.cf_version) $(with)" with => join(" ", sort(classesmatching("cfengine_3_[0-9]+")));
@if minimum_version(3.24)
    "macro" if => cf_version_minimum("3.24");
@endif
}`;
const SEEN = {
  "3.21": ["3.21.0 cfengine_3_21"],
  "3.24": ["3.24.1 cfengine_3_24", "macro"],
  "3.27": ["3.27.3 cfengine_3_27", "macro"],
};

function hostThatHad(version) {
  const scratch = new Scratch();
  scratch.write("work/state/cf_lock.lmdb", "");
  scratch.write("work/bin/cf-agent", `#!/bin/sh\necho '${version}'\n`, 0o755);
  return scratch;
}

Deno.test("choosing: the flag, the host's data, def.json and common control count in that order", async () => {
  using scratch = new Scratch();
  const seen = (options) => scratch.run(versionPolicy('compatibility => "3.27";'), options).reports;
  assert.deepEqual(scratch.run(versionPolicy()).reports, SEEN["3.21"]);
  assert.deepEqual(seen(), SEEN["3.27"]);
  scratch.write("work/inputs/def.json", '{ "vars": { "troth_compatibility": "3.24" } }');
  assert.deepEqual(seen(), SEEN["3.24"]);
  assert.match((await scratch.cli(agent, "-V")).output, /^CFEngine Core 3\.24\.1 \(Troth /);
  scratch.write(
    "work/data/host_specific.json",
    '{ "variables": { "troth_compatibility": { "value": "3.21" } } }',
  );
  assert.deepEqual(seen(), SEEN["3.21"]);
  assert.deepEqual(seen({ compatibility: "3.27" }), SEEN["3.27"]);
  assert.match((await scratch.cli(agent, "-V", "--compat=3.27")).output, /^CFEngine Core 3\.27\.3 /);
});

Deno.test("choosing: the entry file's common control holds for def.json too", () => {
  using scratch = new Scratch();
  scratch.write("work/inputs/def.json", '{ "vars": { "ratio": 0.12345 } }');
  const seen = (control) =>
    scratch.run(`body common control { ${control} } bundle agent main { reports: "$(def.ratio)"; }`).reports;
  assert.deepEqual([seen(""), seen('compatibility => "3.21";')], [["0.12345"], ["0.12"]]);
});

Deno.test("choosing: a mistyped release fails validation, but not the run that could fetch its correction", async () => {
  using scratch = new Scratch();
  scratch.write("work/inputs/def.json", '{ "vars": { "troth_compatibility": "3.25" } }');
  const complaint = /def\.json' names the release '3\.25', which is not one of 3\.0, 3\.21, 3\.24, 3\.27/;
  const { output, reports } = scratch.run(versionPolicy());
  assert.match(output, complaint);
  assert.deepEqual(reports, SEEN["3.21"]);
  const validation = await scratch.cli(promises);
  assert.match(validation.output, complaint);
  assert.equal(validation.code, 1);
});

Deno.test("choosing: a host that takes over keeps its release once CFEngine has gone", () => {
  using scratch = hostThatHad("CFEngine Core 3.24.2");
  assert.deepEqual(scratch.run(versionPolicy(), { mode: "predict" }).reports, SEEN["3.24"]);
  assert.equal(scratch.exists("work/state/inherited_release"), false);
  assert.deepEqual(scratch.run(versionPolicy()).reports, SEEN["3.24"]);
  Deno.removeSync(scratch.path("work/bin/cf-agent"));
  assert.deepEqual(scratch.run(versionPolicy()).reports, SEEN["3.24"]);
  assert.deepEqual(scratch.run(versionPolicy('compatibility => "3.21";')).reports, SEEN["3.21"]);
});

Deno.test("choosing: a host that has run Troth before inherits nothing", () => {
  using scratch = hostThatHad("CFEngine Core 3.27.0");
  scratch.write("work/state/troth.sqlite", "");
  assert.deepEqual(scratch.run(versionPolicy()).reports, SEEN["3.21"]);
});

Deno.test("choosing: dpkg tells the version of a removed or purged CFEngine", () => {
  const status =
    "Package: cfengine3-doc\nVersion: 3.18.1\n\nPackage: cfengine3\nStatus: deinstall ok config-files\n" +
    "Version: 3.24.1-2\n\nPackage: curl\nVersion: 3.99\n";
  const log = "2026-01-02 10:00:00 remove cfengine-community:amd64 3.21.4-1.debian12 <none>\n" +
    "2026-03-02 10:00:00 purge cfengine-community:amd64 3.27.0-1.debian12 <none>\n";
  assert.deepEqual([versionInDpkg(status, log), versionInDpkg("", log), versionInDpkg()], [
    "3.24",
    "3.27",
    undefined,
  ]);
  assert.deepEqual(["3.18", "3.21", "3.22", "3.26", "3.28"].map(releaseCovering), [
    "3.21",
    "3.21",
    "3.24",
    "3.27",
    "3.27",
  ]);
});

Deno.test("choosing: a release has only its own words, and with none named there are all", async () => {
  using scratch = new Scratch();
  const file = scratch.policy(`body agent control { evaluation_order => "classic"; }
    bundle agent main { classes: "new" expression => version_compare("1", "<", "2"); }`);
  const refused = async (...flags) =>
    (await scratch.cli(promises, ...flags, file)).output.match(/\w+(?=' came with CFEngine)/g)?.sort() ?? [];
  assert.deepEqual(await refused("--compat=3.21"), ["evaluation_order", "version_compare"]);
  assert.deepEqual(await refused("--compat=3.24"), ["evaluation_order"]);
  assert.deepEqual([await refused("--compat=3.27"), await refused()], [[], []]);
  const count = async (name) =>
    Object.keys(JSON.parse((await scratch.cli(promises, "-s", "json", `--compat=${name}`)).output).functions)
      .length;
  assert.deepEqual([await count("3.21"), await count("3.24"), await count("3.27")], [186, 188, 200]);
});

Deno.test("choosing: a check under one release does not vouch for another", async () => {
  using scratch = new Scratch();
  const file = scratch.policy(
    `bundle agent main { vars: "a" slist => getgroups("", ""); }\n#${"-".repeat(200_000)}`,
  );
  assert.equal((await scratch.cli(promises, "--compat=3.27", file)).code, 0);
  assert.ok(scratch.exists("work/state/checked_policy"));
  assert.equal((await scratch.cli(promises, "--compat=3.24", file)).code, 1);
});

Deno.test("--no-augments and --no-host-specific-data each leave out one file", async () => {
  using scratch = new Scratch();
  scratch.write("work/inputs/def.json", '{ "vars": { "a": "site" } }');
  scratch.write("work/data/host_specific.json", '{ "vars": { "b": "host" } }');
  const file = scratch.policy('bundle agent main { reports: "$(def.a) $(data:variables.b)"; }');
  const said = async (flag) => (await scratch.cli(agent, "-K", flag, file)).output;
  assert.equal(await said("--no-augments"), "R: $(def.a) host\n");
  assert.equal(await said("--no-host-specific-data"), "R: site $(data:variables.b)\n");
});
