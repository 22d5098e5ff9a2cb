import assert from "node:assert/strict";
import fc from "fast-check";
import { ClassStore } from "./classes.ts";
import { Revision } from "./revision.ts";

const name = fc.constantFrom("a", "b", "default:a", "other:a", "other:b", "many1");
const step = fc.oneof(
  fc.record({ enter: fc.constantFrom("default", "other"), inherits: fc.boolean() }),
  fc.record({ leave: fc.constant(true) }),
  fc.record({ define: name, scope: fc.constantFrom("bundle", "bundle", "namespace") }),
  fc.record({ defineMany: fc.constant(100) }),
  fc.record({ undefine: name }),
  fc.record({ test: fc.tuple(name, name).map(([one, other]) => `${one}.!${other}|${one}.hard`) }),
  fc.record({ test: name }),
);

function answersOf(steps, followsAtOnce) {
  const classes = new ClassStore(new Revision()), answers = [];
  classes.defineHard("hard", []);
  for (const { enter, inherits, leave, define, scope, defineMany = 0, undefine, test } of steps) {
    if (enter) classes.enterBundle(enter, inherits);
    if (leave && classes.callers.length > 0) classes.leaveBundle();
    while (followsAtOnce && !classes.showsLevel());
    if (define) classes.define(define, { scope });
    for (let i = 0; i < defineMany; i++) classes.define(`many${i}`, { scope: "bundle" });
    if (undefine) classes.undefine(undefine);
    if (test) answers.push(classes.holds(test));
  }
  classes.dispose();
  return answers;
}

Deno.test("ClassStore: a table that lags behind the bundles answers as one that follows them at once", () => {
  const property = fc.property(fc.array(step, { minLength: 30, maxLength: 60 }), (steps) => {
    assert.deepEqual(answersOf(steps, false), answersOf(steps, true));
  });
  fc.assert(property, { seed: 1, numRuns: 200 });
});
