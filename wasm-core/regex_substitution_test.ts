import assert from "node:assert/strict";
import { matchesIn } from "../runtime/functions/splitting.ts";
import { compileRegex } from "./regex.ts";
import { substitute } from "./regex_substitution.ts";

Deno.test("substitute: fills in groups and the pieces around a match", () => {
  const parts = [
    "$",
    1,
    2,
    9,
    { piece: "lastGroup" },
    "[",
    { piece: "before" },
    "|",
    { piece: "after" },
    "]",
  ];
  assert.equal(substitute("xb\xffb", compileRegex("(b)(c)?"), parts, "first"), "x$bb[x|\xffb]\xffb");
});

Deno.test("substitute: a long text gives what matching one by one does", () => {
  const text = "k1=v k22= =w ".repeat(2000);
  assert.equal(
    substitute(text, compileRegex("(\\w+)=(\\w*)"), [2, ":", 1], "all"),
    text.replace(/(\w+)=(\w*)/g, "$2:$1"),
  );
});

Deno.test("substitute: a result over the limit is refused", () => {
  const parts = Array(5000).fill({ piece: "after" });
  assert.throws(
    () => substitute("a".repeat(1 << 20), compileRegex("a"), parts, "all"),
    /expanded text bytes/,
  );
});

Deno.test("substitute, matchesIn: a match that lies wholly behind the search does not stall it", () => {
  const regex = compileRegex("(?<=\\Ka)");
  assert.equal(substitute("abc", regex, ["-"], "all").endsWith("-bc"), true);
  assert.ok(matchesIn(regex, "abc").take(9).toArray().length < 9);
});
