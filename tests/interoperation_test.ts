/** Each of Troth's clients against CFEngine's server, and each of CFEngine's against Troth's. */
import assert from "node:assert/strict";
import { currentUserName } from "../runtime/host/current_user.ts";
import { cfengineTest, Machine } from "./support/fleet.ts";

const USER = currentUserName();
const PROMISES =
  `access: "$DIR/tree" admit => { "127.0.0.1" }, shortcut => "tree"; "/bin/echo" admit => { "127.0.0.1" };
  "one" resource_type => "bundle", admit => { "127.0.0.1" }; roles: "now" authorize => { "${USER}" };`;
const CONTROL = `cfruncommand => "/bin/echo ran"; allowusers => { "${USER}" };`;
const FILES = {
  "empty": "",
  "a b\xc3\xa9": "text\n",
  "deep/er/large": Array.from({ length: 300_001 }, (_, i) => String.fromCharCode(i * 7 % 251)).join(""),
  ...Object.fromEntries(Array.from({ length: 60 }, (_, i) => [`many/${`${i}`.padEnd(200, "x")}`, `${i}`])),
};

function copyPolicy(port, common = "") {
  return `body common control { bundlesequence => { "main" }; ${common} }
    bundle agent main { files: "$DIR/copy" copy_from => hub, depth_search => all; }
    body depth_search all { depth => "inf"; }
    body copy_from hub { source => "tree"; servers => { "127.0.0.1" }; portnumber => "${port}"; trustkey => "true";
      compare => "digest"; purge => "true"; copy_backup => "false"; }`;
}

for (const [clientKind, serverKind] of [["troth", "cfengine"], ["cfengine", "troth"]]) {
  const pairing = `${clientKind} against ${serverKind}`;

  cfengineTest(`cf-agent copies and updates a tree: ${pairing}`, async () => {
    using hub = new Machine("server", serverKind);
    using host = new Machine("client", clientKind);
    for (const [name, content] of Object.entries(FILES)) hub.write(`tree/${name}`, content);
    await using server = await hub.serve(PROMISES);
    host.policy(copyPolicy(server.port));
    const first = await host.execute("cf-agent", "-K");
    assert.doesNotMatch(first.output, /error:/);
    for (const [name, content] of Object.entries(FILES)) {
      assert.ok(host.read(`copy/${name}`) === content, name);
    }

    hub.write("tree/empty", "filled");
    host.write("copy/stray", "");
    host.policy(copyPolicy(server.port, 'protocol_version => "tls"; tls_ciphers => "AES256-GCM-SHA384";'));
    await host.execute("cf-agent", "-K");
    assert.deepEqual([host.read("copy/empty"), host.exists("copy/stray")], ["filled", false]);
    assert.doesNotMatch((await host.execute("cf-agent", "-KI")).output, /info:|error:/);
  });

  cfengineTest(`cf-net and cf-runagent: ${pairing}`, async () => {
    using hub = new Machine("server", serverKind);
    using host = new Machine("client", clientKind);
    hub.write("tree/a", "a\n");
    await using server = await hub.serve(PROMISES, CONTROL);
    const net = async (...words) => (await host.execute("cf-net", "-H", server.endpoint, ...words)).output;
    assert.match(
      await net("connect"),
      new RegExp(`Trusting new key: ${hub.key.publicKey.digest}\nConnected`),
    );
    assert.equal(await net("stat", "tree/a"), `${server.endpoint}:'tree/a' is a regular file\n`);
    assert.match(await net("stat", hub.work), /Could not stat/);
    assert.deepEqual((await net("opendir", "tree")).trim().split("\n").sort(), [".", "..", "a"]);

    host.policy(`body runagent control { hosts => { "${server.endpoint}" }; }`);
    const line = "ran -D now --bundlesequence one";
    assert.deepEqual(
      await host.execute("cf-runagent", "-D", "now", "--remote-bundles", "one", "-s", "nothing,any"),
      {
        code: 0,
        output: [`cf-serverd executing cfruncommand: /bin/echo ${line}`, `-> ${line}`, "(exit code: 0)"]
          .map((text) => `127.0.0.1> ${text}\n`).join(""),
      },
    );
    assert.match((await host.execute("cf-runagent", "-D", "never")).output, /EXEC denied role activation/);
  });

  cfengineTest(
    `${clientKind} encrypts for a key that ${serverKind} made, and ${serverKind} decrypts`,
    async () => {
      using sender = new Machine("client", clientKind);
      using receiver = new Machine("server", serverKind);
      await receiver.execute("cf-key", "-f", "new");
      const digest = async (machine) =>
        (await machine.execute("cf-key", "-p", receiver.path("new.pub"))).output;
      assert.equal(await digest(sender), await digest(receiver));
      const keys = `${sender.keys.ownBase}.pub,${receiver.path("new.pub")}`;
      await sender.execute(
        "cf-secret",
        "encrypt",
        "-k",
        keys,
        "-o",
        receiver.path("sealed"),
        sender.write("plain", "word\n"),
      );
      const opened = await receiver.execute("cf-secret", "decrypt", "-k", "new.priv", "-o", "-", "sealed");
      assert.deepEqual(opened, { code: 0, output: "word\n" });
    },
  );
}
