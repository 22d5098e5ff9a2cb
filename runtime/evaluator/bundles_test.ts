import assert from "node:assert/strict";
import fc from "fast-check";
import { reportsOf, Scratch } from "../../tests/support/scratch.ts";

const guard = fc.constantFrom("a", "!a", "a.!b", "b|c", "any");
const run = fc.tuple(guard, fc.array(fc.constantFrom("a", "b", "c"), { minLength: 1, maxLength: 3 }));

Deno.test("a false guard's run of promises is passed over as if each had the guard written before it", () => {
  const property = fc.property(fc.array(run, { minLength: 1, maxLength: 4 }), (runs) => {
    const reportsWith = (isRepeated) => {
      const promises = runs.flatMap(([guard, names], i) =>
        names.map((name, k) =>
          `${isRepeated || k === 0 ? `${guard}::` : ""} "${i}.${k}" classes => turn("${name}");`
        )
      );
      return reportsOf(`bundle agent main { reports: ${promises.join("\n")} }
        body classes turn(name) { promise_kept => { "$(name)" }; cancel_kept => { "c" }; }`);
    };
    assert.deepEqual(reportsWith(false), reportsWith(true));
  });
  fc.assert(property, { seed: 1, numRuns: 30 });
});

Deno.test("an attribute without variables has the value and the lock that it has when it is expanded each time", () => {
  using scratch = new Scratch();
  const policyWith = (nothing) =>
    `body agent control { ifelapsed => "60"; }
     body perms shared { mode => "64${nothing}0"; rxdirs => "false"; }
     body classes noted { promise_repaired => { "a", "${nothing}b" }; }
     bundle agent main { vars: "nothing" string => ""; "n" slist => { "1", "2", "3" };
       files: "$DIR/$(n)" content => "${nothing}text", perms => shared, classes => noted;
       reports: a.b:: "both"; }`;
  assert.deepEqual(scratch.run(policyWith(""), { ignoreLocks: false }).reports, ["both"]);
  assert.deepEqual([scratch.read("3"), scratch.mode("3")], ["text", 0o640]);
  assert.equal(scratch.run(policyWith("$(main.nothing)"), { ignoreLocks: false }).tally.locked, 3);
});
