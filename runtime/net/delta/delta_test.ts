import assert from "node:assert/strict";
import fc from "fast-check";
import { joined, noise } from "../../../tests/support/noise.ts";
import { Scratch } from "../../../tests/support/scratch.ts";
import { shell, toolTest } from "../../../tests/support/tools.ts";
import { fromBytes, toBytes } from "../../base/bytes.ts";
import { ByteQueue } from "../byte_queue.ts";
import { Basis } from "./basis.ts";
import { writeDelta } from "./delta_writer.ts";
import { EMPTY_SIGNATURE, parseSignature, signatureHeader } from "./format.ts";
import { Patcher } from "./patcher.ts";

function basisOf(bytes) {
  return new Basis({
    status: () => ({ size: bytes.length }),
    read(buffer, position) {
      const piece = bytes.subarray(position, position + buffer.length);
      buffer.set(piece);
      return piece.length;
    },
  });
}

function deltaOf(content, signature) {
  const output = new ByteQueue();
  let position = 0;
  const read = (buffer) => buffer.set(content.subarray(position, position += buffer.length));
  Array.from(writeDelta({ size: content.length, read }, parseSignature(signature), output));
  return output.take();
}

function patched(delta, size, basis, step = 4094) {
  const pieces = [];
  const patcher = new Patcher(size, (bytes) => pieces.push(bytes.slice()), basis);
  for (let at = 0; at < delta.length; at += step) patcher.push(delta.subarray(at, at + step));
  patcher.finish();
  return joined(...pieces);
}

Deno.test("writeDelta: a small file is one literal", () => {
  assert.equal(deltaOf(toBytes("hello\n"), EMPTY_SIGNATURE).toHex(), "727302360668656c6c6f0a00");
});

toolTest("b2sum", "Basis: a signature has each block's rolling sum and BLAKE2b", () => {
  using scratch = new Scratch();
  for (const length of [1, 127, 128, 129, 256]) {
    const block = noise(length);
    const weak = block.reduce((sum, byte) => Math.imul(sum, 0x08104225) + byte >>> 0, 1);
    const strong = shell("/", `b2sum -l 256 ${scratch.write("block", fromBytes(block))}`).slice(0, 64);
    assert.equal(
      basisOf(block).signature.toHex(),
      `727301470000010000000020${weak.toString(16).padStart(8, "0")}${strong}`,
    );
  }
});

Deno.test("delta: any edit of any file comes through, and costs little more than its new bytes", () => {
  const edit = fc.record({ at: fc.nat(400_000), dropped: fc.nat(3000), added: fc.nat(3000) });
  const cases = [fc.nat(400_000), fc.array(edit, { maxLength: 4 }), fc.integer({ min: 1, max: 5000 })];
  fc.assert(
    fc.property(...cases, (size, edits, step) => {
      const old = noise(size), basis = basisOf(old);
      const content = edits.reduce((bytes, { at, dropped, added }, i) => {
        const start = at % (bytes.length + 1);
        return joined(bytes.subarray(0, start), noise(added, i + 2), bytes.subarray(start + dropped));
      }, old);
      const delta = deltaOf(content, basis.signature);
      assert.deepEqual(patched(delta, content.length, basis, step), content);
      assert.ok(
        delta.length <= edits.reduce((sum, { added }) => sum + added + 1100, 1100),
        `${delta.length}`,
      );
    }),
    { seed: 4, numRuns: 60 },
  );
});

Deno.test("writeDelta: an unchanged file is one copy, with equal blocks and a short last one too", () => {
  for (const content of [noise(1_000_001), new Uint8Array(1_000_001)]) {
    const delta = deltaOf(content, basisOf(content).signature);
    assert.deepEqual(patched(delta, content.length, basisOf(content)), content);
    assert.equal(delta.toHex(), "727302364700000f424100");
  }
});

Deno.test("writeDelta: sums that match weakly at every offset give the whole content", () => {
  const zeros = new Uint8Array(4 << 20), { signature } = basisOf(zeros);
  const forged = signature.slice(0, EMPTY_SIGNATURE.length + 36);
  forged[forged.length - 1] ^= 1;
  assert.deepEqual(patched(deltaOf(zeros, forged), zeros.length), zeros);
});

Deno.test("parseSignature: refuses a malformed one, and passes over one of older sums", () => {
  const entry = new Uint8Array(36);
  const bad = [
    entry,
    EMPTY_SIGNATURE.subarray(1),
    signatureHeader(0),
    joined(EMPTY_SIGNATURE, entry.subarray(1)),
  ];
  for (const bytes of bad) {
    assert.throws(() => parseSignature(bytes), /signature (is malformed|has no header)/);
  }
  assert.equal(parseSignature(joined(Uint8Array.fromHex("727301370000080000000020"), entry)), undefined);
  assert.equal(parseSignature(joined(signatureHeader(2 ** 31), entry)), undefined);
});

Deno.test("Patcher: takes operands of every width, and copies that begin within a block", () => {
  const basis = basisOf(toBytes("0123456789".repeat(100)));
  const delta = "72730236" + "44000000000000000141" + "5400000000000000fd0000000000000005" + "4900ff02" +
    "00";
  assert.equal(fromBytes(patched(Uint8Array.fromHex(delta), 8, basis, 1)), "A3456756");
});

Deno.test("Patcher: refuses a delta that does not make the promised size from the old file", () => {
  const refusals = {
    "7273023700": /unknown format/,
    "7273023655": /unknown command 85/,
    "72730236026162": /cut short/,
    "727302360261620000": /after its end/,
    "72730236016100": /File changed/,
    "7273023644ffffffffffffffff": /File changed/,
    "7273023645020200": /beyond the old file/,
  };
  for (const [delta, message] of Object.entries(refusals)) {
    assert.throws(() => patched(Uint8Array.fromHex(delta), 2, basisOf(toBytes("abc"))), message);
  }
});

Deno.test("Basis: a block that changed after it was signed is not copied", () => {
  const old = noise(5000), basis = basisOf(old), delta = deltaOf(old, basis.signature);
  old[3000] ^= 1;
  assert.throws(() => patched(delta, old.length, basis), /the old file changed during the transfer/);
});
