/** Services promises, with and without the library, and our own units, under a real systemd. */
import assert from "node:assert/strict";
import { eventually } from "./support/fleet.ts";
import { withLibrary } from "./support/library_cases.ts";
import { make } from "./support/packaging.ts";
import { Scratch } from "./support/scratch.ts";
import { systemdTest, unitProperty, unitStatus } from "./support/systemd.ts";
import { shell } from "./support/tools.ts";

const AT_BOOT = "[Install]\nWantedBy=multi-user.target";
const UNITS = {
  web: `ExecStart=/bin/sleep 600\nExecReload=/bin/touch /run/web.reloaded\n${AT_BOOT}`,
  fixed: "ExecStart=/bin/sleep 600",
  broken: `Type=oneshot\nExecStart=/bin/false\n${AT_BOOT}`,
  crashing: "ExecStart=/bin/true\nExecStartPost=/bin/sleep 0.2\nRestart=always\nRestartSec=600",
  conditional: "ExecStart=/bin/sleep 600\n[Unit]\nConditionPathExists=/missing",
  masked: `ExecStart=/bin/sleep 600\n${AT_BOOT}`,
};

const INIT_SCRIPT = `#!/bin/sh
### BEGIN INIT INFO
# Provides: legacy
# Required-Start:
# Required-Stop:
# Default-Start: 2 3 4 5
# Default-Stop: 0 1 6
### END INIT INFO
case $1 in start) touch /run/legacy;; stop) rm /run/legacy;; esac
`;

for (const keeper of ["the agent", "the library"]) {
  systemdTest(import.meta, `systemd: services are kept by ${keeper}`, () => {
    using scratch = new Scratch();
    for (const [name, text] of Object.entries(UNITS)) {
      Deno.writeTextFileSync(`/usr/lib/systemd/system/${name}.service`, `[Service]\n${text}\n`);
    }
    Deno.writeTextFileSync("/etc/init.d/legacy", INIT_SCRIPT, { mode: 0o755 });
    shell(
      "/",
      "update-rc.d legacy defaults-disabled; systemctl mask --runtime masked; systemctl daemon-reload",
    );
    const head = keeper === "the library" ? withLibrary(scratch, "").replace("stdlib.cf", "services.cf") : "";
    const keep = (unit, policy, expected, mode) => {
      const text = `${head} bundle agent main { services: "${unit}" service_policy => "${policy}"; }`;
      const { outcomes, output } = scratch.run(text, { mode });
      assert.equal(`${outcomes.at(-1)[1]}: ${unitStatus(unit)}`, expected, `${policy} ${unit}:\n${output}`);
    };

    keep("web", "start", "repaired: inactive disabled", "predict");
    keep("web", "start", "repaired: active enabled");
    keep("web", "start", "kept: active enabled");
    const pid = unitProperty("web", "MainPID");
    keep("web", "reload", "repaired: active enabled");
    assert.ok(Deno.statSync("/run/web.reloaded") && unitProperty("web", "MainPID") === pid);
    keep("web", "restart", "repaired: active enabled");
    assert.notEqual(unitProperty("web", "MainPID"), pid);
    keep("web", "stop", "repaired: inactive disabled");
    keep("fixed", "start", "repaired: active static");
    keep("broken", "active", "failed: failed disabled");
    keep("crashing", "active", "failed: activating static");
    keep("conditional", "active", "failed: inactive static");
    keep("masked", "enable", "failed: inactive masked-runtime");

    assert.equal(unitProperty("legacy", "UnitFileState"), "generated");
    keep("legacy", "start", "repaired: active enabled");
    keep("legacy", "start", "kept: active enabled");
    keep("legacy", "stop", "repaired: inactive disabled");
  });
}

systemdTest(import.meta, "systemd: our daemons start, reload, come back and stop as units", async () => {
  using scratch = new Scratch();
  const daemons = ["cf-execd", "cf-serverd", "cf-monitord"];
  make("install PREFIX=/usr/local");
  shell(scratch.dir, "rm -rf /var/cfengine; /usr/local/bin/cf-key; mkdir -p /var/cfengine/inputs");
  Deno.writeTextFileSync(
    "/var/cfengine/inputs/promises.cf",
    `body server control { bindtointerface => "127.0.0.1"; }
     body executor control { schedule => { "never" }; } bundle agent main {}`,
    { mode: 0o600 },
  );
  // Without a journal, this is where their complaints go.
  shell("/etc/systemd/system", "mkdir cf-.service.d");
  Deno.writeTextFileSync(
    "/etc/systemd/system/cf-.service.d/test.conf",
    "[Service]\nStandardOutput=append:/run/daemons.log\nStandardError=inherit\nRestartSec=0\n",
  );
  const pids = () => daemons.map((name) => unitProperty(name, "MainPID"));
  const areReady = () =>
    shell("/", "cat /var/cfengine/cf-*d.pid 2>&- | wc -w; ss -Hltn sport = 5308 | wc -l") === "3\n1\n";
  const comesTrue = (test) =>
    eventually(test).catch(() =>
      assert.fail(shell("/", `cat /run/daemons.log; systemctl status ${daemons.join(" ")}; :`))
    );

  // Each is reloaded while it is still starting.
  shell("/", `for d in ${daemons.join(" ")}; do systemctl enable --now $d; systemctl reload $d; done`);
  await comesTrue(areReady);
  const first = pids();
  // Only a reload that arrives makes cf-execd read this within the minute.
  const marking =
    'bundle common c { classes: "c" expression => returnszero("/bin/touch /run/read.$(this.promiser_pid)", "noshell"); }';
  Deno.writeTextFileSync("/var/cfengine/inputs/promises.cf", marking, { append: true });
  shell("/", "systemctl reload cf-execd");
  await comesTrue(() => shell("/run", "ls").includes(`read.${first[0]}\n`));
  shell(
    "/",
    `systemctl reload ${
      daemons.join(" ")
    }; rm /var/cfengine/cf-serverd.pid; systemctl kill -s KILL cf-serverd`,
  );
  await comesTrue(areReady);
  assert.deepEqual(pids().map((pid, i) => pid === first[i]), [true, false, true]);
  shell("/", `systemctl stop ${daemons.join(" ")}`);
  assert.deepEqual(daemons.map(unitStatus), Array(3).fill("inactive enabled"));
  assert.doesNotMatch(Deno.readTextFileSync("/run/daemons.log"), /error:/);
});
