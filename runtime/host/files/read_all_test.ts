import assert from "node:assert/strict";
import { readAll, START_BYTES } from "./read_all.ts";

function fileOf(content, size, mostAtOnce) {
  let at = 0;
  const read = (buffer) => {
    const piece = content.subarray(at, at + Math.min(buffer.length, mostAtOnce));
    buffer.set(piece);
    at += piece.length;
    return piece.length;
  };
  return { read, status: () => ({ size }) };
}

Deno.test("readAll: gives every byte up to the limit, whatever size the file claims and however it comes", () => {
  const lengths = [0, 1, START_BYTES - 1, START_BYTES, START_BYTES + 1, 3 * START_BYTES];
  for (const length of lengths) {
    const content = crypto.getRandomValues(new Uint8Array(length));
    for (const [size, mostAtOnce] of [[length, Infinity], [0, 1000]]) {
      const limits = [...lengths, Infinity];
      const readings = limits.map((limit) => readAll(fileOf(content, size, mostAtOnce), limit));
      assert.deepEqual(
        readings.map((bytes) => bytes.toHex()),
        limits.map((limit) => content.slice(0, limit).toHex()),
      );
    }
  }
});
