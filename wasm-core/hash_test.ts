import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import fc from "fast-check";
import { fromBytes } from "../runtime/base/bytes.ts";
import { digestOf, HASH_ALGORITHMS, Hasher } from "./hash.ts";
import { LaneHasher } from "./hash_lanes.ts";

const NOISE = Uint8Array.from({ length: 300_000 }, (_, i) => Math.imul(i, 2654435761) >>> 13);
const RUNS = { seed: 1, numRuns: 15 };
const sizes = fc.oneof(fc.nat(300), fc.nat(140_000), fc.constantFrom(32768, 65535, 65536, 131072));

function expected(algorithm, bytes) {
  return createHash(algorithm).update(bytes).digest("hex");
}

for (const algorithm of HASH_ALGORITHMS) {
  Deno.test(`digestOf: ${algorithm} at every length around the padding's edges, as bytes or as text`, () => {
    for (let length = 0; length < 300; length++) {
      const bytes = NOISE.subarray(7, 7 + length);
      assert.equal(digestOf(algorithm, bytes), expected(algorithm, bytes));
      assert.equal(digestOf(algorithm, fromBytes(bytes)), expected(algorithm, bytes));
    }
  });

  Deno.test(`Hasher: ${algorithm} in pieces, with other hashing in between`, () => {
    fc.assert(
      fc.property(fc.array(sizes, { maxLength: 5 }), (lengths) => {
        const hasher = new Hasher(algorithm), oracle = createHash(algorithm);
        for (const length of lengths) {
          hasher.update(NOISE.subarray(0, length));
          oracle.update(NOISE.subarray(0, length));
          digestOf("sha512", "meanwhile");
        }
        assert.equal(hasher.hex(), oracle.digest("hex"));
      }),
      RUNS,
    );
  });

  Deno.test(`LaneHasher: ${algorithm} of streams of unequal lengths that come in short reads`, () => {
    const lanes = new LaneHasher(algorithm);
    fc.assert(
      fc.property(
        fc.array(sizes, { maxLength: 20, size: "max" }),
        fc.integer({ min: 999, max: 99_999 }),
        (lengths, most) => {
          const messages = lengths.map((length, i) => NOISE.subarray(i, i + length));
          const digests = [];
          messages.forEach((rest, i) => {
            while (!lanes.hasRoom) lanes.advance();
            lanes.add({
              read(buffer) {
                const piece = rest.subarray(0, Math.min(most, buffer.length));
                buffer.set(piece);
                rest = rest.subarray(piece.length);
                return piece.length;
              },
              finish: (digest) => digests[i] = digest.toHex(),
            });
          });
          while (!lanes.isIdle) lanes.advance();
          assert.deepEqual(digests, messages.map((bytes) => expected(algorithm, bytes)));
        },
      ),
      RUNS,
    );
  });
}

for (const algorithm of HASH_ALGORITHMS) {
  Deno.test(`LaneHasher: ${algorithm} is the same with any number of lanes busy, few going by themselves`, () => {
    const lanes = new LaneHasher(algorithm);
    for (let busy = 1; busy <= 12; busy++) {
      const messages = Array.from({ length: busy }, (_, i) => NOISE.subarray(i, i + 1000)), digests = [];
      messages.forEach((rest, i) => {
        while (!lanes.hasRoom) lanes.advance();
        const read = (buffer) => {
          const { length } = rest;
          buffer.set(rest);
          rest = rest.subarray(length);
          return length;
        };
        lanes.add({ read, finish: (digest) => digests[i] = digest.toHex() });
      });
      while (!lanes.isIdle) lanes.advance();
      assert.deepEqual(digests, messages.map((bytes) => expected(algorithm, bytes)));
    }
  });
}
