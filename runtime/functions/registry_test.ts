import assert from "node:assert/strict";
import { assertCalls } from "../../tests/support/calls.ts";
import { Scratch } from "../../tests/support/scratch.ts";
import { FUNCTIONS } from "./registry.ts";

Deno.test("FUNCTIONS: has as many as 3.27, each described", () => {
  assert.equal(Object.keys(FUNCTIONS).length, 200);
  for (const [name, { doc }] of Object.entries(FUNCTIONS)) assert.match(doc, /^[A-Z`].*\.$/s, name);
});

Deno.test("FUNCTIONS: every example gives its result", () => {
  using scratch = new Scratch();
  const { output } = assertCalls(scratch, Object.values(FUNCTIONS).flatMap(({ examples = [] }) => examples));
  assert.doesNotMatch(output, /^ *error: /m);
});
