import assert from "node:assert/strict";
import { cfengineTest, freePort, Machine, testWith } from "../../tests/support/fleet.ts";
import { fromBytes, toBytes } from "../base/bytes.ts";
import { ConnectionFailure, Refusal } from "./errors.ts";
import { Md5 } from "./libcrypto.ts";
import { ConnectionPool } from "./pool.ts";

const TREE = 'access: "$DIR/tree" admit => { "127.0.0.1" }; "$DIR/second" admit => { "127.0.0.2" };';

const md5Of = (text) => new Md5().update(toBytes(text)).finish();
const poolOf = ({ keys }, settings) => new ConnectionPool({ keys, user: "root", ...settings });
const target = ({ port }, more) => ({ host: "127.0.0.1", port, trustKey: true, ...more });
const shown = (result) =>
  result instanceof Refusal ? result.message.replace(/.*BAD: (\w+).*/, "$1") : fromBytes(result);

async function readsATree(implementation, protocolVersion) {
  using hub = new Machine("server", implementation);
  using host = new Machine("client");
  // Enough for several batches, with sizes on both sides of a block.
  const contents = Array.from(
    { length: 400 },
    (_, i) => `${i}\xff`.repeat(20_000).slice(0, i < 398 ? i * 16 : 32_768 + i % 2),
  );
  const paths = contents.map((content, i) => hub.write(`tree/${`${i}`.padEnd(100, "n")}`, content));
  await using server = await hub.serve(TREE);
  using pool = poolOf(host, { protocolVersion });
  const client = pool.connect(target(server));

  assert.deepEqual(
    client.list(hub.path("tree")).map((name) => hub.path(`tree/${name}`)).sort(),
    paths.toSorted(),
  );
  const [refused, ...statuses] = client.statAll([hub.work, ...paths]);
  assert.ok(refused instanceof Refusal);
  assert.deepEqual(statuses.map(({ size }) => size), contents.map(({ length }) => length));
  const digests = paths.map((path, i) => ({ path, md5: md5Of(i % 2 ? "other" : contents[i]) }));
  assert.deepEqual(client.differsAll(digests), paths.map((_, i) => i % 2 === 1));
  assert.deepEqual(
    client.readAll(paths.map((path, i) => ({ path, size: statuses[i].size }))).map(shown),
    contents,
  );

  // Files that have grown, shrunk or gone since their stat spoil no neighbour.
  const asked = [[3, 47], [4, 64], [5, 81], [6, 96], [1, 0], [7, 112]].map(([i, size]) => ({
    path: paths[i],
    size,
  }));
  assert.deepEqual(
    client.readAll([{ path: hub.path("tree/gone"), size: 3 }, { path: "/a\nb", size: 1 }, ...asked]).map(
      shown,
    ),
    [
      "Unspecified",
      `Cannot get '/a\nb' from ${server.endpoint}: the protocol cannot carry this name`,
      ...["File", contents[4], "File", contents[6], "File", contents[7]],
    ],
  );
}

Deno.test("ServerClient: reads a tree from Troth's server", () => readsATree("troth"));
Deno.test("ServerClient: reads a tree under protocol 3", () => readsATree("troth", "cookie"));
testWith(
  ["cfengine 3.27"],
  "ServerClient: reads a tree from CFEngine 3.27",
  () => readsATree("cfengine 3.27"),
);
cfengineTest("ServerClient: reads a tree from CFEngine's server", () => readsATree("cfengine"));

testWith(
  ["cfengine 3.27"],
  "ServerClient: files that CFEngine 3.27 hangs up over cost no others",
  async () => {
    using hub = new Machine("server", "cfengine 3.27");
    using host = new Machine("client");
    const content = "x".repeat(300_000);
    const files = Array.from({ length: 200 }, (_, i) => ({
      path: i % 40 === 30 ? hub.path("tree/gone") : hub.write(`tree/${`${i % 3}`.padEnd(200, "n")}`, content),
      size: content.length,
    }));
    await using server = await hub.serve(TREE);
    using pool = poolOf(host);
    const results = pool.connect(target(server)).readAll(files);
    assert.deepEqual(
      results.map((result) => result instanceof Refusal ? shown(result) : result.length),
      files.map(({ size }, i) => i % 40 === 30 ? "Unspecified" : size),
    );
  },
);

Deno.test("ConnectionPool: trust, key restriction, local address, reuse and maxconnections", async () => {
  using hub = new Machine("server");
  using host = new Machine("client");
  const second = hub.write("second", "");
  await using server = await hub.serve(TREE);
  const { digest } = hub.key.publicKey;
  const contacts = [];
  using pool = poolOf(host, { maxConnections: 1, onContact: (...contact) => contacts.push(contact) });

  assert.throws(() => pool.connect(target(server, { trustKey: false })), /TRUST FAILED/);
  assert.throws(
    () => poolOf(host, { restrictKeys: ["MD5=0"] }).connect(target(server)),
    /copyfrom_restrict_keys/,
  );
  assert.ok(!host.exists(`work/ppkeys/root-${digest}.pub`));
  const client = pool.connect(target(server));
  assert.equal(pool.connect(target(server, { trustKey: false })), client);
  assert.deepEqual(contacts, [[digest, "127.0.0.1"]]);

  pool.connect(target(server, { host: "localhost", forceIpv4: true }));
  assert.ok(!client.isConnected);
  assert.throws(() => client.stat(second), Refusal);
  using bound = poolOf(host, { bindAddress: "127.0.0.2", restrictKeys: [digest] });
  assert.equal(bound.connect(target(server)).stat(second).kind, "file");
});

Deno.test("ConnectionPool: a server that is down or silent is tried once a run", () => {
  using host = new Machine("client");
  using pool = poolOf(host);
  using silent = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  for (
    const [port, cause] of [[freePort(), /Connection refused$/], [
      silent.addr.port,
      /no answer within 0.05 s$/,
    ]]
  ) {
    const connect = () => pool.connect(target({ port }, { timeoutSeconds: 0.05 }));
    assert.throws(connect, (error) => error instanceof ConnectionFailure && cause.test(error.message));
    assert.throws(connect, /earlier in this run/);
  }
});
