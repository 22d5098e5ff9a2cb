import assert from "node:assert/strict";
import { Machine } from "../../tests/support/fleet.ts";

Deno.test("servers: a run follows its control bodies, and records its contacts unless told not to", async () => {
  using hub = new Machine("server");
  using host = new Machine("client");
  hub.write("a", "a");
  await using server = await hub.serve(
    'access: "$DIR/a" admit => { "127.0.0.2" };',
    'allowtlsversion => "1.3";',
  );
  const copy = (agent, common = "", options = {}) =>
    host.run(
      `body common control { ${common} } body agent control { ${agent} }
      bundle agent main { files: "$DIR/a" copy_from => hub; }
      body copy_from hub {
        source => "${
        hub.path("a")
      }"; servers => { "127.0.0.1" }; portnumber => "${server.port}"; trustkey => "true";
      }`,
      options,
    ).output;
  const seen = () =>
    host.run(
      'bundle agent main { vars: "h" slist => hostsseen(1, lastseen, address); reports: "$(h)" if => isvariable("h"); }',
    )
      .reports;
  const bound = 'bindtointerface => "127.0.0.2";';

  assert.match(copy(bound, "", { mode: "dry-run" }), /Would trust new key/);
  assert.deepEqual([host.keys.pathsOf(hub.key.publicKey.digest), seen()], [[], []]);
  assert.match(copy(`${bound} copyfrom_restrict_keys => { "MD5=0" };`), /not in copyfrom_restrict_keys/);
  assert.match(copy(bound, 'tls_ciphers => "AES256-SHA";'), /handshake failed/);
  copy('lastseen => "false";');
  assert.deepEqual([host.exists("a"), seen()], [false, []]);
  copy(bound);
  assert.deepEqual([host.read("a"), seen()], ["a", ["127.0.0.1"]]);
});
