import assert from "node:assert/strict";
import { addIfNew } from "../runtime/base/sets.ts";
import { fingerprintOf } from "./fingerprint.ts";

Deno.test("fingerprintOf: depends on the content alone, not on what was hashed before", () => {
  const short = () => fingerprintOf(Uint8Array.of(1, 2, 3));
  const first = short();
  fingerprintOf(new Uint8Array(40_000).fill(255));
  assert.equal(short(), first);
  assert.match(first, /^[0-9a-f]{32}$/);
});

Deno.test("fingerprintOf: tells apart every length of zeros, and every one or two flipped bits", () => {
  const seen = new Set();
  const note = (bytes) => assert.ok(addIfNew(seen, fingerprintOf(bytes)));
  for (const from of [0, 16_370, 32_760]) {
    for (let length = from; length < from + 30; length++) note(new Uint8Array(length));
  }
  // These bits lie on both sides of the end of the first window.
  const bytes = new Uint8Array(16_400).fill(97), first = 8 * 16_372, end = 8 * 16_396;
  const flip = (bit) => bytes[bit >> 3] ^= 1 << (bit & 7);
  for (let a = first; a < end; a++) {
    flip(a);
    note(bytes);
    for (let b = a + 1; b < end; b++) {
      flip(b);
      note(bytes);
      flip(b);
    }
    flip(a);
  }
});
