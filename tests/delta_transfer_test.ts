/** Protocol 4 between whole programs, with the bytes on the wire counted by a relay. */
import assert from "node:assert/strict";
import { fromBytes, toBytes } from "../runtime/base/bytes.ts";
import { EMPTY_SIGNATURE } from "../runtime/net/delta/format.ts";
import { queueMessage, takeMessage } from "../runtime/net/delta/messages.ts";
import { Machine, testWith } from "./support/fleet.ts";
import { joined, noise } from "./support/noise.ts";
import { Hub } from "./support/protocol_client.ts";

const TREE = 'access: "$DIR/tree" admit => { "127.0.0.1" }, shortcut => "tree";';
const SIZE = 3_000_001;
const OLD = noise(SIZE);
const NEW = fromBytes(joined(OLD.subarray(0, 1_234_567), toBytes("inserted"), OLD.subarray(1_234_567)));

/** `take()` gives the bytes that have passed, in both directions, since it was last called. */
function relayTo(port) {
  const listener = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  const flows = [];
  let bytes = 0;
  const counter = () =>
    new TransformStream({ transform: (piece, on) => (bytes += piece.length, on.enqueue(piece)) });
  const accepting = (async () => {
    for await (const near of listener) {
      const far = await Deno.connect({ hostname: "127.0.0.1", port });
      for (const [from, to] of [[near, far], [far, near]]) {
        flows.push(from.readable.pipeThrough(counter()).pipeTo(to.writable).catch(() => {}));
      }
    }
  })();
  return {
    port: listener.addr.port,
    take: () => [bytes, bytes = 0][0],
    async [Symbol.asyncDispose]() {
      listener.close();
      await Promise.all([accepting, ...flows]);
    },
  };
}

function copyPolicy(port, more = "") {
  return `bundle agent main { files: "$DIR/copy" copy_from => hub, depth_search => all; }
    body depth_search all { depth => "inf"; }
    body copy_from hub { source => "tree"; servers => { "127.0.0.1" }; portnumber => "${port}"; trustkey => "true";
      compare => "digest"; copy_backup => "false"; ${more} }`;
}

for (const kinds of [["troth", "troth"], ["troth", "cfengine 3.27"], ["cfengine 3.27", "troth"]]) {
  const [clientKind, serverKind] = kinds;

  testWith(kinds, `cf-agent fetches only the change in a large file: ${kinds.join(" from ")}`, async () => {
    using hub = new Machine("server", serverKind);
    using host = new Machine("client", clientKind);
    const files = { large: fromBytes(OLD), small: "one\n", empty: "", medium: fromBytes(noise(200_000, 2)) };
    for (const [name, content] of Object.entries(files)) hub.write(`tree/${name}`, content);
    await using server = await hub.serve(TREE);
    await using relay = relayTo(server.port);
    const copy = async (more) => {
      host.policy(copyPolicy(relay.port, more));
      assert.doesNotMatch((await host.execute("cf-agent", "-K")).output, /error:/);
      for (const name of Object.keys(files)) {
        assert.ok(host.read(`copy/${name}`) === hub.read(`tree/${name}`), name);
      }
      return relay.take();
    };
    assert.ok(await copy() > SIZE);

    hub.write("tree/large", NEW);
    hub.write("tree/medium", `${files.medium.slice(1000)}appended`);
    hub.write("tree/small", "two\n");
    const moved = await copy('protocol_version => "filestream";');
    assert.ok(moved < SIZE / 20, `${moved} bytes moved`);

    hub.write("tree/large", files.large);
    assert.ok(await copy('protocol_version => "cookie";') > SIZE);
  });

  testWith(kinds, `cf-net --protocol and --stats: ${kinds.join(" from ")}`, async () => {
    using hub = new Machine("server", serverKind);
    using host = new Machine("client", clientKind);
    hub.write("tree/large", NEW);
    await using server = await hub.serve(TREE);
    const get = async (protocol) => {
      host.write("large", fromBytes(OLD));
      const { output } = await host.execute(
        "cf-net",
        "-s",
        "-p",
        protocol,
        "-H",
        server.endpoint,
        "get",
        "tree/large",
      );
      assert.ok(host.read("large") === NEW, output);
      return [...output.matchAll(/^ {2}(\d+) bytes (?:in|out) /gm)].map(([, count]) => Number(count));
    };
    const [read, signature, delta, written] = await get("filestream");
    assert.deepEqual([read, signature, written], [SIZE, 12 + 36 * Math.ceil(SIZE / 1664), SIZE + 8]);
    // CFEngine's own count is far too high, whichever the server.
    assert.ok(clientKind !== "troth" || delta < 3000, `a delta of ${delta} bytes`);
    assert.deepEqual(await get("tls"), []);
  });
}

Deno.test("cf-serverd: under protocol 4 a refusal, a bad signature and a client's error spoil no later request", async () => {
  await using hub = new Hub();
  hub.write("tree/a", "hello\n");
  const { channel } = await hub.start(TREE).connect({ version: 4 });
  const send = (path, kind, payload) => {
    channel.queueFrame(`GET 2048 ${path}`);
    queueMessage(channel, kind, payload);
  };
  send("/etc/passwd", "last", EMPTY_SIGNATURE);
  send("tree/a", "last", toBytes("no signature"));
  send("tree/a", "error", toBytes("disk failed"));
  send("tree/a", "last", EMPTY_SIGNATURE);
  const replies = [];
  while (replies.length < 3) {
    const { kind, payload } = await channel.read(takeMessage);
    replies.push(`${kind} ${fromBytes(payload)}`);
  }
  const refusal = "error Unspecified server refusal\0";
  assert.deepEqual(replies, [refusal, refusal, "last rs\x026\x06hello\n\0"]);
  assert.match(hub.log.text, /signature is malformed/);
});

Deno.test("cf-serverd: under protocol 4 a file that changes on the way ends in an error", async () => {
  await using hub = new Hub();
  const path = hub.write("tree/large", "");
  Deno.truncateSync(path, 1 << 30);
  const { channel } = await hub.start(TREE).connect({ version: 4 });
  channel.queueFrame("GET 2048 tree/large");
  queueMessage(channel, "last", EMPTY_SIGNATURE);
  let message = await channel.read(takeMessage);
  Deno.truncateSync(path, 5);
  while (message.kind === "more") message = await channel.read(takeMessage);
  assert.deepEqual([message.kind, fromBytes(message.payload)], ["error", "File changed while copying\0"]);
});
