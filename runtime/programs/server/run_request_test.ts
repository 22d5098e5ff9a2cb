import assert from "node:assert/strict";
import { Hub } from "../../../tests/support/protocol_client.ts";
import { REFUSED } from "../../net/replies.ts";

const CONTROL = `allowusers => { "root", "ada" }; cfruncommand => "$DIR/agent 'a b' *";`;
const PROMISES = `access: "$DIR/agent" admit => { "127.0.0.1" };
  "web_.*" resource_type => "bundle", admit => { "127.0.0.1" };
  "web_secret" resource_type => "bundle", deny => { "127.0.0.1" };
  roles: "deploy_.*" authorize => { "root" }; ".*" authorize => { "a.*" };`;

function startHub(promises = PROMISES, control = CONTROL) {
  const hub = new Hub();
  hub.write("agent", '#!/bin/sh\nprintf "[%s]" "$@"; echo; echo oops >&2; printf end; exit 3\n', 0o755);
  return hub.start(promises, control);
}

Deno.test("EXEC: runs the command without a shell, and relays both outputs and the exit code", async () => {
  await using hub = startHub();
  const said = await (await hub.connect()).run("-Ddeploy_a -b web_1 -D deploy_b");
  assert.equal(
    said,
    `cf-serverd executing cfruncommand: ${hub.dir}/agent 'a b' * -D deploy_a,deploy_b --bundlesequence web_1\n` +
      "> [a b][*][-D][deploy_a,deploy_b][--bundlesequence][web_1]\n> oops\n> end\n(exit code: 3)\n",
  );
});

Deno.test("EXEC: classes need a role, bundles a rule, and nothing else may be passed", async () => {
  await using hub = startHub();
  const client = await hub.connect();
  const denials = {
    "-D other": "role activation",
    "-D deploy_a,other": "role activation",
    "-D deploy_a;id": "role activation",
    "-b db": "bundle activation",
    "-b web_secret": "bundle activation",
    "-b web_$x": "bundle activation",
    "-D deploy_a -f /tmp/x": "invalid arguments: -f /tmp/x",
  };
  for (const [options, denial] of Object.entries(denials)) {
    assert.match(await client.run(options), new RegExp(`^EXEC denied:? ${denial}`), options);
  }
  assert.match(await (await hub.connect({ user: "ada" })).run("-D deploy_a"), /^EXEC denied role/);
});

Deno.test("EXEC: runs only on a host that one of the selected classes fits", async () => {
  await using hub = startHub();
  const client = await hub.connect();
  for (const selection of ["nothing any", "server.!nothing", "Yr[0-9]+"]) {
    assert.match(await client.run("", selection), /exit code: 3/, selection);
  }
  assert.match(await client.run("", "nothing", "(("), /failed class match/);
});

Deno.test("EXEC: needs a command, an allowed user, and access to the program", async () => {
  const refused = [
    [PROMISES, CONTROL, "mallory"],
    ["", CONTROL, "root"],
    [PROMISES, 'allowusers => { "root" };', "root"],
    [PROMISES, CONTROL.replace("$DIR", "../../../..$DIR"), "root"],
  ];
  for (const [promises, control, user] of refused) {
    await using hub = startHub(promises, control);
    const client = await hub.connect({ user });
    assert.deepEqual([await client.run(""), await client.frame()], [REFUSED, undefined]);
  }
});
