/** cf-key, cf-net, cf-secret, cf-runagent and cf-serverd as their users run them. */
import assert from "node:assert/strict";
import { program as runagent } from "../runtime/cli/cf-runagent.ts";
import { workDirectories } from "../runtime/host/directories.ts";
import { openHost } from "../runtime/host/host.ts";
import { isAlive } from "../runtime/host/processes/signals.ts";
import { openState } from "../runtime/session/session.ts";
import { listAudit } from "../runtime/state/audit.ts";
import { capturingLog } from "./support/scratch.ts";
import { eventually, freePort, Machine, serverPolicy } from "./support/fleet.ts";
import { ProtocolClient } from "./support/protocol_client.ts";

const admit = (name) => `access: "$DIR/${name}" admit => { "127.0.0.1" };`;

Deno.test("cf-key: makes a pair, and trusts, lists and removes a peer", async () => {
  using host = new Machine("client");
  assert.equal((await host.execute("cf-key")).code, 1);
  assert.equal((await host.execute("cf-key", "-f", "peer", "-T", "1024")).code, 0);
  const digest = (await host.execute("cf-key", "-p", "peer.pub")).output.trim();
  await host.execute("cf-key", "-t", "ada@2001:db8::1:peer.pub");
  assert.equal(host.read(`work/ppkeys/ada-${digest}.pub`), host.read("peer.pub"));
  const [heading, row, total] = (await host.execute("cf-key", "-sn")).output.split("\n");
  assert.match(row, /^Outgoing {3}2001:db8::1 {30}2001:db8::1 /);
  assert.deepEqual([row.indexOf(digest), total], [heading.indexOf("Key"), "Total Entries: 1"]);
  assert.equal((await host.execute("cf-key", "-r", "2001:db8::1")).code, 0);
  assert.ok(!host.exists(`work/ppkeys/ada-${digest}.pub`));
  assert.equal((await host.execute("cf-key", "-r", digest)).code, 252);
});

Deno.test("cf-serverd: goes to the background, follows valid policy only, and stops on TERM", async () => {
  using hub = new Machine("server");
  const port = freePort();
  const [a, b] = ["a", "b"].map((name) => hub.write(name, `${name}\n`));
  hub.policy(serverPolicy(port, admit("a")));
  assert.deepEqual(await hub.execute("cf-serverd", "-f", "./work/inputs/promises.cf"), {
    code: 0,
    output: "",
  });
  const pid = Number(hub.read("work/cf-serverd.pid"));
  const client = await ProtocolClient.greet(port);
  try {
    assert.equal(await client.get(a), "a");
    const second = await hub.execute("cf-serverd");
    assert.match(
      `${second.code}${second.output}`,
      /^1 +error: Cannot listen on 127.0.0.1:\d+: Address already in use\n$/,
    );
    hub.policy(serverPolicy(port, admit("b")));
    await eventually(() => client.get(b));
    assert.equal(await client.get(a), undefined);
    await eventually(async () => /Incoming +127.0.0.1/.test((await hub.execute("cf-key", "-sn")).output));
  } finally {
    Deno.kill(pid, "SIGTERM");
    assert.equal(await client.frame(), undefined);
    await client.channel.close();
    await eventually(() => !isAlive(pid));
  }
  assert.ok(!hub.exists("work/cf-serverd.pid"));
});

Deno.test("cf-serverd: keeps the old policy when HUP finds a broken one, and does not start on it", async () => {
  using hub = new Machine("server");
  using host = new Machine("client");
  const path = hub.write("a", "a\n");
  await using server = await hub.serve(admit("a"));
  hub.policy("bundle server broken {");
  Deno.kill(server.pid, "SIGHUP");
  await eventually(() => server.output.includes("the old one stays in force"));
  assert.equal((await host.execute("cf-net", "-H", server.endpoint, "get", "-o", "copy", path)).code, 0);
  assert.equal(host.read("copy"), "a\n");
  const refused = await host.execute("cf-net", "-H", server.endpoint, "get", "-o", "copy", hub.work);
  assert.deepEqual([refused.code, host.read("copy")], [1, "a\n"]);
  const start = await hub.execute("cf-serverd");
  assert.match(`${start.code} ${start.output}`, /^1 .*promises.cf:1/s);
});

Deno.test("cf-serverd: with --graceful-detach, HUP frees the port and the last client ends it, audited", async () => {
  using hub = new Machine("server");
  await using server = await hub.serve("", 'auditing => "true";', "--graceful-detach=60");
  const client = await ProtocolClient.greet(server.port);
  Deno.kill(server.pid, "SIGHUP");
  const knock = () =>
    Deno.connect({ hostname: "127.0.0.1", port: server.port }).then((socket) => socket.close());
  await eventually(() => knock().catch(() => "refused"));
  assert.equal(await client.ask("VERSION"), "OK: 3.21.0");
  await client.channel.close();
  assert.equal((await server.status).code, 0);
  const state = openState(openHost(workDirectories(hub.work)), capturingLog());
  assert.deepEqual(listAudit(state).map(({ operation }) => operation), ["connection from root@127.0.0.1"]);
  state.close();
});

Deno.test("cf-runagent: trust, exit status, parallel hosts and output files", async () => {
  using hub = new Machine("server");
  using host = new Machine("client");
  hub.write("agent", '#!/bin/sh\necho "got $*"; exit $#\n', 0o755);
  await using server = await hub.serve(
    `${admit("agent")} roles: "now" authorize => { "$(sys.user_data[username])" };`,
    'cfruncommand => "$DIR/agent"; allowusers => { "$(sys.user_data[username])" };',
  );
  assert.equal((await host.cli(runagent)).code, 101);
  assert.match((await host.cli(runagent, "-H", server.endpoint)).output, /^ +error: .*TRUST FAILED/);
  host.policy(`body runagent control { hosts => { "127.0.0.1" }; port => "${server.port}"; }`);
  assert.match((await host.cli(runagent)).output, /TRUST FAILED/);
  assert.equal((await host.executeWith("no\n", "cf-runagent", "-i")).code, 255);
  assert.equal((await host.executeWith("yes\n", "cf-runagent", "-i")).code, 0);
  const run = await host.cli(runagent, "-D", "now");
  assert.match(
    `${run.code} ${run.output}`,
    /^2 .*\n127.0.0.1> -> got -D now\n127.0.0.1> \(exit code: 2\)\n$/,
  );
  assert.equal((await host.cli(runagent, "-D", "never")).code, 255);
  assert.deepEqual(await host.cli(runagent, "-n"), { code: 0, output: "Would hail 127.0.0.1\n" });

  host.keys.forget(hub.key.publicKey.digest);
  host.policy(`body runagent control {
    hosts => { "${server.endpoint}", "localhost:${server.port}", "127.0.0.2:${freePort()}" }; force_ipv4 => "true";
    trustkey => "true"; background_children => "true"; output_to_file => "true"; output_directory => "$DIR/out"; }`);
  const round = await host.cli(runagent);
  assert.equal(round.code, 1);
  assert.match(round.output, /Failed to hail 127.0.0.2:\d+: Connection refused/);
  for (const name of ["127.0.0.1", "localhost"]) {
    assert.match(host.read(`out/${name}_runagent.out`), /-> got \n/);
  }
});
