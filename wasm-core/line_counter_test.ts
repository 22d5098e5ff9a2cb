import assert from "node:assert/strict";
import fc from "fast-check";
import { toBytes } from "../runtime/base/bytes.ts";
import { countLines } from "./line_counter.ts";
import { Lines } from "./lines.ts";
import { compileRegex, Regex } from "./regex.ts";

function reader(text, most) {
  let rest = toBytes(text);
  return (buffer) => {
    const piece = rest.subarray(0, Math.min(most, buffer.length));
    buffer.set(piece);
    rest = rest.subarray(piece.length);
    return piece.length;
  };
}

const patterns = fc.constantFrom("", "a.*", ".*ab", "a|ab", "(?!.*b).*", "(.)\\1.*", "[ab]*\r?", "b+");
const lists = fc.array(fc.string({ unit: fc.constantFrom(..."aab ") }), {
  minLength: 1,
  maxLength: 300,
  size: "max",
});
const matching = (pattern, lines) => {
  const general = new Regex(pattern, "memoise");
  return lines.filter((line) => general.matches(line));
};

Deno.test("countLines: agrees with matching line by line, however the stream is cut and its lines end", () => {
  const property = fc.property(
    patterns,
    lists,
    fc.constantFrom("\n", "\r\n"),
    fc.constantFrom(3, 1e6),
    (pattern, lines, ending, most) => {
      const { count, first } = countLines(
        compileRegex(pattern),
        reader([...lines, "ab"].join(ending), most),
        () => {},
      );
      const expected = matching(pattern, [...lines, "ab"]);
      assert.deepEqual([count, first], [expected.length, expected[0]]);
    },
  );
  fc.assert(property, { seed: 1, numRuns: 150 });
});

Deno.test("countLines: CRLF and LF may be mixed, and a line may outgrow the buffer", () => {
  const count = (pattern, text) => countLines(compileRegex(pattern), reader(text, 1e6), () => {}).count;
  assert.equal(count("a", `${"a\r\n".repeat(90_000)}a\n`), 90_001);
  assert.equal(count("a+b", `b\n${"a".repeat(600_000)}b\nab`), 2);
});

Deno.test("Lines.ofFile: a file that is read in place has the bytes that were there, even if it has shrunk", () => {
  for (const length of [4, 9]) {
    using lines = Lines.ofFile({ length, readInto: reader("a\nb\n", 1e6) });
    assert.deepEqual([lines.count, lines.original.slice()], [2, toBytes("a\nb\n")]);
  }
});

Deno.test("Lines.narrow: lines tested in batches are those that match one by one", () => {
  fc.assert(
    fc.property(patterns, lists, (pattern, texts) => {
      using lines = Lines.ofFile(toBytes(`${texts.join("\n")}\n`));
      lines.select({ from: 0, to: lines.count });
      lines.narrow("matches", [{ text: pattern, regex: compileRegex(pattern) }]);
      assert.deepEqual(lines.planDeletion(1).edits().map(({ text }) => text), matching(pattern, texts));
    }),
    { seed: 1, numRuns: 100 },
  );
});
