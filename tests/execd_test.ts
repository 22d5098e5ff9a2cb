/** cf-execd as its users run it. */
import assert from "node:assert/strict";
import { program as execd } from "../runtime/cli/cf-execd.ts";
import { isAlive } from "../runtime/host/processes/signals.ts";
import { eventually, Machine } from "./support/fleet.ts";
import { isolatedTest } from "./support/isolated.ts";

const executor = (control, rest = "bundle agent main {}") => `body executor control { ${control} }\n${rest}`;
const previous = (host) => host.exists("work/outputs/previous") && host.read("work/outputs/previous");

/** Starts the daemon in the background, and stops it at the end of the scope. */
async function daemonOn(host, ...flags) {
  assert.deepEqual(await host.execute("cf-execd", ...flags), { code: 0, output: "" });
  const pid = Number(host.read("work/cf-execd.pid"));
  return {
    async [Symbol.asyncDispose]() {
      if (isAlive(pid)) Deno.kill(pid);
      await eventually(() => !isAlive(pid));
    },
  };
}

Deno.test("cf-execd: -O runs this installation's agent at once, whatever the schedule and splay", async () => {
  using host = new Machine("client");
  const reports = `bundle agent main { reports: from_cfexecd.!scheduled_run:: "in $(sys.workdir)"; }`;
  host.policy(executor(`schedule => { "never" }; splaytime => "9999";`, reports));
  assert.deepEqual(await host.cli(execd, "-O"), { code: 0, output: "" });
  assert.equal(previous(host), `R: in ${host.work}\n`);
});

Deno.test("cf-execd: mends the links that $(sys.cf_agent) and its kin lead through", async () => {
  using host = new Machine("client");
  host.write("work/bin/cf-key", "kept");
  Deno.symlinkSync("/nowhere", host.path("work/bin/cf-agent"));
  host.policy(executor(`exec_command => "$(sys.cf_agent)";`, `bundle agent main { reports: "ran"; }`));
  assert.deepEqual(await host.cli(execd, "-O"), { code: 0, output: "" });
  assert.deepEqual([previous(host), host.read("work/bin/cf-key")], ["R: ran\n", "kept"]);
});

Deno.test("cf-execd: the default command updates first where it can, and goes on if that fails", async () => {
  using host = new Machine("client");
  host.write("work/bin/cf-agent", `#!/bin/sh\necho "$* $LD_LIBRARY_PATH"; exit 1\n`, 0o755);
  host.write("work/inputs/failsafe.cf", "");
  host.policy("broken");
  const { output } = await host.cli(execd, "-O", "-L", "/libs");
  assert.match(output, /default schedule and command apply/);
  assert.equal(previous(host), "-f failsafe.cf /libs\n-Dfrom_cfexecd /libs\n");
});

Deno.test("cf-execd: -n and -p run nothing, and -D selects settings", async () => {
  using host = new Machine("client");
  host.policy(executor(`exec_command => "/bin/touch $DIR/ran"; night:: schedule => { "Hr02", "Hr03" };`));
  assert.deepEqual(await host.cli(execd, "-n", "-D", "night"), {
    code: 0,
    output: `Schedule: Hr02, Hr03\nSplay: 0 s\nCommand: /bin/touch ${host.dir}/ran\nMail: none\n`,
  });
  assert.deepEqual(await host.cli(execd, "-p"), { code: 0, output: "" });
  host.policy("broken");
  assert.equal((await host.cli(execd, "-p")).code, 1);
  assert.deepEqual([host.exists("ran"), host.exists("work/state")], [false, false]);
});

Deno.test("cf-execd: -F runs once under the manual's compatibility, by flag or by policy", async () => {
  using host = new Machine("client");
  host.policy(executor(`execcommand => "/bin/echo flag";`));
  assert.deepEqual([(await host.cli(execd, "-F", "--compat", "3.0")).code, previous(host)], [0, "flag\n"]);
  host.policy(
    `body common control { compatibility => "3.0"; } ${executor(`execcommand => "/bin/echo policy";`)}`,
  );
  assert.deepEqual([(await host.cli(execd, "-F")).code, previous(host)], [0, "policy\n"]);
});

Deno.test("cf-execd: -F stays until TERM, and an interrupt of -O ends the command", async () => {
  using host = new Machine("client");
  host.policy(
    executor(
      `schedule => { "never" }; exec_command => "/bin/echo $$ > $DIR/p; mv $DIR/p $DIR/pid; sleep 600";`,
    ),
  );
  const staying = host.command("cf-execd", ["-F"]).spawn();
  await eventually(() => host.exists("work/cf-execd.pid"));
  assert.equal(Number(host.read("work/cf-execd.pid")), staying.pid);
  staying.kill();
  assert.deepEqual([(await staying.status).code, host.exists("work/cf-execd.pid")], [0, false]);

  const once = host.command("cf-execd", ["-O"], { stdout: "null" }).spawn();
  await eventually(() => host.exists("pid"));
  once.kill("SIGINT");
  assert.deepEqual([(await once.status).code, isAlive(Number(host.read("pid")))], [1, false]);
});

Deno.test("cf-execd: one daemon schedules runs, and a run outlives it", async () => {
  using host = new Machine("client");
  // Only the first run speaks, since the next minute may bring another.
  const script = `mkdir ${host.dir}/begun 2>/dev/null || exit
    while [ -e ${host.work}/cf-execd.pid ]; do sleep 0.1; done; echo "$* $TROTH_RUN_ORDER"`;
  host.write("work/bin/cf-agent", `#!/bin/sh\n${script}\n`, 0o755);
  host.policy(executor(`schedule => { "any" };`));
  {
    await using _daemon = await daemonOn(host);
    const second = await host.execute("cf-execd");
    assert.deepEqual([second.code, second.output.trim()], [
      1,
      `error: Another cf-execd is running in '${host.work}'`,
    ]);
    await eventually(() => host.exists("begun"));
  }
  await eventually(() => previous(host));
  assert.equal(previous(host), "-Dfrom_cfexecd,scheduled_run \n");
});

isolatedTest(import.meta, "cf-execd: the socket hails a host for the users that policy names", async () => {
  using host = new Machine("client");
  Deno.chmodSync(host.dir, 0o755);
  host.write("work/bin/cf-runagent", `#!/bin/sh\necho "$*"; exit 3\n`, 0o755);
  const allow = (user) =>
    host.policy(executor(`schedule => { "never" }; runagent_socket_allow_users => { "${user}" };`));
  const path = host.path("sockets/runagent.socket");
  const mayWrite = (user) =>
    new Deno.Command("runuser", { args: ["-u", user, "--", "test", "-w", path] }).outputSync().success;
  async function ask(line) {
    const connection = await Deno.connect({ transport: "unix", path });
    await connection.write(new TextEncoder().encode(line));
    return await new Response(connection.readable).json();
  }
  allow("nobody");
  {
    await using _daemon = await daemonOn(host, "--with-runagent-socket", "sockets");
    assert.deepEqual(await ask("web1:5309\r\n"), { output: "-b -H web1:5309\n", exit_code: 3 });
    for (const line of ["-f/etc/x\n", "a b\n", "a;b\n", "\n"]) {
      assert.match((await ask(line)).error, /one line/);
    }
    assert.deepEqual([mayWrite("nobody"), mayWrite("daemon")], [true, false]);
    allow("daemon");
    Deno.kill(Number(host.read("work/cf-execd.pid")), "SIGHUP");
    await eventually(() => mayWrite("daemon"));
    assert.equal(mayWrite("nobody"), false);
  }
  assert.equal(host.exists("sockets/runagent.socket"), false);
  await using _daemon = await daemonOn(host, "--with-runagent-socket=no");
  assert.equal(host.exists("work/state/cf-execd.sockets"), false);
});
