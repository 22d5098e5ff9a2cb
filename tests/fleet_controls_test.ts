/** Settings of the network programs whose effect shows only from outside them. */
import assert from "node:assert/strict";
import { program as runagent } from "../runtime/cli/cf-runagent.ts";
import { currentUserName } from "../runtime/host/current_user.ts";
import { eventually, Machine } from "./support/fleet.ts";
import { isolatedTest } from "./support/isolated.ts";
import { ProtocolClient } from "./support/protocol_client.ts";

const ADMIT = 'access: "$DIR" admit => { "127.0.0.0/8" };';
const RUNS = `cfruncommand => "$DIR/agent"; allowusers => { "${currentUserName()}" };`;

function copy(host, hub, server, { common = "", agent = "", from = "", servers = "127.0.0.1" } = {}) {
  const { output } = host.run(
    `body common control { ${common} } body agent control { ${agent} }
    bundle agent main { files: "$DIR/copy" copy_from => hub; }
    body copy_from hub { source => "${hub.path("file")}"; servers => { "${servers}" };
      portnumber => "${server.port}"; trustkey => "true"; ${from} }`,
  );
  const copied = host.exists("copy");
  if (copied) Deno.removeSync(host.path("copy"));
  return copied ? "copied" : output;
}

Deno.test("allowciphers, tls_min_version and bindtointerface act, and the classic protocol becomes TLS", async () => {
  using hub = new Machine("server");
  using host = new Machine("client");
  hub.write("file", "x");
  await using server = await hub.serve(ADMIT, 'allowciphers => "AES256-GCM-SHA384";');
  const attempt = (options) => copy(host, hub, server, options);
  assert.equal(attempt({ common: 'tls_min_version => "1.2";' }), "copied");
  assert.match(attempt({ common: 'tls_min_version => "1.3";' }), /handshake failed/);
  assert.match(attempt({ common: 'tls_ciphers => "AES256-SHA";' }), /handshake failed/);
  assert.match(attempt({ servers: "127.0.0.2" }), /Connection refused/);
  assert.equal(attempt({ common: 'protocol_version => "classic";' }), "copied");
  assert.equal(attempt({ from: 'protocol_version => "1"; encrypt => "false";' }), "copied");
});

Deno.test("bwlimit holds a transfer back", async () => {
  using hub = new Machine("server");
  hub.write("file", "x".repeat(300_000));
  await using server = await hub.serve(`${ADMIT} } body common control { bwlimit => "100000";`);
  const client = await ProtocolClient.greet(server.port);
  const started = performance.now();
  client.channel.queueFrame(`GET 2048 ${hub.path("file")}`);
  await client.bytes(300_000);
  // A lower bound, which a slow machine cannot break.
  assert.ok(performance.now() - started > 2000);
  await client.channel.close();
});

Deno.test("a silent server is given up after the timeout of runagent control, copy_from or agent control", async () => {
  using host = new Machine("client");
  using silent = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  const { port } = silent.addr;
  host.policy(`body runagent control { hosts => { "127.0.0.1:${port}" }; timeout => "1"; }`);
  assert.match((await host.cli(runagent)).output, /within 1 s/);
  assert.match(copy(host, host, { port }, { from: 'timeout => "1";' }), /within 1 s/);
  assert.match(copy(host, host, { port }, { agent: 'default_timeout => "1";' }), /within 1 s/);
});

Deno.test("cf-runagent hails max_children hosts at once, and their agents keep the server's work directory", async () => {
  using hub = new Machine("server");
  using host = new Machine("client");
  hub.write(
    "agent",
    `#!/bin/sh\ncd ${hub.dir}; echo "+$CFENGINE_TEST_OVERRIDE_WORKDIR $LD_LIBRARY_PATH" >> log
    until [ "$(grep -c + log)" -ge 2 ]; do sleep 0.05; done; echo - >> log\n`,
    0o755,
  );
  await using server = await hub.serve(ADMIT, RUNS, "-L", "/libs");
  // One server under four names.
  const hosts = ["", "0", "00", "000"].map((zeros) => `"127.0.0.1:${zeros}${server.port}"`);
  host.policy(`body runagent control { hosts => { ${hosts} }; trustkey => "true";
    background_children => "true"; max_children => "2"; }`);
  assert.equal((await host.cli(runagent)).code, 0);
  const log = hub.read("log").trim().split("\n");
  let running = 0;
  assert.equal(Math.max(...log.map((line) => running += line === "-" ? -1 : 1)), 2);
  assert.deepEqual(log.filter((line) => line !== "-"), Array(4).fill(`+${hub.work} /libs`));
});

isolatedTest(import.meta, "serverfacility and executorfacility reach the system log", async () => {
  using hub = new Machine("server");
  let logged = "";
  const listener = Deno.listen({ transport: "unix", path: "/dev/log" });
  (async () => {
    for await (const connection of listener) {
      for await (const bytes of connection.readable) logged += new TextDecoder().decode(bytes);
    }
  })();
  {
    await using server = await hub.serve("", 'serverfacility => "LOG_LOCAL3"; logallconnections => "true";');
    await (await ProtocolClient.greet(server.port)).channel.close();
    await eventually(() => /<157>[^<]* cf-serverd\[\d+\]: 127.0.0.1> +Welcoming/.test(logged), () => logged);
  }
  hub.policy(
    `body executor control { executorfacility => "LOG_DAEMON"; exec_command => "/bin/true; kill -9 $$"; }
    bundle agent main {}`,
  );
  await hub.execute("cf-execd", "-O");
  await eventually(
    () => /<27>[^<]* cf-execd\[\d+\]: The command was killed by signal 9/.test(logged),
    () => logged,
  );
  listener.close();
});
