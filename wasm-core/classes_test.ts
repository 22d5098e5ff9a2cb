import assert from "node:assert/strict";
import fc from "fast-check";
import { Failure } from "../runtime/base/errors.ts";
import { classSyntaxError, ClassTable } from "./classes.ts";
import { memoryBytes } from "./core.ts";

function tableOf(...names) {
  const table = new ClassTable();
  for (const name of names) table.set(table.intern(name), true);
  return table;
}

const holds = (table, text, namespace = "default") => table.evaluate(table.compile(text, namespace));

Deno.test("ClassTable: operators, white space and trailing text are read as in CFEngine 3.21", () => {
  const table = tableOf("any");
  const truths = ["any", " any . any ", "no||any", "no| |any", "no.no|any", "any|no.no", "! no", "!(!any)"];
  truths.push("any&any", "an\ny", "any)", "any-b", "a[b]|any", "true", "!false", "x:any", "default:any");
  for (const text of truths) assert.equal(holds(table, text), true, text);
  for (const text of ["no", "!no.no", "!(no|any)", "no.(no|any)", "a-b|any", "any:", "default:x:any"]) {
    assert.equal(holds(table, text), false, text);
  }
});

Deno.test("ClassTable: bad syntax fails with its cause and offset", () => {
  const table = tableOf();
  for (const [text, offset] of [["", 0], ["!!a", 1], ["a&&b", 2], ["a|||b", 3], ["a.", 2], ["()", 1]]) {
    assert.throws(
      () => table.compile(text),
      new RegExp(`expected a class name or '\\(' at offset ${offset}$`),
    );
  }
  assert.throws(() => table.compile("(a-b)"), /'\(a-b\)': expected an operator or '\)' at offset 2/);
  assert.throws(() => table.compile("a \tb"), /separated by whitespace .* at offset 1/);
  assert.equal(classSyntaxError("a.(b|c)"), undefined);
  assert.equal(classSyntaxError("(a)(b)"), "expected an operator at offset 3");
});

Deno.test("ClassTable: a namespace sees its own classes and those set everywhere", () => {
  const table = tableOf("global", "ns:own");
  table.set(table.intern("hard"), true, true);
  const seen = (namespace) =>
    ["global", "default:global", "own", "ns:own", "hard", "other:hard"].filter((name) =>
      holds(table, name, namespace)
    );
  assert.deepEqual(seen("ns"), ["default:global", "own", "ns:own", "hard"]);
  assert.deepEqual(seen("default"), ["global", "default:global", "ns:own", "hard"]);
  table.set(table.intern("default:hard"), false);
  assert.equal(holds(table, "hard", "ns"), false);
  assert.deepEqual(table.namesIn(table.compile("a.!(default:b|a)|x:c", "ns")), ["ns:a", "b", "x:c"]);
});

Deno.test("ClassTable: names of any length are told apart by any one byte", () => {
  const table = tableOf();
  const names = [];
  for (let length = 1; length <= 40; length++) {
    for (let at = 0; at < length; at++) names.push("a".repeat(at) + "Z" + "_".repeat(length - at - 1));
  }
  assert.deepEqual(names.map((name) => table.intern(name)), names.map((_, id) => id));
  assert.deepEqual(table.namesIn(table.compile(names.join("|"))), names);
  assert.deepEqual(table.namesIn(table.compile(names.join("|"), "ns")), names.map((name) => `ns:${name}`));
});

Deno.test("ClassTable: nesting has a limit, and length has none", () => {
  const table = tableOf("a");
  const nested = (depth) => "(".repeat(depth) + "a" + ")".repeat(depth);
  assert.equal(holds(table, nested(1000)), true);
  assert.throws(() => table.compile(nested(100_000)), /limit of 1000/);
  const names = Array.from({ length: 50_000 }, (_, i) => `c${i}`);
  assert.equal(holds(table, names.join("|")), false);
  table.set(table.intern("c49999"), true);
  assert.equal(holds(table, names.join("|")), true);
});

Deno.test("ClassTable: tables are independent, and give their memory back", () => {
  const kept = tableOf("a");
  const churn = () => {
    const table = tableOf(...Array.from({ length: 300 }, (_, i) => `class_${i}`));
    assert.equal(table.has(table.intern("a")), false);
    table.dispose();
    assert.throws(() => table.intern("a"), /disposed/);
  };
  churn();
  const size = memoryBytes().length;
  for (let i = 0; i < 1000; i++) churn();
  assert.equal(memoryBytes().length, size);
  assert.equal(kept.has(kept.intern("a")), true);
});

Deno.test("ClassTable: random expressions agree with their truth tables", () => {
  const table = tableOf("yes");
  const { tree } = fc.letrec((tie) => ({
    tree: fc.oneof(
      fc.constantFrom(["yes", true], ["no", false]),
      tie("tree").map(([text, value]) => [`!(${text})`, !value]),
      fc.tuple(tie("tree"), tie("tree")).map(([a, b]) => [`(${a[0]}).(${b[0]})`, a[1] && b[1]]),
      fc.tuple(tie("tree"), tie("tree")).map(([a, b]) => [`${a[0]}|${b[0]}`, a[1] || b[1]]),
    ),
  }));
  fc.assert(fc.property(tree, ([text, value]) => holds(table, text) === value), { seed: 1, numRuns: 500 });
});

Deno.test("ClassTable: any text compiles or fails cleanly", () => {
  const table = tableOf("a");
  const unit = fc.constantFrom(..."aab().&|! \t\n:[-\0\xff");
  const survives = (text) => {
    try {
      return typeof holds(table, text, "ns") === "boolean";
    } catch (error) {
      return error instanceof Failure && classSyntaxError(text) !== undefined;
    }
  };
  fc.assert(fc.property(fc.string({ unit }), survives), { seed: 2, numRuns: 3000 });
});

Deno.test("ClassTable.holds: answers as compiled code does, for texts short and long, and spoils none of it", () => {
  const table = tableOf("a", "ns:b");
  const kept = table.compile("a.!b.(c|a)");
  const outcome = (ask) => {
    try {
      return ask();
    } catch (error) {
      return error.message;
    }
  };
  const unit = fc.constantFrom("a.", "b|", "!c.", "(a|b).", "ns:b&", "(", " ");
  const agrees = (start, last, namespace) =>
    outcome(() => table.holds(start + last, namespace)) ===
      outcome(() => holds(table, start + last, namespace));
  const start = fc.string({ unit, maxLength: 20, size: "max" });
  const property = fc.property(start, fc.constantFrom("a", "b"), fc.constantFrom("default", "ns"), agrees);
  fc.assert(property, { seed: 3, numRuns: 1000 });
  assert.equal(table.evaluate(kept), true);
});
