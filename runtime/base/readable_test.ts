import assert from "node:assert/strict";
import fc from "fast-check";
import { encodeText, fromBytes, toBytes } from "./bytes.ts";
import { readable } from "./readable.ts";

Deno.test("readable: gives valid UTF-8 for any bytes, and leaves printable text alone", () => {
  const strict = new TextDecoder("utf-8", { fatal: true });
  fc.assert(
    fc.property(fc.uint8Array(), (bytes) => void strict.decode(toBytes(readable(fromBytes(bytes))))),
    { seed: 1 },
  );
  assert.equal(readable(encodeText("é 日本 😀\t")), encodeText("é 日本 😀\t"));
  assert.equal(readable("a\xff\x00\x1b\xed\xa0\x80"), "a\\xff\\x00\\x1b\\xed\\xa0\\x80");
});
