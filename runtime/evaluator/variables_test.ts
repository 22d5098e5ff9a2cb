import assert from "node:assert/strict";
import fc from "fast-check";
import { reportsOf } from "../../tests/support/scratch.ts";
import { FEWEST_REMEMBERED } from "../base/remembered.ts";
import { Data, isUnresolved } from "../language/values.ts";
import { parseVariableName } from "../language/variable_name.ts";
import { Revision } from "./revision.ts";
import { Scope, variableOf } from "./variables.ts";

const keyOf = (indices) => `a${indices.map((index) => `[${index}]`).join("")}`;
const indices = (minLength) =>
  fc.array(fc.constantFrom("x", "y", "z"), { minLength, maxLength: 3 }).map(keyOf);
const objectOf = (...keys) => new Data(new Map(keys.map((key) => [key, "1"])));
const value = fc.constantFrom("1", "2", objectOf("x", "w"), objectOf("w", "x"));
const step = fc.oneof(
  fc.record({ set: indices(1), value }),
  fc.record({ set: indices(1), value }),
  fc.record({ remove: indices(1) }),
  fc.record({ population: fc.constantFrom(0, 500) }),
  fc.record({ read: indices(0) }),
);
const inOrder = (json) => json instanceof Map ? [...json].map(([key, value]) => [key, inOrder(value)]) : json;

Deno.test("Scope: an array that has been read before reads as one that is made afresh", () => {
  const property = fc.property(fc.array(step, { size: "medium" }), (steps) => {
    let population = 0;
    const newScope = () =>
      new Scope("default", "main", new Revision(), (variable) => variable, () => population);
    const scope = newScope();
    for (const step of steps) {
      population = step.population ?? population;
      if (step.set) scope.set(step.set, variableOf(step.value));
      if (step.remove) scope.delete(step.remove);
      const fresh = newScope();
      scope.variables.forEach((variable, key) => fresh.set(key, variable));
      for (const name of ["a", step.read ?? "a"].map(parseVariableName)) {
        assert.deepEqual(inOrder(scope.arrayAsJson(name)), inOrder(fresh.arrayAsJson(name)));
      }
    }
  });
  fc.assert(property, { seed: 1, numRuns: 100 });
});

Deno.test("Scope: a row holds its own elements, and leaves a container that stands in its place alone", () => {
  const reports = reportsOf(`bundle agent main {
    vars: "a[x]" data => '{"w": 1}'; "a[x][y]" string => "2"; "a[z][y]" string => "3"; "a[z][v][u]" string => "4";
      "row" data => mergedata("a[z]"); "all" data => mergedata("a");
    reports: "$(with)" with => format("%S", row); "$(with)" with => format("%S", "a[x]"); "$(all[x][y])"; }`);
  assert.deepEqual(reports, ['{"v":{"u":"4"},"y":"3"}', '{"w":1}', "2"]);
});

Deno.test("isUnresolved: a long list gets the same answer each time", () => {
  const plain = Array(FEWEST_REMEMBERED).fill("x"), open = [...plain, "$(x)"];
  assert.deepEqual([plain, open, plain, open].map(isUnresolved), [false, true, false, true]);
});
