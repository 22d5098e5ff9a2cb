import assert from "node:assert/strict";
import { program as agent } from "../runtime/cli/cf-agent.ts";
import { Scratch } from "./support/scratch.ts";
import { shell } from "./support/tools.ts";

const POLICY = `bundle agent main {
  vars: "unsafe" string => execresult("/bin/touch $DIR/t/asked", "noshell");
    "safe" string => execresult("/bin/echo safe", "noshell"), meta => { "simulate_safe" };
  files: "$DIR/t/new" content => "$(safe)";
    "$DIR/t/edited" edit_line => swap, classes => noted;
    "$DIR/t/deleted" delete => any;
    "$DIR/t/old" rename => to("$DIR/t/renamed");
    "$DIR/t/kept" create => "true";
    "$DIR/t/warned" create => "true", action => warn;
  commands: edited:: "/bin/touch $DIR/t/ran";
}
bundle edit_line swap { delete_lines: "a"; insert_lines: "b"; }
body classes noted { promise_repaired => { "edited" }; }
body delete any { } body rename to(name) { newname => "$(name)"; } body action warn { action_policy => "warn"; }`;

/** The log, and the report's sections without their lines of times and owners. */
async function simulate(policy, mode, prepare = (_scratch) => {}) {
  using scratch = new Scratch();
  for (const name of ["edited", "deleted", "old", "kept"]) scratch.write(`t/${name}`, "a\n");
  prepare(scratch);
  scratch.policy(policy);
  const snapshot = () => shell(scratch.dir, "find t -printf '%p %m %s %C@\\n'");
  const before = snapshot();
  const { output } = await scratch.cli(agent, "-I", `--simulate=${mode}`);
  assert.equal(snapshot(), before);
  return output.replaceAll(`${scratch.dir}/t`, "").replace(
    /^(?:Access|Modify|Change): \d.*\n| {2}Uid: .*/gm,
    "",
  ).split(/^={75}\n/m);
}

const manifest = (name, mode, text) =>
  `'${name}' is a regular file\nSize: ${text.length}\nAccess: (${mode})\n\nContents of the file:\n${text}`;
const RENAMED = "'/renamed' is the new name of '/old'\n";
const NEW = `${manifest("/new", "0600/rw-------", "safe")}\n\\no newline at the end of file\n`;
const DELETED = "'/deleted' no longer exists\n";

Deno.test("--simulate=diff: logs changes to files as made, runs nothing unsafe, and shows the differences", async () => {
  const [log, ...sections] = await simulate(POLICY, "diff");
  assert.match(log, /warning: Not calling unsafe function 'execresult'/);
  assert.match(log, /info: Inserted the promised line 'b'[^]*info: Edited file '\/edited'/);
  assert.match(log, /warning: Should create file '\/warned'.*, but only warning promised/);
  assert.match(log, /warning: Would execute script '\/bin\/touch \/ran'/);
  assert.deepEqual(sections, [
    RENAMED,
    NEW,
    "--- original /edited\n+++ changed  /edited\n@@ -1 +1 @@\n-a\n+b\n",
    DELETED,
  ]);
});

Deno.test("--simulate=manifest: shows changed files whole, and manifest-full the kept ones too", async () => {
  const changed = [RENAMED, NEW, manifest("/edited", "0644/rw-r--r--", "b\n"), DELETED];
  assert.deepEqual((await simulate(POLICY, "manifest")).slice(1), changed);
  assert.deepEqual((await simulate(POLICY, "manifest-full")).slice(1), [
    ...changed,
    manifest("/kept", "0644/rw-r--r--", "a\n"),
  ]);
});

Deno.test("--simulate: tells what a package module would do, and asks it for no change", async () => {
  const policy =
    `body package_module fake { module_path => "$DIR/module"; query_installed_ifelapsed => "0"; query_updates_ifelapsed => "0"; }
    bundle agent main { packages: "new" policy => "present", version => "2", package_module => fake;
      "old" policy => "absent", package_module => fake; "same" policy => "present", package_module => fake; }`;
  const prepare = (scratch) =>
    scratch.write(
      "module",
      `#!/bin/sh
    input=$(cat)
    case $1 in
      supports-api-version) echo 1;;
      get-package-data) echo PackageType=repo; echo "$input" | sed -n 's/^File=/Name=/p';;
      list-installed) printf 'Name=%s\\nVersion=1\\nArchitecture=all\\n' old same;;
      list-updates*) ;;
      *) touch ${scratch.dir}/t/changed;;
    esac`,
      0o755,
    );
  const fates = async (mode) => (await simulate(policy, mode, prepare))[0].match(/^Package .*/gm);
  assert.deepEqual(await fates("diff"), [
    "Package 'new [2]' would be installed",
    "Package 'old' would be removed",
  ]);
  assert.deepEqual(await fates("manifest"), [
    "Package 'new [2]' would be present",
    "Package 'same' would be present",
    "Package 'old' would be absent",
  ]);
});

Deno.test("--simulate: refuses a mode that it does not know", async () => {
  using scratch = new Scratch();
  const { code, output } = await scratch.cli(agent, "--simulate=all");
  assert.equal(code, 1);
  assert.match(output, /manifest-full/);
});
