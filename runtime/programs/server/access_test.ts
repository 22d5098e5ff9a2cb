import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { keyNamed } from "../../../tests/support/fleet.ts";
import { Hub } from "../../../tests/support/protocol_client.ts";
import { fromBytes } from "../../base/bytes.ts";
import { DIFFERENT, ILLEGAL, REFUSED, SAME } from "../../net/replies.ts";

const ME = '{ "127.0.0.1" }';

/** Which of the files, each holding its own name, a client can have. */
async function granted(hub, names, promises, clientOptions) {
  for (const name of names) if (!hub.exists(name)) hub.write(name, `${name}\n`);
  const client = await hub.start(promises).connect(clientOptions);
  const got = [];
  for (const name of names) got.push(await client.get(hub.path(name)));
  return got.filter(Boolean);
}

const NESTED = ["top/a", "top/shut/b", "top/shut/open/c", "topping"];
const NESTED_RULES = `access: "$DIR/top" admit => ${ME};
  "$DIR/top/shut" admit => { "10.0.0.1" }; "$DIR/top/shut/open" admit_ips => ${ME};`;

Deno.test("access: nothing is served by default", async () => {
  await using hub = new Hub();
  assert.deepEqual(await granted(hub, ["a"], ""), []);
});

Deno.test("access: the longest path decides", async () => {
  await using hub = new Hub();
  assert.deepEqual(await granted(hub, NESTED, NESTED_RULES), ["top/a", "top/shut/open/c"]);
});

Deno.test("access: under compatibility 3.0 the first promise decides", async () => {
  await using hub = new Hub({ compatibility: "3.0" });
  assert.deepEqual(await granted(hub, NESTED, NESTED_RULES), NESTED.slice(0, 3));
});

Deno.test("access: deny wins across kinds and promises, and a broken deny keeps all out", async () => {
  await using hub = new Hub();
  const key = `{ "${keyNamed("client").publicKey.digest}" }`;
  const promises = `access:
    "$DIR/key" admit_keys => ${key};
    "$DIR/name" admit_hostnames => { "local.*" };
    "$DIR/denied-key" admit => ${ME}, deny => ${key};
    "$DIR/denied-name" admit => ${key}, deny_hostnames => { "local.*" };
    "$DIR/merged" admit => ${ME}; "$DIR/merged" deny_ips => { "127.0" };
    "$DIR/broken" admit => ${ME}, deny_ips => { "(" };`;
  const names = ["key", "name", "denied-key", "denied-name", "merged", "broken"];
  assert.deepEqual(await granted(hub, names, promises), ["key", "name"]);
  assert.match(hub.log.text, /error: .*promises.cf/);
});

Deno.test("access: neither .. nor a link leads out of a tree, and a missing path looks forbidden", async () => {
  await using hub = new Hub();
  hub.write("secret", "secret\n");
  hub.write("pub/a", "a\n");
  for (
    const [link, target] of [["out", "../secret"], ["up", ".."], ["in", "a"], ["dangling", "x"], [
      "loop",
      "loop",
    ]]
  ) {
    Deno.symlinkSync(target, hub.path(`pub/${link}`));
  }
  Deno.symlinkSync("nowhere", hub.path("private-link"));
  const client = await hub.start(`access: "$DIR/pub" admit => ${ME};`).connect();
  for (const name of ["../secret", "out", "up/secret", "up/private-link", "missing", "a/b"]) {
    for (const request of ["GET 2048", "OPENDIR", `SYNCH ${Math.floor(Date.now() / 1000)} STAT`]) {
      assert.equal(await client.ask(`${request} ${hub.path(`pub/${name}`)}`), REFUSED, `${request} ${name}`);
    }
    assert.equal(await client.ask(`MD5 ${hub.path(`pub/${name}`)}\0\0${"x".repeat(16)}`), REFUSED);
  }
  assert.equal(await client.get(hub.path("pub/in")), "a");
  assert.equal((await client.stat(hub.path("pub/in")))[0], 0);
  const dangling = await client.stat(hub.path("pub/dangling"));
  assert.deepEqual([dangling[0], dangling[2], dangling.at(-1)], [1, 0o777, "x"]);
  assert.equal((await client.stat(hub.path("pub/loop"))).at(-1), "loop");
});

Deno.test("access: pipelined requests get the answers that they would get one by one", async () => {
  await using hub = new Hub();
  for (const name of ["pub/a", "pub/shut", "pub/d/a", "secret", "public"]) hub.write(name, name);
  Deno.symlinkSync("../secret", hub.path("pub/out"));
  Deno.symlinkSync("d/a", hub.path("pub/in"));
  const client = await hub.start(`access: "$DIR/pub" admit => ${ME}; "$DIR/pub/shut" deny => ${ME};`)
    .connect();
  const digest = fromBytes(createHash("md5").update("pub/d/a").digest());
  const expected = {
    "/out": REFUSED,
    "/in": SAME,
    "/shut": REFUSED,
    "/..": REFUSED,
    "/d/a": SAME,
    "lic": REFUSED,
    "/x": REFUSED,
  };
  const requests = Object.keys(expected).flatMap((end) => ["/a", end]).map((end) =>
    `MD5 ${hub.dir}/pub${end}\0\0${digest}`
  );
  const [together, apart] = [[await client.ask(...requests)], []];
  while (together.length < requests.length) together.push(await client.frame());
  for (const request of requests) apart.push(await client.ask(request));
  assert.deepEqual(together, Object.values(expected).flatMap((reply) => [DIFFERENT, reply]));
  assert.deepEqual(apart, together);

  await client.ask(requests[0]);
  Deno.renameSync(hub.path("pub"), hub.path("old"));
  hub.write("pub/a", "pub/d/a");
  assert.equal(await client.ask(requests[0]), SAME);
});

Deno.test("access: shortcuts, and paths that hold the client's identity", async () => {
  await using hub = new Hub();
  const { digest } = keyNamed("client").publicKey;
  const names = ["hosts/127.0.0.1/a", "hosts/127.0.0.10/a", `keys/${digest}`, "all/127.0.0.1"];
  const promises = `access:
    "$DIR/hosts/$(connection.ip)/" admit_ips => { "$(connection.ip)" }, shortcut => "mine";
    "$DIR/keys/$(connection.key)" admit_keys => { "$(connection.key)" };
    "$DIR/all" admit => { ".*" }, deny => ${ME};`;
  assert.deepEqual(await granted(hub, names, promises), [names[0], names[2]]);
  const client = await hub.connect();
  assert.equal(await client.get("mine/a"), names[0]);
  assert.equal(await client.get("mine/../127.0.0.10/a"), undefined);
  assert.equal(await client.get("hosts/127.0.0.1/a"), undefined);
});

Deno.test("access: a private file goes to its owner, and to root where maproot allows", async () => {
  const promises = `access: "$DIR/silent" admit => ${ME}; "$DIR/yes" admit => ${ME}, maproot => "true";
    "$DIR/listed" admit => ${ME}, maproot => ${ME}; "$DIR/others" admit => ${ME}, maproot => { "10.0.0.1" };
    "$DIR/no" admit => ${ME}, maproot => "false";`;
  const names = ["silent", "yes", "listed", "others", "no"];
  for (const [compatibility, expected] of [["3.21", names.slice(0, 3)], ["3.0", names.slice(1, 3)]]) {
    await using hub = new Hub({ compatibility });
    for (const name of names) {
      const path = hub.write(name, `${name}\n`, 0o600);
      if (Deno.uid() === 0) Deno.chownSync(path, 4242, 4242);
    }
    assert.deepEqual(await granted(hub, names, promises), expected);
    assert.deepEqual(await granted(hub, names, promises, { user: "stranger" }), []);
  }
});

Deno.test("access: literals, persistent classes and queries", async () => {
  await using hub = new Hub();
  hub.persistentClasses = ["shared_a", "shared_b", "shared_secret", "own"];
  const client = await hub.start(`access:
    "forty-two" resource_type => "literal", handle => "answer", admit => ${ME};
    "x" resource_type => "variable", admit => ${ME};
    "shared_.*" resource_type => "context", admit => ${ME};
    ".*secret" resource_type => "context", deny => ${ME};
    "delta" resource_type => "query", admit => ${ME};`).connect();
  assert.equal(await client.ask("VAR answer"), "forty-two");
  assert.equal(await client.ask("CONTEXT .*"), "shared_a,shared_b");
  for (const request of ["VAR x", "CONTEXT own", "CONTEXT (", "QUERY full"]) {
    assert.equal(await client.ask(request), REFUSED);
  }
  assert.equal(await client.ask("QUERY delta"), ILLEGAL);
});

Deno.test("access: an open connection follows a new policy from its next request", async () => {
  await using hub = new Hub();
  const path = hub.write("a", "a\n");
  const client = await hub.start(`access: "$DIR/a" admit => ${ME};`).connect();
  assert.equal(await client.get(path), "a");
  hub.start("");
  assert.equal(await client.get(path), undefined);
  hub.start("", `denyconnects => ${ME};`);
  assert.equal(await client.ask("VERSION"), undefined);
});
