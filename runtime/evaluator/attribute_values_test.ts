import assert from "node:assert/strict";
import { Scratch } from "../../tests/support/scratch.ts";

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
