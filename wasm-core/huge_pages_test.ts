import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { inHugePages } from "./huge_pages.ts";

const MIB = 1 << 20;

/** How many bytes of the buffer lie in mappings that are marked for huge pages. */
function markedBytes(bytes) {
  const first = Number(Deno.UnsafePointer.value(Deno.UnsafePointer.of(bytes))), last = first + bytes.length;
  const mappings = Deno.readTextFileSync("/proc/self/smaps").matchAll(/^(\w+)-(\w+) [^]*?^VmFlags:(.*)/gm);
  return mappings.filter(([, , , flags]) => flags.includes(" hg"))
    .map(([, from, to]) => Math.min(last, parseInt(to, 16)) - Math.max(first, parseInt(from, 16)))
    .reduce((sum, overlap) => sum + Math.max(0, overlap), 0);
}

Deno.test("inHugePages: marks the inside of a large buffer, and leaves a small one alone", {
  ignore: !existsSync("/sys/kernel/mm/transparent_hugepage"),
}, () => {
  const memory = new Uint8Array(new WebAssembly.Memory({ initial: 256 }).buffer);
  inHugePages(memory.subarray(0, 3 * MIB));
  assert.equal(markedBytes(memory), 0);
  const large = inHugePages(memory.subarray(5 * MIB, 13 * MIB));
  assert.deepEqual([markedBytes(large), markedBytes(memory)], [6 * MIB, 6 * MIB]);
});
