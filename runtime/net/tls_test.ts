import assert from "node:assert/strict";
import { createPrivateKey } from "node:crypto";
import { Scratch } from "../../tests/support/scratch.ts";
import { shell } from "../../tests/support/tools.ts";
import { fromBytes, toBytes } from "../base/bytes.ts";

import { PrivateKey } from "./keys.ts";
import { TlsContext } from "./tls.ts";

const [alice, bob, mallory] = [1, 2, 3].map(() => PrivateKey.generate(2048));

/** The victim's public numbers with another pair's private ones: it loads, and signs wrongly. */
function posingAs(victim) {
  const { n, e } = createPrivateKey(victim.toPem()).export({ format: "jwk" });
  const own = createPrivateKey(mallory.toPem());
  const ownModulus = fromBytes(
    Uint8Array.fromBase64(own.export({ format: "jwk" }).n, { alphabet: "base64url" }),
  );
  const victimModulus = fromBytes(Uint8Array.fromBase64(n, { alphabet: "base64url" }));
  assert.equal(e, "AQAB");
  const der = fromBytes(own.export({ type: "pkcs1", format: "der" })).replace(
    ownModulus,
    () => victimModulus,
  );
  const pem = `-----BEGIN RSA PRIVATE KEY-----\n${btoa(der)}\n-----END RSA PRIVATE KEY-----\n`;
  const key = PrivateKey.fromPem(toBytes(pem), "forged");
  assert.ok(key.publicKey.equals(victim.publicKey));
  return key;
}

/** Runs a handshake in memory. Each side ends with the key that it believes in, or its error. */
function shakeHands(clientKey, serverKey, clientSettings = {}, serverSettings = {}) {
  const sessions = {
    client: new TlsContext(clientKey, clientSettings).startSession("client"),
    server: new TlsContext(serverKey, serverSettings).startSession("server"),
  };
  const seen = {};
  for (let round = 0; round < 4; round++) {
    for (const [side, other] of [["client", "server"], ["server", "client"]]) {
      try {
        seen[side] ??= sessions[side].advanceHandshake()?.digest;
      } catch (error) {
        seen[side] = error;
      }
      const wire = sessions[side].output;
      if (wire.length > 0) sessions[other].feed(wire.take());
    }
  }
  Object.values(sessions).forEach((session) => session.dispose());
  return seen;
}

const PROTOCOLS = {
  "TLS 1.3": { minimumVersion: "1.3" },
  "TLS 1.2 with ECDHE": { ciphers: "ECDHE-RSA-AES256-GCM-SHA384" },
  "TLS 1.2 with static RSA": { ciphers: "AES256-GCM-SHA384" },
};

for (const [name, settings] of Object.entries(PROTOCOLS)) {
  Deno.test(`${name}: honest peers learn each other's key`, () => {
    const seen = shakeHands(alice, bob, settings);
    assert.deepEqual(seen, { client: bob.publicKey.digest, server: alice.publicKey.digest });
  });

  Deno.test(`${name}: a client without the private key of its certificate is refused`, () => {
    assert.match(shakeHands(posingAs(alice), bob, settings).server.message, /handshake failed/);
  });

  Deno.test(`${name}: a server without the private key of its certificate is refused`, () => {
    assert.match(shakeHands(alice, posingAs(bob), settings).client.message, /handshake failed/);
  });
}

Deno.test("TlsContext: a list without a TLS 1.3 cipher turns that version off", () => {
  const seen = shakeHands(alice, bob, { minimumVersion: "1.3" }, { ciphers: "AES256-GCM-SHA384" });
  assert.match(seen.client.message, /protocol version/);
});

Deno.test("TlsContext: peers without a cipher in common fail", () => {
  const seen = shakeHands(alice, bob, { ciphers: "AES128-SHA" }, {
    ciphers: "AES256-SHA:TLS_AES_256_GCM_SHA384",
  });
  assert.match(seen.server.message, /no shared cipher/);
});

Deno.test("TlsContext: names a bad version or cipher list", () => {
  assert.throws(() => new TlsContext(alice, { minimumVersion: "2" }), /'2' is not a TLS version/);
  assert.throws(() => new TlsContext(alice, { ciphers: "ROT13" }), /cipher list 'ROT13'/);
});

Deno.test("TlsContext: no setting lowers the minimum of the host's OpenSSL configuration", () => {
  using scratch = new Scratch();
  scratch.write(
    "strict.cnf",
    "openssl_conf = a\n[a]\nssl_conf = b\n[b]\nsystem_default = c\n[c]\nMinProtocol = TLSv1.3\n",
  );
  scratch.write("key", alice.toPem());
  scratch.write(
    "offer.ts",
    `import { PrivateKey } from "${import.meta.resolve("./keys.ts")}";
    import { TlsContext } from "${import.meta.resolve("./tls.ts")}";
    const key = PrivateKey.fromPem(Deno.readFileSync("key"), "key");
    for (const settings of [{}, { minimumVersion: "1.2" }, { ciphers: "AES256-GCM-SHA384" }]) {
      try {
        const session = new TlsContext(key, settings).startSession("client");
        session.advanceHandshake();
        // The extension supported_versions, with TLS 1.3 as its only entry.
        console.log(session.output.take().toHex().includes("002b0003020304") ? "only 1.3" : "older too");
      } catch (error) { console.log(error.message); }
    }`,
  );
  const offers = (environment) =>
    shell(scratch.dir, `${environment} '${Deno.execPath()}' run -A --no-check offer.ts`);
  assert.match(offers("OPENSSL_CONF=/dev/null"), /^(older too\n?){3}$/);
  assert.match(offers("OPENSSL_CONF=strict.cnf"), /^only 1.3\nonly 1.3\n.*has none for TLS 1.3/);
});
