import assert from "node:assert/strict";
import { isolatedTest } from "../../../tests/support/isolated.ts";
import { Scratch } from "../../../tests/support/scratch.ts";
import { hasTool } from "../../../tests/support/tools.ts";

/** libvirt's test driver forgets all when virsh ends, so this stand-in first replays the earlier changes. */
const REMEMBERING_VIRSH = `#!/bin/sh
cd "$HISTORY"; shift 3
case $* in */dev/stdin*) file=$(mktemp xml.XXXXXX); cat > $file; set -- $(echo "$*" | sed "s|/dev/stdin|$file|");; esac
/usr/bin/virsh -q -c test:///default "$(cat changes) echo MARK; $*" > reply || exit
sed '0,/MARK/{/MARK/!d;s/.*MARK//}' reply
case $1 in *list | dominfo) ;; *) printf '%s; ' "$*" >> changes;; esac
`;

const policy = (name, state, rest = "", type = "test") =>
  `body environment_resources sized(cpus) { env_cpus => "$(cpus)"; env_memory => "65536"; env_disk => "8"; }
   body environment_resources spec {
     env_spec => "<domain type='test'><name>spec</name><memory>9000</memory><os><type>hvm</type></os></domain>"; }
   body environment_interface link { env_name => "lab0"; env_addresses => { "192.0.2.1/24" }; }
   bundle agent main { guest_environments: "${name}" environment_host => "any", environment_type => "${type}",
     environment_state => "${state}" ${rest && `, ${rest}`}; }`;

function guestTest(name, body) {
  if (hasTool("virsh")) isolatedTest(import.meta, name, body);
  else Deno.test.ignore(`${name} (skipped: virsh is not installed)`, body);
}

guestTest("guest_environments: takes guests and networks through their states", () => {
  using scratch = new Scratch();
  scratch.write("changes", "");
  Deno.writeTextFileSync("/usr/sbin/virsh", REMEMBERING_VIRSH.replace("$HISTORY", scratch.dir), {
    mode: 0o755,
  });
  scratch.converge(policy("vm", "create", 'environment_resources => sized("2")'));
  scratch.converge(policy("vm", "suspended"));
  scratch.converge(policy("vm", "running", 'environment_resources => sized("1")'));
  scratch.converge(policy("vm", "delete"));
  scratch.converge(policy("spec", "running", "environment_resources => spec"));
  scratch.converge(policy("test", "down"));
  scratch.converge(policy("lab", "create", "environment_interface => link", "test_net"));
  scratch.converge(policy("lab", "delete", "", "test_net"));
  assert.deepEqual(
    scratch.read("changes").match(/(?<=^|; )[\w-]+/g).join(" "),
    "vol-create-as create suspend resume setvcpus destroy create shutdown net-create net-destroy",
  );
});

Deno.test("guest_environments: skips another host's guest, and refuses a number as a name", () => {
  using scratch = new Scratch();
  assert.deepEqual(scratch.run(policy("test", "delete").replace('"any"', '"elsewhere"')).changes, []);
  assert.match(scratch.run(policy("1", "delete")).output, /cannot be the name of a guest/);
});
