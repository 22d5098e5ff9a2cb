import assert from "node:assert/strict";
import { assertCalls, evaluateCalls } from "../../tests/support/calls.ts";
import { Scratch } from "../../tests/support/scratch.ts";

/** Evaluation blocks this thread, so the loopback HTTP server needs another. It echoes the `X-Token` header. */
async function startServer() {
  const source = `Deno.serve({ hostname: "127.0.0.1", port: 0, onListen: ({ port }) => postMessage(port) },
    (request) => new Response("token " + request.headers.get("x-token"), { status: 202 }));`;
  const worker = new Worker(`data:text/javascript,${encodeURIComponent(source)}`, { type: "module" });
  const port = await new Promise((resolve) => worker.onmessage = ({ data }) => resolve(data));
  return { port, [Symbol.dispose]: () => worker.terminate() };
}

Deno.test("execresult: runs once, trims the end, and needs an absolute path without a shell", () => {
  using scratch = new Scratch();
  const { output } = assertCalls(scratch, [
    [`execresult("echo run >> $DIR/log; printf ' a \\n\\n'", "useshell")`, " a"],
    ['execresult("echo a; echo b >&2", "useshell", "stdout")', "a"],
    ['execresult("echo a", "noshell")', undefined],
    ['returnszero("$DIR/missing", "noshell")', false],
  ]);
  assert.equal(scratch.read("log"), "run\n");
  assert.match(output, /'echo a' does not have an absolute path/);
});

Deno.test("usemodule and read_module_protocol: define variables, and no shell reads the arguments", () => {
  using scratch = new Scratch();
  scratch.write("work/modules/probe", '#!/bin/sh\necho "=first=$1"\n', 0o755);
  scratch.write("saved", "=second=2\n");
  const { variable } = assertCalls(scratch, [
    ['usemodule("probe", "a;b c")', true],
    ['usemodule("missing", "")', undefined],
    ['read_module_protocol("$DIR/saved")', true],
    ['concat("$(probe.first) $(saved.second)")', "a;b 2"],
  ]);
  assert.equal(variable("first"), undefined);
});

Deno.test("peers: groups the hosts of a file", () => {
  using scratch = new Scratch();
  scratch.write("hosts", `a\nb\n# none\n${Deno.hostname().toLowerCase().split(".")[0]}\nd\ne\n`);
  const args = (size) => `("$DIR/hosts", "#[^\\n]*", ${size})`;
  assertCalls(scratch, [
    [`peers${args(2)}`, ["d"]],
    [`peerleader${args(2)}`, "localhost"],
    [`peerleader${args(3)}`, "a"],
    [`peerleaders${args(2)}`, ["a", "localhost", "e"]],
  ]);
});

Deno.test("readtcp, selectservers, url_get and network_connections: find a server on loopback", async () => {
  using scratch = new Scratch();
  using server = await startServer();
  const request = `${server.port}, "GET / HTTP/1.0$(const.r)$(const.n)$(const.r)$(const.n)"`;
  const { variable } = assertCalls(scratch, [
    [`readtcp("127.0.0.1", ${request}, 5)`, "HTTP/"],
    [`readtcp("127.0.0.1", ${server.port}, "", 5)`, ""],
    [`selectservers(@(hosts), ${request}, "HTTP.* 202 .*", 100, "alive")`, "1"],
    [`selectservers(@(hosts), ${request}, "SSH.*", 100, "others")`, "0"],
  ], { vars: '"hosts" slist => { "127.0.0.1" };' });
  assert.equal(variable("alive[0]"), "127.0.0.1");

  const [response, missing, connections] = evaluateCalls(scratch, [
    `url_get("http://127.0.0.1:${server.port}/", '{"url.headers": ["X-Token: abc"], "url.max_content": 8}')`,
    'url_get("file://$DIR/missing", "{}")',
    "network_connections()",
  ]).results.map((json) => JSON.parse(json));
  const { headers, ...rest } = response;
  assert.deepEqual(rest, { content: "token ab", rc: 0, returncode: 202, success: true });
  assert.match(headers, /^HTTP\/1.1 202/);
  assert.deepEqual([missing.success, missing.rc, typeof missing.error_message], [false, 37, "string"]);
  assert.ok(
    connections.tcp.some(({ local }) => local.address === "127.0.0.1" && local.port === String(server.port)),
  );
});

Deno.test("functions of Enterprise and Windows have no result", () => {
  using scratch = new Scratch();
  const { output } = assertCalls(scratch, [
    ['ldapvalue("ldap://x", "dn", "filter", "name", "base", "none")', undefined],
    ['registryvalue("key", "name")', undefined],
  ]);
  assert.match(output, /only available in CFEngine Enterprise/);
});
