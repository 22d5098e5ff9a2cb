import assert from "node:assert/strict";
import { fileURLToPath } from "node:url";
import { isolatedTest } from "../../../../tests/support/isolated.ts";
import { Scratch } from "../../../../tests/support/scratch.ts";
import { shell } from "../../../../tests/support/tools.ts";
import { program } from "../../../cli/cf-agent.ts";

const MODULE = `#!/bin/sh
cd "$(dirname "$0")/../../.."
request=$(cat)
echo $1 $request >> calls
value() { echo "$request" | sed -n "s/^$1=//p"; }
name=$(value Name); version=$(value Version)
case $1-$name in
  supports-*) echo 1;;
  get-*) echo PackageType=repo; echo Name=$(value File);;
  list-installed*) awk '{ print "Name=" $1 "\\nVersion=" $2 "\\nArchitecture=all" }' installed;;
  list-updates*) printf 'Name=foo\\nVersion=2\\nArchitecture=all\\n';;
  *-broken) echo "ErrorMessage=no space left";;
  *-silent) ;;
  repo-*) sed -i "/^$name /d" installed; echo "$name \${version:-1}" >> installed;;
  remove-*) sed -i "/^$name /d" installed;;
esac
`;

function machineWithModule() {
  const scratch = new Scratch();
  scratch.write("work/modules/packages/mock", MODULE, 0o755);
  scratch.write("installed", "foo 1\nbar 1\n");
  return Object.assign(scratch, { calls: (pattern) => scratch.read("calls").match(pattern) ?? [] });
}

const policy = (promises, control = "") =>
  `body common control { package_module => "mock"; ${control} }
   body package_module mock {
     query_installed_ifelapsed => "60"; query_updates_ifelapsed => "60"; default_options => { "usual" }; }
   body install plain { }
   bundle agent main { packages: ${promises} }`;

Deno.test("package modules: install, upgrade and remove once", () => {
  using machine = machineWithModule();
  const { output } = machine.converge(policy(`
    "new" policy => "present", version => "3", options => { "a", "b=c" };
    "foo" policy => "present", version => "latest";
    "bar" policy => "absent";
    "old" install => plain;`));
  assert.deepEqual(machine.calls(/^(repo|remove).*/gm), [
    "repo-install options=a options=b=c Name=new Version=3",
    "repo-install options=usual Name=foo Version=2 Architecture=all",
    "remove options=usual Name=bar",
    "repo-install options=usual Name=old",
  ]);
  assert.match(output, /info: Successfully removed package 'bar'/);
});

Deno.test("package modules: an error, or a change that did not happen, fails the promise", () => {
  using machine = machineWithModule();
  const { outcomes, output } = machine.run(
    policy('"broken" policy => "present"; "silent" policy => "present";'),
  );
  assert.deepEqual(outcomes, [["broken", "failed"], ["silent", "failed"]]);
  assert.match(output, /ErrorMessage=no space left\n.*Error installing package 'broken'/);
});

Deno.test("package modules: a name cannot add lines to the request", () => {
  using machine = machineWithModule();
  assert.match(machine.run(policy('"a$(const.n)Name=b" policy => "present";')).output, /line break/);
  assert.deepEqual(machine.calls(/Name=b/g), []);
});

Deno.test("package modules: a dry run does not ask the repositories", () => {
  using machine = machineWithModule();
  machine.run(policy('"foo" policy => "present", version => "latest";'), { mode: "dry-run" });
  assert.deepEqual(machine.calls(/^(list-updates|repo)\S*/gm), ["list-updates-local"]);
});

Deno.test("package modules: the inventory is stored, reused and matched", () => {
  using machine = machineWithModule();
  const run = (promises) =>
    machine.run(policy(promises, 'package_inventory => { "mock" };'), { ignoreLocks: false });
  run("");
  const { output } = run(`"foo" policy => "present"; reports:
    "$(with)" with => storejson(packagesmatching("b.*", "1", ".*", "mock"));
    "$(with)" with => storejson(packageupdatesmatching(".*", ".*", ".*", ".*"));`);
  assert.deepEqual(output.split("R: ").slice(1).map((text) => JSON.parse(text)), [
    [{ name: "bar", version: "1", arch: "all", method: "mock" }],
    [{ name: "foo", version: "2", arch: "all", method: "mock" }],
  ]);
  assert.equal(machine.calls(/^list-installed/gm).length, 1);
});

isolatedTest(
  import.meta,
  "the apt_get module installs a .deb, upgrades it from a repository and removes it",
  () => {
    using scratch = new Scratch();
    for (const version of ["1", "2"]) {
      const control =
        `Package: troth-sample\nVersion: ${version}\nArchitecture: all\nMaintainer: Troth\nDescription: sample\n`;
      scratch.write(`tree${version}/DEBIAN/control`, control);
      scratch.write(`tree${version}/opt/troth-sample`, version);
    }
    // An empty package database and a repository in a folder keep apt quick, and off the network.
    shell(
      scratch.dir,
      `set -e; chmod -R a+rX .; dpkg-deb -b tree1 1.deb; dpkg-deb -b tree2 2.deb
    { cat tree2/DEBIAN/control; echo Filename: ./2.deb; echo Size: $(stat -c %s 2.deb)
      echo SHA256: $(sha256sum < 2.deb | cut -c-64); } > Packages
    : > /var/lib/dpkg/status; rm -rf /etc/apt/sources.list.d/* /etc/apt/apt.conf.d/*
    echo "deb [trusted=yes] file:$PWD ./" > /etc/apt/sources.list`,
    );
    const module = fileURLToPath(new URL("../../../../policies/modules/packages/apt_get", import.meta.url));
    const withApt = (promise) =>
      `body package_module apt_get { module_path => "${module}"; }
     bundle agent main { packages: ${promise}, package_module => apt_get; }`;

    scratch.converge(withApt('"$DIR/1.deb" policy => "present"'));
    assert.equal(shell("/", "cat /opt/troth-sample"), "1");
    assert.match(
      scratch.run(withApt('"troth-sample-" policy => "present"')).output,
      /not the name of a Debian package/,
    );
    assert.match(
      scratch.run(withApt('"troth.sample" policy => "present"')).output,
      /Unable to locate package/,
    );
    scratch.converge(withApt('"troth-sample" policy => "present", version => "latest"'));
    assert.equal(shell("/", "cat /opt/troth-sample"), "2");
    scratch.converge(withApt('"troth-sample" policy => "absent"'));
    shell("/", "test ! -e /opt/troth-sample");
  },
);

Deno.test("package modules: a version without its release removes nothing, and draws a warning", () => {
  using machine = machineWithModule();
  machine.write("installed", "foo 1.2-3\nbar 1.20-1\n");
  const { output } = machine.run(
    policy('"foo" policy => "absent", version => "1.2"; "bar" policy => "absent", version => "1.2";'),
  );
  assert.deepEqual(output.match(/warning: .*/g), [
    "warning: Package 'foo' stays, since its version is '1.2-3', not '1.2'",
  ]);
  assert.deepEqual(machine.calls(/^remove.*/gm), []);
});

Deno.test("package modules: the profile shows the inventory", async () => {
  using machine = machineWithModule();
  machine.policy(policy("", 'package_inventory => { "mock" };'));
  const { output } = await machine.cli(program, "--profile");
  assert.match(output, /Other work:\n +[\d.]+ ms {2}package inventory\n/);
});
