import assert from "node:assert/strict";
import fc from "fast-check";
import { Scratch } from "../../tests/support/scratch.ts";
import { Data, valueText } from "../language/values.ts";
import { lockJournal } from "../state/locks.ts";
import { State } from "../state/state.ts";
import { openFileSystem } from "../host/files/open.ts";
import { Identity, LONGEST_SPELLED_OUT } from "./identity.ts";

const text = fc.tuple(fc.constantFrom(0, LONGEST_SPELLED_OUT), fc.constantFrom("a", "b", "$&"))
  .map(([length, end]) => "x".repeat(length) + end);
const values = fc.oneof(
  text.map((one) => [one, new Data(one)]),
  fc.array(text, { maxLength: 2 }).map((list) => [list, new Data(list)]),
  text.map((one) => [new Data(new Map([["k", one]]))]),
);

Deno.test("Identity: is short, and tells values apart exactly as their full texts do", () => {
  const property = fc.property(values, values, (some, others) => {
    const all = [...some, ...others, ...some];
    const keys = all.map((value) => {
      const identity = new Identity();
      identity.add("a", value);
      assert.ok(identity.key.length <= LONGEST_SPELLED_OUT + 3);
      assert.equal(identity.spelledOut(), `\0a\0${valueText(value)}`);
      return identity.key;
    });
    const texts = all.map(valueText);
    assert.deepEqual(keys.map((key) => keys.indexOf(key)), texts.map((text) => texts.indexOf(text)));
  });
  fc.assert(property, { seed: 1, numRuns: 60 });
});

const callsWith = (last) => `
  bundle agent main { vars: "all" slist => expandrange("item[1-${last}]", 1);
    methods: "call" usebundle => part(@(all)); }
  bundle agent part(all) { reports: "called" action => always; }
  body action always { ifelapsed => "0"; }
  body agent control { ifelapsed => "60"; }`;

Deno.test("Identity: a call with a long argument is locked until the argument changes", () => {
  using scratch = new Scratch();
  const reports = [1000, 1000, 1001].map((last) =>
    scratch.run(callsWith(last), { ignoreLocks: false }).reports
  );
  assert.deepEqual(reports, [["called"], [], ["called"]]);
});

Deno.test("Identity: a lock that the first release made from a long argument still holds", () => {
  using scratch = new Scratch();
  scratch.write("work/state/locks.journal", "");
  const state = new State(scratch.path("work/state/troth.sqlite"));
  const promises = [["1josza8-8ykvf1-1gzo922", "main.methods.call"]];
  lockJournal(state, openFileSystem()).append({ finishedAt: Math.floor(Date.now() / 1000), promises });
  state.close();
  const reports = [1000, 1001].map((last) => scratch.run(callsWith(last), { ignoreLocks: false }).reports);
  assert.deepEqual(reports, [[], ["called"]]);
});
