import assert from "node:assert/strict";
import fc from "fast-check";
import { Scratch } from "../../tests/support/scratch.ts";
import { Revision } from "./revision.ts";

Deno.test("Revision: a turn settles only if it assigns each variable before reading it", () => {
  const revision = new Revision();
  const settles = (...steps) => revision.settles(() => steps.forEach((step) => step()));
  const [read, assign] = [() => revision.noteRead("a"), () => revision.noteAssigned("a")];
  assert.equal(settles(assign, read), true);
  assert.equal(settles(read, assign), false);
  assert.equal(settles(assign, () => revision.distrust()), false);
  assert.equal(settles(assign, () => revision.count++), false);
});

const name = fc.constantFrom("a", "b", "c", "d", "p", "r[1]", "r[2]");
const value = fc.oneof(
  fc.constantFrom('"x"', '"y"', 'join("", getvalues("r"))', '"$(match.1)"', 'regcmp("(.).*", "$(p)")'),
  name.map((used) => `"$(${used})+"`),
  name.map((used) => `canonify("$(${used})")`),
  name.map((used) => `ifelse(isvariable("${used}"), "set", "unset")`),
);
const promise = fc.tuple(name.filter((defined) => defined !== "p"), value)
  .map(([defined, text]) => `"${defined}" string => ${text};`);

Deno.test("Revision: leaving out settled turns gives the values that taking them all does", () => {
  const { settles } = Revision.prototype;
  const reportsOf = (policy) => {
    using scratch = new Scratch();
    return scratch.run(policy).reports;
  };
  const property = fc.property(fc.array(promise, { minLength: 1, maxLength: 5 }), (promises) => {
    const policy = `bundle agent main { methods: "one" usebundle => part("1"); "two" usebundle => part("2"); }
      bundle agent part(p) { vars: ${
      promises.join("\n")
    } reports: "$(p): $(a) $(b) $(c) $(d) $(r[1]) $(r[2])"; }`;
    const quick = reportsOf(policy);
    Revision.prototype.settles = (turn) => turn() && false;
    try {
      assert.deepEqual(quick, reportsOf(policy));
    } finally {
      Revision.prototype.settles = settles;
    }
  });
  fc.assert(property, { seed: 1, numRuns: 150 });
});
