import assert from "node:assert/strict";
import fc from "fast-check";
import { eventually, keyNamed } from "../../../tests/support/fleet.ts";
import { Hub } from "../../../tests/support/protocol_client.ts";
import { shell } from "../../../tests/support/tools.ts";
import { CHANGED, ILLEGAL, REFUSED } from "../../net/replies.ts";
import { openState } from "../../session/session.ts";
import { listPeers } from "../../state/last_seen.ts";

const ALL = 'access: "$DIR/pub" admit => { "127.0.0.1" };';
const NO_TRUST = "trustkeysfrom => { };";
const LARGE = 48 * 1024 * 1024;

async function isServed(client) {
  return await client?.ask("VERSION") === "OK: 3.21.0";
}

/** Larger than the sockets' buffers, so that a client that does not read holds the transfer up. */
function largeFile(hub) {
  const path = hub.write("pub/large", "");
  Deno.truncateSync(path, LARGE);
  return path;
}

Deno.test("trust: an unknown key is saved only under trustkeysfrom, and for one user name", async () => {
  await using hub = new Hub().start("", NO_TRUST);
  assert.equal(await hub.connect(), undefined);
  assert.match(hub.log.text, /TRUST FAILED/);
  assert.ok(await isServed(await hub.start("").connect()));
  assert.ok(hub.exists(`work/ppkeys/root-${keyNamed("client").publicKey.digest}.pub`));
  assert.ok(await isServed(await hub.start("", NO_TRUST).connect()));
  assert.equal(await hub.connect({ user: "ada" }), undefined);
});

Deno.test("trust: hostnamekeys and dynamicaddresses find a key under an old name, and admit no other", async () => {
  for (
    const [name, control] of [["localhost", 'hostnamekeys => "true";'], [
      "10.0.0.9",
      'dynamicaddresses => { "127" };',
    ]]
  ) {
    await using hub = new Hub().start("", NO_TRUST);
    hub.write(`work/ppkeys/root-${name}.pub`, keyNamed("client").publicKey.toPem());
    assert.equal(await hub.connect(), undefined);
    assert.equal(await hub.start("", NO_TRUST + control).connect({ key: "server" }), undefined);
    assert.ok(await isServed(await hub.connect()));
  }
});

Deno.test("trust: skipverify lets an unconfirmed name match an access promise, and never trustkeysfrom", async () => {
  const lookUpName = () => Promise.resolve({ text: "web.example.org", confirmed: false });
  await using hub = new Hub({ compatibility: "3.0", lookUpName });
  const path = hub.write("a", "a\n");
  const [byName, skip] = ['access: "$DIR/a" admit => { "*.example.org" };', 'skipverify => { "127.0.0.1" };'];
  assert.equal(await hub.start(byName, `${skip} trustkeysfrom => { "*.example.org" };`).connect(), undefined);
  const client = await hub.start(byName).connect();
  assert.equal(await client.get(path), undefined);
  hub.start(byName, skip);
  assert.equal(await client.get(path), "a");
});

Deno.test("connections: allowconnects, denyconnects and allowallconnects", async () => {
  await using hub = new Hub();
  assert.equal(await hub.start("", 'allowconnects => { "10.0.0.0/8", "localhost" };').connect(), undefined);
  assert.equal(
    await hub.start("", 'allowconnects => { "127" }; denyconnects => { "127.0.0.1" };').connect(),
    undefined,
  );
  const first = await hub.start("", "allowallconnects => { };").connect();
  assert.equal(await hub.connect(), undefined);
  await first.channel.close();
  assert.ok(await isServed(await hub.connect()));
});

Deno.test("connections: one that is over two hours old keeps no other out", async () => {
  await using hub = new Hub().start(ALL, "allowallconnects => { };");
  await hub.connect();
  const arrivingIn = (hours) =>
    hub.server.becomesOnly({ address: "127.0.0.1", acceptedAt: performance.now() + hours * 3600_000 });
  assert.deepEqual([await arrivingIn(1), await arrivingIn(2)], [false, true]);
});

Deno.test("connections: under compatibility 3.0 the lists take host names", async () => {
  await using hub = new Hub({ compatibility: "3.0" });
  assert.ok(await isServed(await hub.start("", 'allowconnects => { "local.*" };').connect()));
  assert.equal(await hub.start("", 'denyconnects => { "local.*" };').connect(), undefined);
});

Deno.test("connections: a bad greeting, frame or request ends that connection alone", async () => {
  await using hub = new Hub().start(ALL);
  const bystander = await hub.connect();
  for (const options of [{ version: 1 }, { version: 5 }, { user: "../x" }]) {
    assert.equal(await hub.connect(options), undefined);
  }
  for (const text of ["t 30\0\0\0\0CAUTH 127.0.0.1 host root 0", "GET / HTTP/1.1\r\n\r\n"]) {
    await (await hub.knock(text)).closed;
  }
  for (const header of ["t 4089\0\0", "t 0\0\0\0\0\0", "garbage!"]) {
    const client = await hub.connect();
    client.channel.queueText(header);
    assert.equal(await client.frame(), undefined);
  }
  const client = await hub.connect();
  assert.deepEqual([await client.ask("STAT /\x1b[2J"), await client.frame()], [ILLEGAL, undefined]);
  assert.ok(!hub.log.text.includes("\x1b"));
  assert.ok(await isServed(bystander));
});

Deno.test("connections: a flood past maxconnections is refused while the others are served", async () => {
  await using hub = new Hub().start("", 'maxconnections => "3";');
  const served = [await hub.connect(), await hub.connect(), await hub.connect()];
  const flood = await Promise.all(Array.from({ length: 100 }, () => hub.knock()));
  await Promise.all(flood.map(({ closed }) => closed));
  assert.equal(await hub.connect(), undefined);
  for (const client of served) assert.ok(await isServed(client));
  await served[0].channel.close();
  await eventually(async () => await isServed(await hub.connect()));
});

Deno.test("connections: silent ones cannot keep a real client out", async () => {
  await using hub = new Hub().start("", 'maxconnections => "3";');
  const silent = [await hub.knock(), await hub.knock(), await hub.knock()];
  assert.ok(await isServed(await hub.connect()));
  await silent[0].closed;
});

Deno.test("connections: a silent client is dropped, before the greeting and after", async () => {
  const hasty = (limit) =>
    new Hub({ patience: { firstByteSeconds: 60, greetingSeconds: 60, silenceSeconds: 60, [limit]: 0.05 } })
      .start("");
  for (const [limit, sent] of [["firstByteSeconds", ""], ["greetingSeconds", "\x16"]]) {
    await using early = hasty(limit);
    await (await early.knock(sent)).closed;
    assert.match(early.log.text, /no greeting within 0.05 s/);
  }
  await using late = hasty("silenceSeconds");
  assert.equal(await (await late.connect()).frame(), undefined);
});

Deno.test("requests: whatever follows a command word, the server answers or hangs up, and leaks nothing", async () => {
  await using hub = new Hub();
  hub.write("pub/a", "");
  hub.write("secret", "hidden");
  hub.start(ALL);
  const word = fc.constantFrom(
    "GET 2048 ",
    "OPENDIR ",
    "SYNCH 1 STAT ",
    "MD5 ",
    "VAR ",
    "CONTEXT ",
    "QUERY ",
  );
  const pieces = [
    "/",
    "..",
    ".",
    "secret",
    "a",
    "\0",
    "\n",
    " ",
    "\xff",
    "(",
    "x".repeat(300),
    "/proc/self/root",
    hub.dir,
  ];
  const request = fc.tuple(
    word,
    fc.constantFrom("", `${hub.dir}/pub/`),
    fc.array(fc.constantFrom(...pieces)),
  );
  let client;
  for (const parts of fc.sample(request, { seed: 5308, numRuns: 300 })) {
    client ??= await hub.connect();
    const replies = [await client.ask(parts.flat().join(""), "VERSION")];
    while (![undefined, "OK: 3.21.0"].includes(replies.at(-1))) replies.push(await client.frame());
    assert.doesNotMatch(replies.join(), /hidden|secret/);
    if (replies.at(-1) === undefined) client = undefined;
  }
  assert.doesNotMatch(hub.log.text, /^ +error:/m);
});

Deno.test("STAT: denybadclocks refuses any clock that is over an hour off", async () => {
  await using hub = new Hub();
  const path = hub.write("pub/a", "abc", 0o640);
  const client = await hub.start(ALL).connect();
  const now = Math.floor(Date.now() / 1000);
  for (const offset of [4000, -50_000]) {
    assert.match(await client.ask(`SYNCH ${now + offset} STAT ${path}`), /Clocks/);
  }
  hub.start(ALL, 'denybadclocks => "false";');
  assert.deepEqual((await client.stat(path, 1)).slice(0, 6), [0, 0o640, 0, Deno.uid(), Deno.gid(), 3]);
});

Deno.test("GET: refuses a FIFO, and logs the transfers that policy marks", async () => {
  await using hub = new Hub();
  const path = hub.write("pub/a", "a\n");
  hub.host.files.makeSpecialFile(hub.path("pub/fifo"), "fifo", 0o644);
  const control = 'logencryptedtransfers => "true"; logallconnections => "true";';
  const client = await hub.start(ALL.replace(";", ', ifencrypted => "true";'), control).connect();
  assert.equal(await client.ask(`GET 2048 ${hub.path("pub/fifo")}`), REFUSED);
  assert.equal(await client.get(path), "a");
  await eventually(() =>
    /notice: .*Accepting connection[^]*notice: .*Sent '.*pub\/a', encrypted/.test(hub.log.text)
  );
});

Deno.test("GET: a file that changes on the way ends in an error block; a stalled reader holds up nobody", async () => {
  await using hub = new Hub();
  const path = largeFile(hub);
  const client = await hub.start(ALL).connect();
  assert.equal((await client.stat(path))[9], 1, "sparse");
  client.channel.queueFrame(`GET 2048 ${path}`);
  await client.bytes(2048);
  assert.ok(await isServed(await hub.connect()));
  Deno.truncateSync(path, LARGE + 1);
  let block;
  while ((block = await client.bytes(2048))[0] === "\0");
  assert.equal(block, `${CHANGED}: ${path}`.padEnd(2048, "\0"));
  assert.ok(await isServed(client));
});

Deno.test("GET: a change of the same size within the same second is noticed", async () => {
  await using hub = new Hub();
  const path = largeFile(hub);
  Deno.utimeSync(path, 0, new Date(5_000_250));
  const client = await hub.start(ALL).connect();
  client.channel.queueFrame(`GET 2048 ${path}`);
  let block = await client.bytes(2048);
  Deno.utimeSync(path, 0, new Date(5_000_750));
  for (let left = LARGE - 2048; left > 0 && block[0] === "\0"; left -= 2048) block = await client.bytes(2048);
  assert.ok(block.startsWith(CHANGED));
});

Deno.test("contacts wait for a busy state database while clients are served, and are recorded after", async () => {
  await using hub = new Hub().start("");
  const state = openState(hub.host, hub.log);
  state.run("BEGIN IMMEDIATE");
  assert.ok(await isServed(await hub.connect()));
  // Timers fire in order, so the server has tried to write by the end of this one.
  await new Promise((resolve) => setTimeout(resolve, 100));
  assert.ok(await isServed(await hub.connect({ key: "server" })));
  state.run("COMMIT");
  await eventually(() => listPeers(state).length === 2 || hub.log.text.includes("not recorded"));
  state.close();
  assert.doesNotMatch(hub.log.text, /not recorded/);
});

Deno.test("a transfer outlasts a reload and a stop", async () => {
  await using hub = new Hub();
  const path = largeFile(hub);
  const client = await hub.start(ALL).connect();
  client.channel.queueFrame(`GET 2048 ${path}`);
  let received = (await client.bytes(2048)).length;
  const stopped = hub.start("").server.stop(60);
  for (let count; (count = await client.channel.read((queue) => queue.take().length || undefined));) {
    received += count;
  }
  assert.equal(received, LARGE);
  await stopped;
});

Deno.test("listen: false closes the port, and a policy with bad TLS settings is not adopted", async () => {
  await using hub = new Hub().start("");
  await assert.rejects(hub.start("", 'allowciphers => "ROT13";').adopted, /cipher list/);
  assert.ok(await isServed(await hub.connect()));
  await hub.start("", 'listen => "false";').adopted;
  await assert.rejects(hub.connect(), Deno.errors.ConnectionRefused);
});

Deno.test("a connection that is reset in the queue is no error of the server's", async () => {
  await using hub = new Hub().start("");
  // The server shares this thread, so it accepts nothing meanwhile.
  shell(
    hub.dir,
    `perl -MIO::Socket::INET -e 'IO::Socket::INET->new("127.0.0.1:${hub.port}")
      ->setsockopt(SOL_SOCKET, SO_LINGER, pack("ii", 1, 0)) or die for 1..3'`,
  );
  assert.ok(await isServed(await hub.connect()));
  assert.doesNotMatch(hub.log.text, /error/);
});
