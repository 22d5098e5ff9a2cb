import assert from "node:assert/strict";
import { createHash, createPublicKey } from "node:crypto";
import { toBytes } from "../base/bytes.ts";
import { openFileSystem } from "../host/files/open.ts";
import { KeyStore } from "./key_store.ts";
import { PrivateKey, PublicKey } from "./keys.ts";

const [key, other] = [1, 2].map(() => PrivateKey.generate(1024));

function withStore(test) {
  const work = Deno.makeTempDirSync();
  try {
    test(new KeyStore(openFileSystem(), work), `${work}/ppkeys`);
  } finally {
    Deno.removeSync(work, { recursive: true });
  }
}

Deno.test("PublicKey: the digest is the MD5 of modulus and exponent, and the file is PKCS#1", () => {
  const reference = createPublicKey(key.toPem());
  const { n, e } = reference.export({ format: "jwk" });
  const md5 = createHash("md5").update(n, "base64url").update(e, "base64url").digest("hex");
  assert.equal(key.publicKey.digest, `MD5=${md5}`);
  assert.equal(key.publicKey.toPem(), reference.export({ type: "pkcs1", format: "pem" }));
});

Deno.test("PrivateKey: opens a key encrypted with the fixed passphrase of old releases", () =>
  withStore((store) => {
    const { publicKey } = store.createOwnKey(1024);
    const path = `${store.ownBase}.priv`;
    const args = ["rsa", "-in", path, "-traditional", "-des3", "-passout", "pass:Cfengine passphrase"];
    const { stdout } = new Deno.Command("openssl", { args }).outputSync();
    assert.match(new TextDecoder().decode(stdout), /Proc-Type: 4,ENCRYPTED/);
    assert.ok(PrivateKey.fromPem(stdout, path).publicKey.equals(publicKey));
  }));

Deno.test("keys: a damaged file is named", () => {
  const cut = key.publicKey.toPem().replace(/\n.{64}\n/, "\n");
  assert.throws(() => PublicKey.fromPem(toBytes(cut), "a.pub"), /'a.pub': its encoding is damaged/);
  assert.throws(() => PublicKey.fromPem(toBytes("x"), "a.pub"), /'a.pub': it has no/);
  assert.throws(() => PrivateKey.fromPem(toBytes("x"), "a.priv"), /private key in 'a.priv'/);
});

Deno.test("KeyStore: makes private files, and never replaces a pair", () =>
  withStore((store, directory) => {
    assert.throws(() => store.ownKey(), /run cf-key/);
    const { publicKey } = store.createOwnKey(1024);
    const modes = ["", "/localhost.priv", "/localhost.pub"].map((name) =>
      Deno.statSync(directory + name).mode & 0o777
    );
    assert.deepEqual(modes, [0o700, 0o600, 0o600]);
    assert.throws(() => store.createOwnKey(1024), /already exists/);
    assert.ok(store.ownKey().publicKey.equals(publicKey));
  }));

Deno.test("KeyStore: trust is in the key itself, under one user name", () =>
  withStore((store, directory) => {
    store.trust("root", key.publicKey);
    assert.ok(store.isTrusted("root", key.publicKey, "10.0.0.1"));
    assert.ok(!store.isTrusted("ada", key.publicKey, "10.0.0.1"));
    Deno.writeTextFileSync(`${directory}/root-${other.publicKey.digest}.pub`, key.publicKey.toPem());
    assert.ok(!store.isTrusted("root", other.publicKey, "10.0.0.1"));
    assert.throws(() => store.trust("root", other.publicKey), /holds a different key/);
    assert.throws(() => store.trust("../x", key.publicKey), /user name/);
  }));

Deno.test("KeyStore: a key filed under an address moves to its digest", () =>
  withStore((store, directory) => {
    Deno.mkdirSync(directory);
    Deno.writeTextFileSync(`${directory}/root-10.0.0.1.pub`, key.publicKey.toPem());
    assert.deepEqual(store.oldNames("root"), ["10.0.0.1"]);
    assert.ok(!store.isTrusted("root", other.publicKey, "10.0.0.1"));
    assert.ok(store.isTrusted("root", key.publicKey, "10.0.0.1"));
    assert.deepEqual([...Deno.readDirSync(directory)].map(({ name }) => name), [
      `root-${key.publicKey.digest}.pub`,
    ]);
  }));
