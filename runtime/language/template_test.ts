import assert from "node:assert/strict";
import fc from "fast-check";
import { hasReference, parseTemplate } from "./template.ts";

Deno.test("hasReference: agrees with the parsed template", () => {
  const texts = fc.string({ unit: fc.constantFrom(..."$$(){}a"), maxLength: 10 });
  fc.assert(
    fc.property(texts, (text) => {
      assert.equal(hasReference(text), parseTemplate(text).some((part) => typeof part !== "string"));
    }),
    { seed: 1, numRuns: 5000 },
  );
});
