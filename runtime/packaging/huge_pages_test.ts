import assert from "node:assert/strict";
import { ifPresent } from "./tree.ts";

const SCRIPT = String.raw`
  import { askForHugePages } from ${JSON.stringify(import.meta.resolve("./huge_pages.ts"))};
  const isAsked = () => /\[heap\]\n(?:(?!VmFlags).*\n)*VmFlags:.* hg/.test(Deno.readTextFileSync("/proc/self/smaps"));
  const before = isAsked();
  askForHugePages();
  console.log(JSON.stringify([before, isAsked()]));`;

Deno.test("askForHugePages: marks the heap when glibc has not", {
  ignore: !ifPresent(() => Deno.statSync("/sys/kernel/mm/transparent_hugepage")),
}, () => {
  const env = { GLIBC_TUNABLES: "glibc.malloc.top_pad=16777216" };
  const { stdout } = new Deno.Command(Deno.execPath(), { args: ["eval", SCRIPT], env }).outputSync();
  assert.deepEqual(JSON.parse(new TextDecoder().decode(stdout)), [false, true]);
});
