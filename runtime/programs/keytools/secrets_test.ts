import assert from "node:assert/strict";
import { fromBytes, toBytes } from "../../base/bytes.ts";
import { PrivateKey } from "../../net/keys.ts";
import { decryptSecret, encryptSecret, splitSecret } from "./secrets.ts";

const [first, second, stranger] = [1, 2, 3].map(() => PrivateKey.generate(1024));
const CONTENT = "two\n\nlines \xff\0";
const sealed = () => encryptSecret(toBytes(CONTENT), [first.publicKey, second.publicKey]);

Deno.test("secrets: each recipient, and nobody else, gets the content back", () => {
  const file = sealed();
  for (const key of [first, second]) assert.equal(fromBytes(decryptSecret(file, key, "f")), CONTENT);
  assert.throws(() => decryptSecret(file, stranger, "f"), /not encrypted for host/);
  assert.equal(splitSecret(file, "f").headers[2], `Encrypted-for: ${second.publicKey.digest}`);
  assert.notDeepEqual(sealed(), file);
});

Deno.test("secrets: a cut or foreign file is named", () => {
  assert.throws(() => decryptSecret(sealed().slice(0, -3), first, "f"), /'f': it is damaged/);
  assert.throws(() => decryptSecret(toBytes("plain\n\ntext"), first, "f"), /'f' is not a file of cf-secret/);
});
