// The life of the .deb and the .rpm under dpkg and rpm. TROTH_PACKAGES has revisions 1 and 2 in folders 1/ and 2/.
import assert from "node:assert/strict";
import { eventually, freePort, serverPolicy } from "../support/fleet.ts";
import { isolatedTest } from "../support/isolated.ts";
import { Scratch } from "../support/scratch.ts";
import { shell } from "../support/tools.ts";

const UNITS = "cf-execd.service cf-monitord.service cf-serverd.service";
const sh = (command) => shell(Deno.env.get("TROTH_PACKAGES"), command);

/** Gives rpm a record of the machine's libraries, under the names that rpm itself gives them. */
function declareLibraries(scratch) {
  const provided = sh(
    "ldconfig -p | awk '/lib(c|crypt|gcc_s|ssl)[.]so[.]/ { print $NF }' | /usr/lib/rpm/elfdeps --provides",
  ).trim().split("\n");
  const fields = `Name: base\nVersion: 1\nRelease: 1\nSummary: base\nLicense: none\n`;
  scratch.write(
    "base.spec",
    `${fields}Provides: /bin/sh coreutils ${provided.join(" ")}\n%description\n%files\n`,
  );
  shell(scratch.dir, `rpmbuild -bb --define '_topdir ${scratch.dir}' base.spec && rpm -i RPMS/*/base-*.rpm`);
}

const MANAGERS = {
  deb: {
    install: (revision) => sh(`dpkg --force-unsafe-io --no-triggers -i ${revision}/*.deb`),
    verify: () =>
      sh(
        "md5sum --quiet --ignore-missing -c /dev/stdin <<EOF\n$(sed 's|  |  /|' /var/lib/dpkg/info/troth.md5sums)\nEOF",
      ),
    version: () => sh("dpkg-query -W -f '${Version}' troth"),
    remove: () => sh("dpkg --no-triggers --remove troth"),
  },
  rpm: {
    prepare: declareLibraries,
    install: (revision) => sh(`rpm -U ${revision}/*.rpm`),
    verify: () => sh("rpm -V troth"),
    version: () => sh("rpm -q --qf '%{VERSION}-%{RELEASE}' troth"),
    remove: () => sh("rpm -e troth"),
  },
};

/** The daemons here are real, but no systemd has started them: this records what it would be asked. */
function recordSystemctl(scratch) {
  const log = scratch.write("systemctl.log", "");
  scratch.write("systemctl", `#!/bin/sh\necho "$*" >>${log}\n`, 0o755);
  sh(
    `mkdir -p /run/systemd/system; rm -f /usr/bin/systemctl /bin/systemctl; cp ${scratch.dir}/systemctl /usr/bin`,
  );
  return () => sh(`cat ${log}; : >${log}`);
}

for (const [format, manager] of Object.entries(MANAGERS)) {
  isolatedTest(import.meta, `the ${format} installs, upgrades under running daemons, and goes`, async () => {
    using scratch = new Scratch();
    const asked = recordSystemctl(scratch);
    const troth = (command) =>
      sh(`export CFENGINE_TEST_OVERRIDE_WORKDIR=${scratch.work}; /usr/bin/${command}`);
    manager.prepare?.(scratch);
    manager.install(1);
    assert.equal(asked(), "daemon-reload\n");

    const port = freePort();
    const served = scratch.write("served", "from the hub\n");
    scratch.policy(`${serverPolicy(port, `access: "${served}" admit_ips => { "127.0.0.1" };`)}
      body executor control { schedule => { "!any" }; }`);
    troth("cf-key");
    const daemons = ["cf-serverd", "cf-execd", "cf-monitord"];
    for (const daemon of daemons) troth(daemon);
    const pids = daemons.map((daemon) => scratch.read(`work/${daemon}.pid`).trim()).join(" ");

    manager.install(2);
    assert.match(manager.version(), /-2$/);
    assert.equal(manager.verify(), "");
    assert.equal(asked(), `daemon-reload\n--no-block try-restart ${UNITS}\n`);
    assert.match(
      sh("stat -Lc '%U %a' /usr/lib/troth/cache; ls /var/cache/troth"),
      /^root 700\n[^]*v8_code_cache/,
    );
    scratch.write(
      "fetch.cf",
      `body copy_from hub { source => "${served}"; servers => { "127.0.0.1" }; portnumber => "${port}"; trustkey => "true"; }
      bundle agent main { files: "${scratch.dir}/fetched" copy_from => hub; }`,
    );
    assert.doesNotMatch(troth(`cf-agent -Kf ${scratch.dir}/fetch.cf`), /error/);
    assert.equal(scratch.read("fetched"), "from the hub\n");
    assert.equal(sh(`for pid in ${pids}; do readlink /proc/$pid/exe; done | grep -c '(deleted)'`), "3\n");
    sh(`kill ${pids}`);
    await eventually(() => !daemons.some((daemon) => scratch.exists(`work/${daemon}.pid`)));

    sh("mkdir -p /var/cfengine; touch /var/cfengine/kept");
    manager.remove();
    assert.equal(asked(), `disable --now ${UNITS}\ndaemon-reload\n`);
    const places = "/usr/bin/cf-* /usr/lib/troth /usr/share/troth /usr/share/doc/troth /var/cache/troth";
    assert.equal(sh(`ls -d ${places} /var/cfengine/kept 2>/dev/null || true`), "/var/cfengine/kept\n");
  });
}
