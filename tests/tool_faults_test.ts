/** Each call of a tool that a repair runs fails, lies or dies in turn. No outcome may then be untrue. */
import assert from "node:assert/strict";
import { isolatedTest } from "./support/isolated.ts";
import { MOCK_SYSTEMCTL, withLibrary } from "./support/library_cases.ts";
import { Scratch } from "./support/scratch.ts";
import { shell } from "./support/tools.ts";

const FAULTS = {
  fails: "echo no space left >&2; exit 1",
  lies: "exit 0",
  dies: "kill -9 $$",
  "dies when done": '"$real" "$@" >/dev/null; kill -9 $$',
};

/** Puts a script in the tool's place, which counts its calls and runs the file `fault.N` at call N. */
function intercept(scratch, path) {
  shell(scratch.dir, `mkdir -p real; cp -L ${path} real/; rm ${path}`);
  const script = `#!/bin/sh
real=${scratch.dir}/real/\${0##*/}
read call < ${scratch.dir}/count; echo $((call + 1)) > ${scratch.dir}/count
[ ! -e ${scratch.dir}/fault.$call ] || . ${scratch.dir}/fault.$call
exec "$real" "$@"\n`;
  Deno.writeTextFileSync(path, script, { mode: 0o755 });
}

const MANAGER = String
  .raw`printf '#!/bin/sh\ncd %s; case $1 in list) cat installed;; add) echo $2 1 >> installed;; esac\n' "$PWD" > /usr/bin/manager
  printf '#!/bin/sh\ncd %s; cat >/dev/null; case $1 in supports*) echo 1;; get*) echo PackageType=repo; echo Name=p;;
    list-installed) cat installed;; repo-install) echo Name=p > installed;; esac\n' "$PWD" > /usr/bin/module
  chmod +x /usr/bin/manager /usr/bin/module`;
const PASSWORD = 'body password it { format => "hash"; data => "new"; }';
const USER_TOOLS = ["useradd", "usermod", "userdel", "chpasswd"].map((name) => `/usr/sbin/${name}`);
const ACCOUNT_FILES = "/etc/passwd /etc/shadow /etc/group /etc/gshadow";
const account = (name, setup, promise, holds) => ({
  name,
  tools: USER_TOOLS,
  before: `${setup}; mkdir saved; cp ${ACCOUNT_FILES} saved`,
  reset: "cp saved/* /etc",
  policy: `${PASSWORD} bundle agent main { users: "ada" ${promise}; }`,
  holds,
  always: "! grep -q '^ada::' /etc/shadow",
});
const service = (name, more) => ({
  name,
  tools: ["/usr/bin/systemctl"],
  before: MOCK_SYSTEMCTL,
  reset: "rm -f web.*",
  policy: 'bundle agent main { services: "web" service_policy => "start"; }',
  holds: "test -e web.active -a -e web.enabled",
  ...more,
});
const NFS = 'mount_server => "files"; mount_source => "/a"; edit_fstab => "true";';

const REPAIRS = [
  account(
    "creating a user",
    "groupadd ada",
    'policy => "present", password => it',
    "grep -q ^ada:new: /etc/shadow",
  ),
  account("locking a user", "useradd ada", 'policy => "locked"', "grep -q '^ada:!.*:1:$' /etc/shadow"),
  account(
    "unlocking and modifying a user",
    "useradd -p '!!old' -e 1970-01-02 ada",
    'policy => "present", home_dir => "/srv/ada/"',
    "grep -q '^ada:old:.*::$' /etc/shadow && grep -q ^ada:.*:/srv/ada: /etc/passwd",
  ),
  account("removing a user", "useradd ada", 'policy => "absent"', "! grep -q ^ada: /etc/passwd"),
  service("starting a service"),
  service("starting a service through the library", {
    usesLibrary: true,
    reset: "rm -f web.*; touch web.enabled",
  }),
  {
    name: "mounting",
    tools: ["/usr/bin/mount"],
    before: String
      .raw`mkdir a; printf '#!/bin/sh\nexec %s/real/mount -t tmpfs "$1" "$2"\n' "$PWD" > /sbin/mount.nfs
      chmod +x /sbin/mount.nfs`,
    reset: "umount a 2>&-; : > /etc/fstab",
    policy: `body mount it { ${NFS} } bundle agent main { storage: "$DIR/a" mount => it; }`,
    holds: "grep -q ^files:/a /proc/mounts",
    after: "umount a",
  },
  {
    name: "unmounting through a link",
    tools: ["/usr/bin/umount"],
    before: "mkdir -p under/a; ln -s under link",
    reset: 'mount -t tmpfs files:/a under/a; echo "files:/a $PWD/under/a nfs defaults" > /etc/fstab',
    policy:
      `body mount it { ${NFS} unmount => "true"; } bundle agent main { storage: "$DIR/link/a" mount => it; }`,
    holds: "! grep -q ^files:/a /proc/mounts /etc/fstab",
    always: "grep -q ^files:/a /etc/fstab || ! grep -q ^files:/a /proc/mounts",
  },
  {
    name: "adding an address",
    tools: ["/usr/sbin/ip"],
    reset: "real/ip address del 192.0.2.7/24 dev lo 2>&-",
    policy:
      'body tcp_ip it { ipv4_address => "192.0.2.7/24"; } bundle agent main { interfaces: "lo" tcp_ip => it; }',
    holds: "real/ip address | grep -q 192.0.2.7",
  },
  {
    name: "installing by a method",
    tools: ["/usr/bin/manager"],
    before: MANAGER,
    reset: ": > installed",
    policy: String
      .raw`body package_method it { package_list_command => "/usr/bin/manager list"; package_installed_regex => ".+";
      package_list_name_regex => "^(\S+)"; package_list_version_regex => " (\S+)"; package_add_command => "/usr/bin/manager add"; }
      bundle agent main { packages: "p" package_policy => "add", package_method => it; }`,
    holds: "grep -q p installed",
  },
  {
    name: "installing by a module",
    tools: ["/usr/bin/module"],
    before: MANAGER,
    reset: ": > installed",
    policy: `body package_module it { module_path => "/usr/bin/module"; }
      bundle agent main { packages: "p" policy => "present", package_module => it; }`,
    holds: "grep -q p installed",
  },
];

for (
  const { name, tools, before = ":", reset, policy, holds, always = ":", after = ":", usesLibrary } of REPAIRS
) {
  isolatedTest(import.meta, `tool faults: ${name}, at every call`, () => {
    using scratch = new Scratch();
    const isTrue = (test) => shell(scratch.dir, `if ${test}; then echo yes; fi`).includes("yes");
    const text = usesLibrary ? withLibrary(scratch, policy).replace("stdlib.cf", "services.cf") : policy;
    const run = () => {
      scratch.write("count", "0\n");
      return scratch.run(text, { define: ["systemd"] });
    };
    shell(scratch.dir, before);
    tools.forEach((path) => intercept(scratch, path));
    shell(scratch.dir, `${reset}; :`);
    assert.doesNotMatch(run().output, /error:/);
    const calls = Number(scratch.read("count"));
    assert.ok(calls > 0 && isTrue(holds));
    assert.deepEqual(run().changes, []);

    for (let call = 0; call < calls; call++) {
      for (const [fault, script] of Object.entries(FAULTS)) {
        shell(scratch.dir, `${reset}; :`);
        const file = scratch.write(`fault.${call}`, script);
        const { output, outcomes } = run();
        Deno.removeSync(file);
        const where = `when call ${call} ${fault}:\n${output}`;
        const hasFailed = outcomes.some(([, outcome]) => outcome === "failed") && output.includes("error:");
        assert.ok(hasFailed || isTrue(holds), `success was claimed ${where}`);
        assert.ok(isTrue(always), `something was lost ${where}`);
        assert.doesNotMatch(run().output, /error:/, where);
        assert.ok(isTrue(holds), `the next run did not converge ${where}`);
      }
    }
    shell(scratch.dir, after);
  });
}
