import assert from "node:assert/strict";
import { describe, differences, FAMILIES, generate } from "./compare.ts";
import { LISTED, reasonFor } from "./listed.ts";

const SEED = 1;
const PROBES_PER_FAMILY = 15;

for (const variable of ["TROTH_CFENGINE_BIN", "TROTH_CFENGINE_3_27_BIN"]) {
  const bin = Deno.env.get(variable);
  const name = `differential: generated policy does the same under the agent in ${variable}`;
  if (!bin) Deno.test.ignore(`${name} (skipped: it is not set)`, () => {});
  else {
    Deno.test(name, () => {
      const probes = FAMILIES.flatMap((family) => generate(bin, family, SEED, PROBES_PER_FAMILY));
      const { compared, found } = differences(bin, probes);
      assert.ok(compared > probes.length * 0.8, `CFEngine ran only ${compared} of ${probes.length} probes`);
      assert.deepEqual(found.filter((difference) => !reasonFor(difference)).map(describe), []);
    });
  }
}

Deno.test("differential: each difference that is let pass is in the documentation", () => {
  const page = Deno.readTextFileSync(`${import.meta.dirname}/../../docs/compatibility.md`);
  assert.deepEqual(Object.keys(LISTED).filter((subject) => !page.includes(`| ${subject} `)), []);
});
