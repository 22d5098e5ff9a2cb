import assert from "node:assert/strict";
import { Scratch } from "../../../../tests/support/scratch.ts";
import { compareVersions } from "./versions.ts";

/** Keeps "NAME VERSION ARCH" lines in `installed`, and notes each call in `calls`. */
const MANAGER = `#!/bin/sh
cd "$(dirname "$0")"
verb=$1; shift
echo $verb "$@" >> calls
for id; do
  id=\${id##*/}; id=\${id%.pkg}; name=\${id%%=*}; version=\${id#*=}
  [ "$name" != broken ] || exit 3
  case $verb in verify) echo "$name is damaged"; exit;; patch) sed -i "s/^$name .*/& done/" patches; continue;; esac
  sed -i "/^$name /d" installed
  [ $verb = delete ] || echo "$name $version amd64" >> installed
done
[ $verb != list ] || cat installed
`;

class Machine extends Scratch {
  constructor() {
    super();
    this.write("manager", MANAGER, 0o755);
    this.write("installed", "foo 1.9 amd64\nbar 2 i386\n");
    this.write("calls", "");
  }

  calls(pattern = /^(?!list)./) {
    return this.read("calls").split("\n").filter((line) => pattern.test(line));
  }
}

/** Each promise is "NAME POLICY [ATTRIBUTES]". */
function policy(promises, method = "", reports = "") {
  const written = promises.map((text) => {
    const [, name, verb, rest] = /^(\S+) (\w+) ?(.*)/.exec(text);
    return `"${name}" package_policy => "${verb}", package_method => m ${rest && `, ${rest}`};`;
  });
  const commands = ["list", "add", "delete", "update", "verify"]
    .map((verb) => `package_${verb}_command => "$DIR/manager ${verb}";`);
  return `body package_method base { ${commands.join(" ")}
      package_installed_regex => ".+"; package_name_convention => "$(name)=$(version)";
      package_list_name_regex => "^(\\S+)"; package_list_version_regex => " (\\S+) ";
      package_list_arch_regex => "(\\S+)$"; }
    body package_method m { inherit_from => base; ${method} }
    body action warn { action_policy => "warn"; }
    bundle agent main { packages: ${written.join("\n")} reports: ${reports} }`;
}

const version = (text) => `package_version => "${text}"`;

Deno.test("package_method: removes, adds and updates once, removals first", () => {
  using machine = new Machine();
  machine.converge(
    policy([`foo update ${version("1.10")}`, `new add ${version("3")}`, "bar delete", "gone delete"]),
  );
  assert.deepEqual(machine.calls(), ["delete bar=*", "add new=3", "update foo=1.10"]);
});

Deno.test("package_method: leaves alone a newer version, another version and another architecture", () => {
  using machine = new Machine();
  const promises = [
    `foo addupdate ${version("1.2")}`,
    `foo delete ${version("1")}`,
    `foo add ${version("7")}`,
  ];
  const { outcomes } = machine.run(policy([...promises, 'bar delete package_architectures => { "amd64" }']));
  assert.deepEqual(outcomes.map(([, outcome]) => outcome), ["kept", "kept", "kept", "kept"]);
  assert.deepEqual(machine.calls(), []);
});

Deno.test("package_method: bulk changes share a command, which a warning never joins", () => {
  using machine = new Machine();
  const { outcomes } = machine.run(
    policy(["a add", "b add action => warn", "c add"], 'package_changes => "bulk";'),
  );
  assert.deepEqual(machine.calls(), ["add c=* a=*"]);
  assert.deepEqual(outcomes, [["c", "repaired"], ["b", "warned"], ["a", "repaired"]]);
});

Deno.test("package_method: a failed bulk command fails all of its promises", () => {
  using machine = new Machine();
  const { outcomes, output } = machine.run(policy(["a add", "broken add"], 'package_changes => "bulk";'));
  assert.deepEqual(outcomes, [["broken", "failed"], ["a", "failed"]]);
  assert.match(output, /unknown outcome for 'a=\*'/);
});

Deno.test("package_method: a locked promise runs no command", () => {
  using machine = new Machine();
  for (let run = 0; run < 2; run++) machine.run(policy(["broken add"]), { ignoreLocks: false });
  assert.deepEqual(machine.calls(), ["add broken=*"]);
});

Deno.test("package_method: reinstalls, and takes a promiser apart", () => {
  using machine = new Machine();
  machine.run(
    policy(["foo-1.9 reinstall"], 'package_name_regex => "^(\\w+)"; package_version_regex => "-(.*)";'),
  );
  assert.deepEqual(machine.calls(), ["delete foo=1.9", "add foo=1.9"]);
});

Deno.test("package_method: takes the newest file that satisfies the promise", () => {
  using machine = new Machine();
  for (const name of ["foo=1.8", "foo=1.12", "foo=2.0", "foobar=1.50"]) {
    machine.write(`my files/${name}.pkg`, "");
  }
  const method =
    'package_file_repositories => { "$DIR/my files" }; package_name_convention => "$(name)=$(version).pkg";';
  machine.converge(policy([`foo addupdate ${version("2")}, package_select => "<"`], method));
  assert.deepEqual(machine.calls(), [`update ${machine.dir}/my files/foo=1.12.pkg`]);
});

Deno.test("package_method: applies a pending patch once", () => {
  using machine = new Machine();
  machine.write("patches", "p1 1\np2 1 done\n");
  const method =
    `package_patch_command => "$DIR/manager patch"; package_patch_list_command => "/bin/cat $DIR/patches";
    package_patch_name_regex => "^(\\S+)"; package_patch_installed_regex => ".* done";`;
  machine.converge(policy(["p1 patch", "p2 patch"], method));
  assert.deepEqual(machine.calls(), ["patch p1=*"]);
});

Deno.test("package_method: verification fails on a matching line only", () => {
  using machine = new Machine();
  const outcome = (pattern) =>
    machine.run(policy(["foo verify"], `package_noverify_regex => "${pattern}";`)).outcomes;
  assert.deepEqual(outcome(".* damaged"), [["foo", "failed"]]);
  assert.deepEqual(outcome("missing"), [["foo", "kept"]]);
});

Deno.test("package_method: every run asks what is installed, which feeds packagesmatching", () => {
  using machine = new Machine();
  const method =
    'package_list_update_command => "$DIR/manager refresh"; package_list_update_ifelapsed => "9";';
  const report = '"$(with)" with => storejson(packagesmatching("b.r", ".*", ".*", "manager"));';
  machine.run(policy(["foo add"], method));
  const { output } = machine.run(policy(["new add"], method, report));
  assert.deepEqual(JSON.parse(output.split("R: ")[1]), [{
    name: "bar",
    version: "2",
    arch: "i386",
    method: "manager",
  }]);
  machine.run(policy(["new add"], method));
  assert.deepEqual(machine.calls(/./), ["refresh", "list", "list", "add new=*", "list", "list"]);
});

Deno.test("package_method: --strict accepts the placeholders, and the comparison commands decide", () => {
  using machine = new Machine();
  const method = 'package_version_less_command => "test $(v1) = 1.9";';
  assert.doesNotMatch(
    machine.run(policy([`foo update ${version("0")}`], method), { strict: true }).output,
    /error/,
  );
  assert.deepEqual(machine.calls(), ["update foo=0"]);
});

Deno.test("package_method: neither a listed version nor an unresolved name reaches the shell", () => {
  using machine = new Machine();
  machine.write("installed", "foo 1;x amd64\n");
  const method = 'package_version_less_command => "test $(v1) -lt $(v2)";';
  const { output } = machine.run(policy([`foo update ${version("2")}`, "$(nothing) add"], method));
  assert.match(output, /'1;x' holds characters that are not safe/);
  assert.match(output, /holds an unresolved variable/);
  assert.deepEqual(machine.calls(), []);
});

Deno.test("package_method: a failed listing is not taken for an empty one", () => {
  using machine = new Machine();
  const { outcomes } = machine.run(policy(["foo add"], 'package_list_command => "/bin/false";'));
  assert.deepEqual([outcomes, machine.calls()], [[["foo", "failed"]], []]);
});

Deno.test("compareVersions: goes by numbers, and refuses unlike punctuation", () => {
  for (
    const [a, b] of [["1.2", "1.10"], ["1.0", "1.0.1"], ["1.9a", "1.10"], ["1a", "1b"], ["1.0-1", "1.1"]]
  ) {
    assert.deepEqual([compareVersions(a, b) < 0, compareVersions(b, a) > 0, compareVersions(a, a)], [
      true,
      true,
      0,
    ]);
  }
  assert.throws(() => compareVersions("1.0-1", "1.0.2"), /package_version_less_command/);
});

Deno.test("package_method: a command that installs nothing fails, unless a release is named", () => {
  using machine = new Machine();
  const idle = policy(["new add"], 'package_add_command => "/bin/true";');
  assert.match(machine.run(idle).output, /error: .*but the package manager lists no version of 'new'/);
  assert.deepEqual(machine.run(idle, { compatibility: "3.21" }).outcomes, [["new", "repaired"]]);
});
