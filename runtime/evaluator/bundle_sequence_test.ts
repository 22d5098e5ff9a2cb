import assert from "node:assert/strict";
import { reportsOf } from "../../tests/support/scratch.ts";

Deno.test("bundlesequence: a call names a bundle, whose variables may wait for its arguments", () => {
  const reports = reportsOf(`
    body common control { bundlesequence => { show("an") }; }
    bundle agent show(prefix) {
      vars: "found" slist => classesmatching("$(prefix)y"); "text" string => format("%S", found);
      reports: "$(text)";
    }`);
  assert.deepEqual(reports, ['{ "any" }']);
});
