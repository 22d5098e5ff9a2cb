import assert from "node:assert/strict";
import { cfengineTest, freePort, Machine } from "../../../../tests/support/fleet.ts";
import { Scratch } from "../../../../tests/support/scratch.ts";
import { toBytes } from "../../../base/bytes.ts";
import { ConnectionFailure, ConnectionTimeout, Refusal } from "../../../net/errors.ts";
import { ConnectionPool } from "../../../net/pool.ts";

const ACCESS = 'access: "$DIR/tree" admit => { "127.0.0.1" }; "$DIR/tree/secret" deny => { "127.0.0.1" };';

function policy(source, port, settings = "", servers = '"127.0.0.1"') {
  return `bundle agent main { files: "$DIR/to" copy_from => hub, depth_search => all; }
    body depth_search all { depth => "inf"; }
    body copy_from hub { source => "${source}"; servers => { ${servers} }; portnumber => "${port}";
      compare => "digest"; purge => "true"; copy_backup => "false"; ${settings} }`;
}

async function copiesATree(implementation) {
  using hub = new Machine("server", implementation);
  using host = new Machine("client");
  const files = { large: "0123456789".repeat(120_000), empty: "" };
  for (let i = 0; i < 40; i++) files[`d${i}/f`] = `${i}\xff`;
  for (const [name, content] of Object.entries(files)) hub.write(`tree/${name}`, content);
  hub.write("tree/secret", "");
  Deno.truncateSync(hub.write("tree/sparse", "x"), 1 << 20);
  host.write("to/secret", "mine");
  host.write("to/junk", "");
  await using server = await hub.serve(ACCESS);
  const source = hub.path("tree");

  assert.match(host.run(policy(source, server.port)).output, /No suitable server found.*TRUST FAILED/);
  // Nothing listens on the first address.
  const text = policy(
    source,
    server.port,
    'trustkey => "true"; verify => "true";',
    '"127.0.0.3", "127.0.0.1"',
  );
  host.converge(text);
  for (const [name, content] of Object.entries(files)) assert.ok(host.read(`to/${name}`) === content, name);
  assert.deepEqual([host.read("to/secret"), host.exists("to/junk")], ["mine", false]);
  assert.ok(
    host.read("to/sparse") === hub.read("tree/sparse") && Deno.statSync(host.path("to/sparse")).blocks < 200,
  );

  // The second policy also takes the way that asks for every file's status.
  for (const each of [text, text.replace("trustkey", "copy_size => irange(0, 9000000); trustkey")]) {
    host.write("to/d7/f", "8\xff");
    assert.deepEqual(host.converge(each).changes, [{ kind: "copy", target: host.path("to/d7/f") }]);
  }

  Deno.removeSync(hub.path("tree/d8/f"));
  hub.write("tree/d8/f/now-a-directory", "");
  assert.match(host.run(text).output, /The object '.*d8.f' is not a directory/);
}

Deno.test("copy_from: a tree from Troth's server", () => copiesATree("troth"));
cfengineTest("copy_from: a tree from CFEngine's server", () => copiesATree("cfengine"));

/** Passes each connection on to the server, and cuts it after `limit` bytes of replies. */
async function cutConnections(listener, port, limit) {
  for await (const client of listener) {
    using server = await Deno.connect({ hostname: "127.0.0.1", port });
    const requests = client.readable.pipeTo(server.writable, { preventClose: true }).catch(() => {});
    const buffer = new Uint8Array(4096);
    for (let passed = 0, count; passed < limit && (count = await server.read(buffer)); passed += count) {
      for (let sent = 0; sent < count;) sent += await client.write(buffer.subarray(sent, count));
    }
    await client.closeWrite();
    await requests;
  }
}

Deno.test("copy_from: a transfer that is cut leaves the old file whole, and no litter", async () => {
  using hub = new Machine("server");
  using host = new Machine("client");
  hub.write("tree/large", "x".repeat(2 << 20));
  host.write("to/large", "old");
  await using server = await hub.serve(ACCESS);
  const port = freePort(), listener = Deno.listen({ hostname: "127.0.0.1", port });
  const proxy = cutConnections(listener, server.port, 100_000);
  host.policy(policy(hub.path("tree"), port, 'trustkey => "true";'));
  const { output } = await host.execute("cf-agent", "-K");
  listener.close();
  await proxy;
  assert.match(output, /Could not update file '.*large'.*Lost the connection/);
  assert.deepEqual([host.read("to/large"), [...Deno.readDirSync(host.path("to"))].length], ["old", 1]);
});

/** Runs the policy against servers that hold `tree`: text for a file, names for a directory, or an error. */
function runAgainstMocks(scratch, text, trees, replaceCalls = () => ({})) {
  const connect = ConnectionPool.prototype.connect;
  ConnectionPool.prototype.connect = ({ host }) => {
    const tree = trees[host];
    const statusOf = (path) =>
      typeof tree[path] === "string"
        ? { kind: "file", size: tree[path].length, links: 1 }
        : { kind: "directory", inode: 0 };
    const listingOf = (path) => {
      if (tree[path] instanceof ConnectionFailure) throw tree[path];
      return tree[path] ?? ["deeper"];
    };
    const calls = {
      statAll: (paths) => paths.map(statusOf),
      listAll: (paths) => paths.map(listingOf),
      differsAll: (files) => files.map(() => true),
      readAll: (files) => files.map(({ path }) => toBytes(tree[path])),
      download: ({ path }, sink) => sink(toBytes(tree[path])),
    };
    return { ...calls, ...replaceCalls(calls, host) };
  };
  try {
    return scratch.run(text);
  } finally {
    ConnectionPool.prototype.connect = connect;
  }
}

Deno.test("copy_from: a failed listing leads to no purge, and a lost server hands over to the next", () => {
  using s = new Scratch();
  s.write("to/sub/mine", "");
  const refusing = { "/t": ["sub"], "/t/sub": new Refusal("refused") };
  const lost = { "/t": ["sub"], "/t/sub": new ConnectionFailure("lost") };
  for (const a of [refusing, lost]) {
    for (const settings of ["", 'collapse_destination_dir => "true";']) {
      const { outcomes } = runAgainstMocks(s, policy("/t", 1, settings, '"a"'), { a });
      assert.deepEqual([outcomes[0][1], s.exists("to/sub/mine")], ["failed", true]);
    }
  }
  const b = { "/t": ["sub"], "/t/sub": ["f"], "/t/sub/f": "from b" };
  const { outcomes } = runAgainstMocks(s, policy("/t", 1, "", '"a", "b"'), { a: lost, b });
  assert.deepEqual([outcomes[0][1], s.read("to/sub/f"), s.exists("to/sub/mine")], [
    "repaired",
    "from b",
    false,
  ]);
});

Deno.test("copy_from: no name from a server leads outside, and no tree goes down for ever", () => {
  using s = new Scratch();
  const a = { "/t": ["../out", "..", "fine"], "/t/../out": "x", "/t/..": ["out"], "/t/fine": "x" };
  assert.match(
    runAgainstMocks(s, policy("/t", 1, "", '"a"'), { a }).output,
    /Cannot use '..\/out' as a name/,
  );
  assert.deepEqual([s.exists("out"), s.read("to/fine")], [false, "x"]);
  assert.match(
    runAgainstMocks(s, policy("/t", 1, "", '"a"'), { a: {} }).output,
    /over the limit of 200 levels/,
  );
});

Deno.test("copy_from: content that fails verify does not take the file's place", () => {
  using s = new Scratch();
  s.write("to/f", "old");
  const a = { "/t": ["f"], "/t/f": "garbled" };
  const { output } = runAgainstMocks(s, policy("/t", 1, 'verify => "true";', '"a"'), { a });
  assert.match(output, /differs from the source/);
  assert.equal(s.read("to/f"), "old");
});

/** One is fetched in a batch, and the other streamed. */
const SMALL_AND_LARGE = ["small", "large".repeat(300_000)];

Deno.test("copy_from: a server that falls silent costs one time-out, and hands over to the next", () => {
  for (const content of SMALL_AND_LARGE) {
    using s = new Scratch();
    const tree = { "/t": ["x", "y", "z"], "/t/x": content, "/t/y": content, "/t/z": content };
    let waits = 0;
    const stall = () => {
      waits++;
      throw new ConnectionTimeout("no answer");
    };
    const stalling = (_, host) => host === "a" ? { readAll: stall, download: stall } : {};
    runAgainstMocks(s, policy("/t", 1, "", '"a", "b"'), { a: tree, b: tree }, stalling);
    assert.deepEqual([waits, [...Deno.readDirSync(s.path("to"))].length], [1, 3]);
    for (const name of tree["/t"]) assert.ok(s.read(`to/${name}`) === content, name);
  }
});

Deno.test("copy_from: a version replaced on its way is installed only where the next run would see that", () => {
  for (const content of SMALL_AND_LARGE) {
    for (const [compare, isInstalled] of [["mtime", false], ["digest", true]]) {
      using s = new Scratch();
      let mtime = 1000;
      const publishing = ({ statAll, readAll, download }) => ({
        statAll: (paths) => statAll(paths).map((status) => ({ ...status, mtime })),
        readAll: (files) => (mtime++, readAll(files)),
        download: (file, sink) => (mtime++, download(file, sink)),
      });
      const text = policy("/t", 1, "", '"a"').replace("digest", compare);
      const { output } = runAgainstMocks(s, text, { a: { "/t": ["f"], "/t/f": content } }, publishing);
      assert.deepEqual([s.exists("to/f"), /changed while copying/.test(output)], [isInstalled, !isInstalled]);
    }
  }
});
