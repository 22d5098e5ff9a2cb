import assert from "node:assert/strict";
import fc from "fast-check";
import { fromBytes, toBytes } from "../runtime/base/bytes.ts";
import { Lines } from "./lines.ts";
import { compileRegex } from "./regex.ts";

const word = fc.array(fc.constantFrom("a", "b", "\0", "\xe9", "$", "x".repeat(40)), { maxLength: 3 })
  .map((parts) => parts.join(""));
const edit = fc.tuple(fc.constantFrom("delete", "insert", "replace"), word, fc.nat());

function apply(lines, [kind, text, number]) {
  const whole = { from: 0, to: lines.count };
  if (kind === "replace") {
    return lines.planReplacements({
      regex: compileRegex("(b)(a)"),
      parts: ["$", 2, "-", 1, "."],
      firstOnly: false,
    }, whole);
  }
  if (kind === "delete") {
    lines.select(whole);
    lines.narrow("starts-with", [{ text: `a${text}` }]);
    return lines.planDeletion(1);
  }
  using source = Lines.ofText(text);
  return lines.planMissingLines(source, number % (lines.count + 1), whole).plan;
}

function applyToArray(model, [kind, text, number]) {
  if (kind === "replace") return model.map((line) => line.replaceAll("ba", () => "$a-b."));
  if (kind === "delete") return model.filter((line) => !line.startsWith(`a${text}`));
  return model.includes(text) ? model : model.toSpliced(number % (model.length + 1), 0, text);
}

Deno.test("Lines: any run of edits gives what it gives on an array of strings", () => {
  const property = fc.property(
    fc.array(word, { minLength: 1, maxLength: 30 }),
    fc.constantFrom("", "\xef\xbb\xbf"),
    fc.constantFrom("\n", "\r\n"),
    fc.array(edit),
    (start, mark, ending, edits) => {
      const fileOf = (model) => mark + model.map((line) => line + ending).join("");
      using lines = Lines.ofFile(toBytes(fileOf(start)));
      for (const step of edits) apply(lines, step).commit();
      const expected = fileOf(edits.reduce(applyToArray, start));
      const content = lines.changedContent();
      assert.equal(content && fromBytes(content), expected === fileOf(start) ? undefined : expected);
    },
  );
  fc.assert(property, { seed: 1, numRuns: 500 });
});

Deno.test("Lines: a plan changes nothing until it is committed", () => {
  using lines = Lines.ofFile(toBytes("a\nb\n"));
  const plan = apply(lines, ["delete", "", 0]);
  assert.deepEqual(plan.edits().map(({ kind, text }) => [kind, text]), [["delete", "a"]]);
  assert.equal(lines.changedContent(), undefined);
});

Deno.test("Lines: a file that is refilled is unchanged only if its bytes are, but for a last line ending", () => {
  const text = fc.array(fc.constantFrom("a", "\n", "\r"), { maxLength: 4 }).map((parts) => parts.join(""));
  const property = fc.property(text, text, (original, filling) => {
    using lines = Lines.ofFile(toBytes(original));
    using source = Lines.ofText(filling);
    lines.empty();
    lines.planAllLines(source, 0).commit();
    const isSame = original === `${filling}\n` || (original === filling && /[^\n]$/.test(original));
    const content = lines.changedContent();
    assert.equal(content && fromBytes(content), isSame ? undefined : `${filling}\n`);
  });
  fc.assert(property, { seed: 1, numRuns: 3000 });
});

const spaced = fc.array(fc.constantFrom("a", "b", "c", " ", "\t"), { maxLength: 4 }).map((parts) =>
  parts.join("")
);
const many = (item) => fc.array(item, { minLength: 20, maxLength: 40 });

function contentAfter(start, edit) {
  using lines = Lines.ofFile(toBytes(start.map((line) => `${line}\n`).join("")));
  edit(lines);
  return lines.changedContent();
}

Deno.test("Lines: inserting many lines through an index gives what inserting them one by one does", () => {
  const policies = fc.subarray(["ignore_leading", "ignore_trailing", "ignore_embedded"]);
  const property = fc.property(many(spaced), many(spaced), policies, (start, added, whitespace) => {
    const insert = (lines, text) => {
      using source = Lines.ofText(text);
      lines.planMissingLines(source, lines.count, { from: 3, to: lines.count }, whitespace).plan.commit();
    };
    assert.deepEqual(
      contentAfter(start, (lines) => insert(lines, added.join("\n"))),
      contentAfter(start, (lines) => added.forEach((line) => insert(lines, line))),
    );
  });
  fc.assert(property, { seed: 1, numRuns: 200 });
});

Deno.test("Lines: many prefixes select the lines that start with one of them", () => {
  const prefix = fc.oneof(
    { arbitrary: spaced.map((text) => `${text}ab`), weight: 40 },
    fc.constantFrom("", "c\na"),
  );
  const property = fc.property(many(spaced), many(prefix), (start, prefixes) => {
    using lines = Lines.ofText(start.join("\n"));
    assert.equal(
      lines.narrow("starts-with", prefixes.map((text) => ({ text }))),
      start.filter((line) => prefixes.some((text) => line.startsWith(text))).length,
    );
  });
  fc.assert(property, { seed: 1, numRuns: 200 });
});
