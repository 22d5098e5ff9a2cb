import assert from "node:assert/strict";
import { fixedDecimals } from "./decimals.ts";

Deno.test("fixedDecimals: rounds exact ties to even, and writes any size", () => {
  const cases = [[0.5, 0], [1.5, 0], [-0.125, 2], [1.005, 2], [1e22, 1], [-Infinity, 6]];
  assert.deepEqual(
    cases.map(([value, places]) => fixedDecimals(value, places)),
    ["0", "2", "-0.12", "1.00", "10000000000000000000000.0", "-inf"],
  );
});
