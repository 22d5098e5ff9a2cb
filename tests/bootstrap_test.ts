/** cf-agent --bootstrap, with Troth and CFEngine in either role. */
import assert from "node:assert/strict";
import { program as agent } from "../runtime/cli/cf-agent.ts";
import { LINKED_PROGRAMS } from "../runtime/host/program_links.ts";
import { programNames } from "../runtime/packaging/programs.ts";
import { CFENGINE_BIN, eventually } from "./support/fleet.ts";
import { isolatedTest } from "./support/isolated.ts";
import { Network, WORK } from "./support/network.ts";
import { PROJECT } from "./support/packaging.ts";
import { Scratch } from "./support/scratch.ts";

const mark = (text) => `files: "$(sys.workdir)/mark" content => "${text}";`;
const shipped = (name) => Deno.readTextFileSync(`${PROJECT}/policies/${name}`);

async function hubAndHost(hubKind = "troth", hostKind = "troth") {
  const network = new Network();
  const [hub, host] = [network.add("hub", hubKind), network.add("web", hostKind)];
  for (const machine of [hub, host]) await machine.succeed("cf-key");
  hub.publish(mark("first"));
  await hub.succeed("cf-agent", "-B", hub.address);
  await eventually(async () => (await hub.execute("cf-net", "-H", hub.address, "connect")).code === 0);
  return { hub, host, network };
}

Deno.test("bootstrap: bad input and a dry run change nothing", async () => {
  using scratch = new Scratch();
  for (
    const [words, code, message] of [
      [["-B", "127.0.0.1:0"], 1, /not a host with an optional port/],
      [["-B", ":avahi"], 1, /give the hub's address/],
      [["-B", "127.0.0.1", "-T", "maybe"], 1, /takes one of yes, no/],
      [["-B", "127.0.0.1", "-f", "x.cf"], 1, /cannot be combined with --file/],
      [["-B", "127.0.0.1", "--sandbox"], 1, /cannot be combined with --sandbox/],
      [["-nB", "127.0.0.1"], 0, /^Would bootstrap .* as the hub\n$/],
    ]
  ) {
    const result = await scratch.cli(agent, ...words);
    assert.match(result.output, message);
    assert.deepEqual([result.code, scratch.exists("work")], [code, false]);
  }
  assert.deepEqual(LINKED_PROGRAMS, programNames());
});

isolatedTest(import.meta, "bootstrap: --skip-bootstrap-service-start leaves the daemons alone", async () => {
  const hub = new Network().add("hub");
  const output = await hub.succeed(
    "cf-agent",
    "-B",
    "hub",
    "--skip-bootstrap-service-start",
    "--skip-bootstrap-policy-run",
  );
  assert.doesNotMatch(output, /Started cf-/);
  assert.doesNotMatch(await hub.succeed("cf-report", "--prometheus"), /bootstrap\.cf/);
  assert.deepEqual(["inputs/promises.cf", "cf-execd.pid", "cf-serverd.pid"].map((name) => hub.exists(name)), [
    true,
    false,
    false,
  ]);
});

isolatedTest(import.meta, "bootstrap: a bare host becomes a hub on the port that it is given", async () => {
  const network = new Network();
  const [hub, host] = [network.add("hub"), network.add("web")];
  hub.write("masterfiles/update.cf", "bundle agent __main__ {}\n");
  assert.match(
    await hub.succeed("cf-agent", "-B", "hub:5400"),
    /Bootstrap to 'hub:5400' completed successfully/,
  );
  assert.deepEqual([hub.read("policy_server.dat"), hub.exists("state/am_policy_hub")], ["hub:5400\n", true]);
  assert.equal(hub.read("masterfiles/update.cf"), "bundle agent __main__ {}\n");
  assert.equal(Deno.readLinkSync(hub.path("bin/cf-promises")), `${PROJECT}/dist/bin/cf-promises`);
  const digest = (await hub.succeed("cf-key", "-p", `${WORK}/ppkeys/localhost.pub`)).trim();
  assert.equal(hub.read(`ppkeys/root-${digest}.pub`), hub.read("ppkeys/localhost.pub"));

  await host.succeed("cf-agent", "-B", "hub:5400");
  const id = /sys.bootstrap_id +(\S{40}) /.exec(await host.succeed("cf-promises", "--show-vars"))[1];
  assert.deepEqual([host, hub].map((each) => each.read("bootstrap_id.dat") === `${id}\n`), [true, false]);
  for (const name of ["promises.cf", "failsafe.cf"]) {
    assert.equal(host.read(`inputs/${name}`), shipped(`masterfiles/${name}`));
  }
  assert.equal(host.read("inputs/lib/stdlib.cf"), shipped("lib/stdlib.cf"));
  assert.deepEqual([host.read("modules/packages/apt_get"), host.mode("modules/packages/apt_get")], [
    shipped("modules/packages/apt_get"),
    0o700,
  ]);
  assert.deepEqual([host.exists("masterfiles"), host.exists("state/am_policy_hub")], [false, false]);
});

isolatedTest(
  import.meta,
  "bootstrap: a site's own policy, library and programs stay as they are",
  async () => {
    const network = new Network();
    const [hub, host] = [network.add("hub"), network.add("web")];
    hub.write("masterfiles/lib/ours.cf", "");
    hub.write(
      "masterfiles/promises.cf",
      `bundle agent main { ${mark("own")} } body agent control { ifelapsed => "0"; }
    body executor control { schedule => { "never" }; }
    body server control { trustkeysfrom => { "10.88.0.0/24" }; allowallconnects => { "10.88.0.0/24" }; }
    bundle server rules { access: "${WORK}/masterfiles" admit => { "10.88.0.0/24" }; }`,
    );
    hub.write("bin/cf-key", "#!/bin/sh\n", 0o755);
    assert.match(
      await hub.succeed("cf-agent", "-B", hub.address),
      /warning: .* another installation's cf-key from/,
    );
    const names = (folder) => [...Deno.readDirSync(hub.path(folder))].map(({ name }) => name).sort();
    assert.deepEqual([names("masterfiles"), names("masterfiles/lib")], [[
      "cf_promises_release_id",
      "cf_promises_validated",
      "lib",
      "modules",
      "promises.cf",
    ], [
      "ours.cf",
    ]]);
    assert.equal(hub.read("bin/cf-key"), "#!/bin/sh\n");

    // This hub has no shortcut, and its policy no update.cf.
    host.write("inputs/promises.cf", "# standalone\n");
    const { code, output } = await host.execute("cf-agent", "-B", hub.address, "--skip-bootstrap-policy-run");
    assert.deepEqual([code, host.exists("mark")], [0, false], output);
    assert.equal(host.read("inputs.before-bootstrap/promises.cf"), "# standalone\n");
    hub.write("masterfiles/promises.cf", hub.read("masterfiles/promises.cf").replace('"own"', '"changed"'));
    await host.execute("cf-execd", "-O");
    assert.equal(host.read("mark"), "changed");
  },
);

isolatedTest(
  import.meta,
  "bootstrap: trust can be withheld, and a failure keeps the old hub and policy",
  async () => {
    const { hub, host, network } = await hubAndHost();
    const refused = await host.execute("cf-agent", "-B", hub.address, "--trust-server=no");
    assert.match(refused.output, /TRUST FAILED.*must have the hub's key/s);
    assert.deepEqual([refused.code, host.exists("inputs/promises.cf"), host.runs("cf-execd")], [
      1,
      false,
      false,
    ]);
    host.write("hub.pub", hub.read("ppkeys/localhost.pub"));
    await host.succeed("cf-key", "-t", `${WORK}/hub.pub`);
    await host.succeed("cf-agent", "-B", hub.address, "--trust-server=no");
    assert.equal(host.read("mark"), "first");

    const policy = host.read("inputs/promises.cf");
    hub.publish("files: nonsense");
    for (
      const [name, message] of [[network.add("idle").address, /no policy came/], [
        "hub",
        /could not be installed/,
      ]]
    ) {
      const { code, output } = await host.execute("cf-agent", "-B", name);
      assert.match(output, message);
      assert.deepEqual([code, host.read("policy_server.dat"), host.read("inputs/promises.cf")], [
        1,
        `${hub.address}\n`,
        policy,
      ]);
    }
  },
);

isolatedTest(
  import.meta,
  "bootstrap: systemd is left to start the daemons, and a dead one is a failure",
  async () => {
    const hub = new Network().add("hub");
    hub.publish("");
    Deno.mkdirSync("/run/systemd/system", { recursive: true });
    Deno.mkdirSync("/etc/systemd/system", { recursive: true });
    for (const name of ["cf-serverd", "cf-execd"]) {
      Deno.writeTextFileSync(
        `/etc/systemd/system/${name}.service`,
        "",
      );
    }
    const systemctl = `#!/bin/sh\necho "$*" >> ${WORK}/calls\n[ "$*" != "start cf-execd.service" ]\n`;
    Deno.writeTextFileSync("/bin/systemctl", systemctl, { mode: 0o755 });
    const { code, output } = await hub.execute("cf-agent", "-B", hub.address);
    assert.match(output, /the policy is in place, but cf-execd did not start/);
    const calls = ["cf-serverd", "cf-execd"].map((name) =>
      `--quiet enable ${name}.service\nstart ${name}.service\n`
    );
    assert.deepEqual([code, hub.read("calls"), hub.runs("cf-serverd")], [1, calls.join(""), false]);
  },
);

isolatedTest(
  import.meta,
  "bootstrap: tries each address of the hub's name, and shows the first run",
  async () => {
    const { hub, host, network } = await hubAndHost();
    Deno.writeTextFileSync("/etc/host.conf", "multi on\n");
    Deno.writeTextFileSync("/etc/hosts", `${network.add("idle").address} hubs\n${hub.address} hubs\n`, {
      append: true,
    });
    const { code, output } = await host.execute(
      "cf-agent",
      "-B",
      "hubs",
      "--detailed-exitcodes",
      "--show-evaluated-vars=policy_hub",
    );
    assert.deepEqual([code, host.read("mark")], [2, "first"], output);
    assert.match(output, /sys.policy_hub +10.88.0.3 /);
  },
);

for (const [hubKind, hostKind] of [["cfengine", "troth"], ["troth", "cfengine"]]) {
  const name = `bootstrap: a ${hostKind} host joins a ${hubKind} hub, and follows it`;
  if (!CFENGINE_BIN) {
    Deno.test.ignore(`${name} (skipped: TROTH_CFENGINE_BIN is not set)`, () => {});
    continue;
  }
  isolatedTest(import.meta, name, async () => {
    const { hub, host } = await hubAndHost(hubKind, hostKind);
    assert.match(await host.succeed("cf-agent", "-B", hub.address), /completed successfully/);
    hub.publish(mark("second"));
    await host.succeed("cf-execd", "-O");
    assert.equal(host.read("mark"), "second");
    await eventually(async () => /^Incoming +10.88.0.2 /m.test(await hub.succeed("cf-key", "-s")));
    if (hostKind === "troth") return;

    // The host moves to Troth as docs/fleet.md says, and its key goes with it.
    const key = host.read("ppkeys/localhost.priv");
    for (const daemon of ["cf-execd", "cf-serverd"]) if (host.runs(daemon)) await host.stop(daemon);
    Deno.renameSync(host.path("bin"), host.path("bin.cfengine"));
    host.isTroth = true;
    hub.publish(mark("third"));
    await host.succeed("cf-agent", "-B", hub.address, "--trust-server=no");
    assert.deepEqual([host.read("mark"), host.read("ppkeys/localhost.priv")], ["third", key]);
  });
}
