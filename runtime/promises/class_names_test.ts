import assert from "node:assert/strict";
import { reportsOf } from "../../tests/support/scratch.ts";

Deno.test("classes: a colon in the name of a class that is being defined is canonified", () => {
  const reports = reportsOf(`
    body classes done { promise_repaired => { "x:y" }; }
    bundle agent main { classes: "a:b"; commands: "/bin/true" classes => done; reports: a_b.x_y:: "both"; }`);
  assert.deepEqual(reports, ["both"]);
});
