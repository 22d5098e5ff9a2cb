import assert from "node:assert/strict";
import fc from "fast-check";
import { encodeText } from "../runtime/base/bytes.ts";
import { Failure } from "../runtime/base/errors.ts";
import { memoryBytes } from "./core.ts";
import { certainPrefix, compileRegex, escapeRegex, Regex, useRegexDialect, withFlags } from "./regex.ts";

const r = String.raw;
const unset = undefined;
const strategies = (pattern) =>
  ["automaton", "walk", "backtrack", "memoise"].map((name) => new Regex(pattern, name));

/** Pattern, text, then the groups of the first match, if there is one. */
const SEARCHES = [
  ["", "abc", ""],
  ["needle", "a haystack with a needl and a needle in it", "needle"],
  ["needle", "a haystack with only a needl in it"],
  ["a.c", "a\nc", "a\nc"],
  ["(?-s)a.c", "a\nc"],
  ["^b$", "a\nb\nc", "b"],
  ["(?-m)^b", "a\nb"],
  ["^$", "a\n"],
  [r`\Aa\Z`, "a\n", "a"],
  [r`a\z`, "a\n"],
  [r`\bcat\b.`, "concat cat!", "cat!"],
  ["[[:<:]]a.[[:>:]]", "bab abc ad", "ad"],
  ["(a)|(b)", "b", "b", unset, "b"],
  ["(a|ab)(c|bcd)(d*)", "abcd", "abcd", "a", "bcd", ""],
  ["(?:(a)|b)*", "ab", "ab", "a"],
  ["(a*)*", "aab", "aa", ""],
  ["(a|)+b", "aab", "aab", ""],
  ["a{2,3}", "aaaa", "aaa"],
  ["(ab){2,}?", "ababab", "abab", "ab"],
  ["a{,2}{x", "a{,2}{x", "a{,2}{x"],
  ["<.+?>", "<a><b>", "<a>"],
  ["(?U)a+(b+?)", "aabb", "aabb", "bb"],
  ["a++a", "aaa"],
  ["(?>a|ab)c", "abc"],
  [r`(\w+) \1`, "is it it", "it it", "it"],
  [r`(?i)(ab)\g{-1}`, "abAB", "abAB", "ab"],
  [r`(a)?\1b`, "b"],
  [r`^(a\1?){3}`, "aaaaaa", "aaaaaa", "aaa"],
  [r`(?<q>['"]).*?\k<q>(?P=q)`, `"a'b""`, `"a'b""`, `"`],
  [r`(?<=\$|EUR)\d+(?!\d|%)`, "$10% EUR25", "25"],
  ["(?<!a)b(?=(c))", "abc bc", "b", "c"],
  ["a(?i)b|c", "C", "C"],
  ["(?i:a)b", "AB Ab", "Ab"],
  ["(?x) a + # comment\n [ ] b", "aa b", "aa b"],
  ["a(?#note)+", "aa", "aa"],
  ["(?n)(a)(?<x>b)", "ab", "ab", "b"],
  ["[[:upper:][:digit:]]+[[:^alpha:]]", "aB1-", "B1-"],
  ["[]a-]+[^]]", "a]-b", "a]-b"],
  [r`[\w-.]+`, " a-b.c ", "a-b.c"],
  [r`\Q.*\E+[\Q]\E]`, "a.**]", ".**]"],
  [r`key=\K\w+`, "key=value", "value"],
  [r`\h+\R\N\v`, "a \t\r\nb\n", " \t\r\nb\n"],
  [r`\x41\101\o{101}\x{41}\cA\e\0\y`, "AAAA\x01\x1b\0y", "AAAA\x01\x1b\0y"],
  ["[\x80-\xff]+", "caf\xc3\xa9, then more than sixteen bytes", "\xc3\xa9"],
  [r`\p{Lu}\pL\P{L}`, "ab A\xe9!", "A\xe9!"],
  ["(<)?a(?(1)>|;)", "<a;", "a;", unset],
  ["(?(?!(x))y|.z)", "xz", "xz", "x"],
  [r`(?=.*b)(?!.*c)\w+`, "ac ab", "ab"],
  [r`(.)(?:(?!\1).)+\1`, "aab-ba", "ab-ba", "a"],
  [r`(?i)\b(\w+) \1\b`, "at cat Cat", "cat Cat", "cat"],
  [r`.*(?<=a)(?>b+)c`, "abbc bbc", "abbc"],
  [r`\b(\w)\w*-\1|\b-`, "abc-b cd-c", "-", unset],
  [r`\b(\w+)-\1`, "abc-bc cd-cd", "cd-cd", "cd"],
  [r`\b\W+`, "word, more", ", "],
  [r`ab+c`, "abb abbbc", "abbbc"],
  ["(?(?=a)ab|c)+", "abc", "abc"],
  [r`\((?:[^()]|(?R))*\)`, "((a(b))", "(a(b))"],
  [r`(?(DEFINE)(?<n>\d+))(?&n)\.(?1)`, "v10.2", "10.2", unset],
  ["(a(?(R1)b|(?1)))", "aab", "aab", "aab"],
  ["(?1)c(a|ab)", "abca"],
  [r`(?1)c(?(DEFINE)(a\Kb))`, "abc", "bc", unset],
  ["(?|(a)|(b))(c)", "bc", "bc", "b", "c"],
  ["a(*FAIL)|b", "ab", "b"],
  ["(?i)(?:er+or|x?(?:fa){1,2}tal)", "a long line with no erro, then FAFATAL and more after it", "FAFATAL"],
  [r`\w+(?= 99)`, "one two 9 three 99", "three"],
  [r`.*\b(\d+)x`, "1x and a long way on 22x a33x", "1x and a long way on 22x", "22"],
  [r`\d{1,3}\.\d`, "9 a.b 12345.6", "345.6"],
  ["'[^']*'(*SKIP)(*F)|o.", "'on' of", "of"],
  ["a+(*COMMIT)b", "aac aab"],
  ["(*COMMIT)b", "ab", "b"],
  ["(*NO_START_OPT)(*COMMIT)b", "ab"],
  ["a(*PRUNE)b|.c", "ac bc", "bc"],
  ["(?:a+?(*THEN)b|.)", "aab", "a"],
  ["a(*:m)a(*SKIP:m)x|.c", "aac", "ac"],
  ["(a(*ACCEPT)b)c", "ax", "a", "a"],
  ["(*CRLF)^b.$", "a\nbx\r\nby\r\n", "by"],
  [r`(*BSR_ANYCRLF)\R`, "\f\r\n", "\r\n"],
  ["(*NOTEMPTY)a?", "ba", "a"],
  ["(?J)(?:(?<n>a)|(?<n>b))\\k<n>", "bb", "bb", unset, "b"],
  ["(a)(?<=(?1))(?<=x?a)(?C'note')", "a", "a", "a"],
  ["(?(VERSION>=10.4)a|b)[[:>:]]?", "b a", "a"],
  [r`(?[ ([a-f] - [c]) ^ [f-g] & !\d ])+`, "cabgf", "abg"],
  [r`(*UTF)\w`, "a\xff"],
  ...[
    ["(*UTF8)^.{4}$", "café", "café"],
    ["(*UTF)(?i)σ+k", "Σςσ\u212a", "Σςσ\u212a"],
    ["(*UTF)(?ir)k", "\u212aK", "K"],
    [r`(*UTF)(?i)(é)\1`, "éÉ", "éÉ", "é"],
    [r`(*UTF)(*UCP)\b\w+`, "-жук", "жук"],
    [r`(*UTF)(*UCP)(?aW)\w+`, "жab", "ab"],
    [r`(*UTF)\p{greek}\p{sc:Old Italic}[^\P{Lu}]`, "aα𐌀Ж", "α𐌀Ж"],
    [
      r`(*UTF)\p{whitespace}\p{space}\p{patws}\p{nchar}\p{PCM}`,
      "\u3000\r\x85\ufdd0\u0600",
      "\u3000\r\x85\ufdd0\u0600",
    ],
    [r`(*UTF)\X`, "e\u0301x", "e\u0301"],
    [r`(*UTF)(?<=é)\N{U+20ac}`, "€é€", "€"],
    [r`(*UTF)(*sr:\S+)`, "payпал", "pay"],
  ].map((row) => row.map(encodeText)),
];

Deno.test("Regex.search: every strategy gives the same, right answers", () => {
  for (const [pattern, text, ...groups] of SEARCHES) {
    for (const regex of strategies(pattern)) {
      assert.deepEqual(regex.search(text)?.groups ?? [], groups, pattern);
    }
  }
});

Deno.test("Regex.matches: the first match must be the whole text, as in CFEngine", () => {
  const cases = [["ab|a", "ab", true], ["a|ab", "ab", false], [".*?", "abc", false], ["a$", "a\n", false]];
  cases.push(["b", "a\nb", false], [r`a\Kb`, "ab", false], ["", "", true], ["ab", "ab", true], [
    "ab",
    "abc",
    false,
  ]);
  cases.push([r`.*\.conf`, "a.conf.conf", true], [r`.*\.conf`, "a.conf~", false], [
    "u[0-9]*77:.*",
    "u177:x",
    true,
  ]);
  for (const [pattern, text, expected] of cases) {
    for (const regex of strategies(pattern)) assert.equal(regex.matches(text), expected, pattern);
  }
  assert.deepEqual(compileRegex("(a)(b)?").fullMatch("a"), { start: 0, end: 1, groups: ["a", "a", unset] });
});

Deno.test("useRegexDialect: decides where PCRE and PCRE2 differ", () => {
  const refused = "refused";
  // Pattern, text, and whether it matches in "pcre", "pcre2" and "both".
  const cases = [
    ["a{,2}", "aa", false, true, false],
    ["(a|ab)-(?1)c", "a-abc", false, true, false],
    [r`\y`, "y", true, refused, true],
    [".*(?<=ab?)c", "abc", refused, true, true],
    ["(?xx)[ a]", " ", true, false, true],
    [r`\p{Latin}`, "\xb7", false, true, false],
    [r`[\d\E-x]`, "-", true, refused, true],
    [r`(x\1?|xy)z`, "xyz", false, true, true],
    [r`(*UTF)(*UCP)\w`, encodeText("\u0301"), false, true, true],
    [encodeText("(*UTF)(?x)a\u2028"), "a", false, true, true],
    ...[
      "(?n)a",
      "(?^)a",
      "(*NUL)a",
      "(*COMMIT:x)a",
      "(?C'x')a",
      r`(*UTF)\N{U+61}`,
      r`\p{latin}`,
      r`\p{Alpha}`,
    ]
      .map((pattern) => [pattern, "a", refused, true, true]),
    [r`(*UTF)\p{Latin}\p{L&}\D`, "abc", true, true, true],
  ];
  const answer = (dialect, pattern, text) => {
    useRegexDialect(dialect);
    try {
      return compileRegex(pattern).matches(text);
    } catch {
      return refused;
    }
  };
  for (const [pattern, text, ...expected] of cases) {
    assert.deepEqual(
      ["pcre", "pcre2", "both"].map((dialect) => answer(dialect, pattern, text)),
      expected,
      pattern,
    );
  }
});

Deno.test("withFlags: settings stay in front, and verbs behind", () => {
  assert.equal(withFlags("(?i)", "(*UTF8)(*LIMIT_MATCH=9)(*F)a"), "(*UTF8)(*LIMIT_MATCH=9)(?i)(*F)a");
});

Deno.test("Regex: a pattern with more states than the table holds is still answered", () => {
  const text = Array.from({ length: 9000 }, (_, i) => (i * 7919).toString(2)).join("");
  for (const regex of strategies("1[01]{16}2")) {
    assert.equal(regex.search(`${text}1${"0".repeat(16)}2`).start, text.length);
  }
});

Deno.test("Regex: look-aheads that outgrow the table of states are still answered", () => {
  const text = Array.from({ length: 4000 }, (_, i) => (i * 7919).toString(2)).join("");
  for (const regex of strategies("(?:1(?![01]{15}2)|0)*2")) {
    assert.deepEqual(["0", "1"].map((bit) => regex.matches(`${text}${bit}${"0".repeat(15)}2`)), [
      true,
      false,
    ]);
  }
});

Deno.test("Regex.search: starts at an offset but sees the text before it", () => {
  assert.equal(compileRegex("(?<=a)b").search("abab", 1).start, 1);
  assert.equal(compileRegex("^a").search("aa\na", 1).start, 3);
  assert.equal(compileRegex(r`\Gb`).search("abab", 2), undefined);
  assert.equal(compileRegex("").search("a", 1).start, 1);
  assert.equal(compileRegex("").search("a", 2), undefined);
});

Deno.test("Regex.groupNames: lists names in the order of their groups", () => {
  const { groupNames } = compileRegex("(?&c)(?<a>.)(.)(?'b'.)(?P<c>.)");
  assert.deepEqual([...groupNames], [["a", 1], ["b", 3], ["c", 4]]);
});

Deno.test("compileRegex: a bad pattern fails with the cause and the offset", () => {
  assert.throws(() => compileRegex("(a"), {
    message: "Regular expression error: missing ) in expression '(a' (offset: 2)",
  });
  const cases = [
    ["a)", /unmatched/],
    ["*a", /nothing to repeat/],
    ["a**", /nothing to repeat/],
    ["[a", /missing \]/],
    ["[z-a]", /out of order/],
    ["[[:foo:]]", /unknown POSIX/],
    ["[:alpha:]", /needs brackets/],
    [r`(a)\2`, /does not exist/],
    ["(?<=a+)", /fixed length/],
    ["(?<a>)(?<a>)", /same name/],
    ["a(*UTF8)", /not at the start/],
    ["(*UTF)\xff", /not UTF-8/],
    [r`\p{Elvish}`, /unknown/],
    ["a\\", /end of the pattern/],
    ["a{65536}", /limit of 65535/],
    ["(".repeat(100_000), /limit of 250/],
    ["(?:(?:(?:){999}){999}){999}", /limit of 200000/],
    ["a".repeat(2 << 20), /limit of 1 MiB/],
  ];
  for (const [pattern, cause] of cases) assert.throws(() => compileRegex(pattern), cause);
});

Deno.test("Regex: patterns that backtrack exponentially are answered", () => {
  const many = "a".repeat(5000);
  const kin = [
    "(a+)+b",
    "(a*)*b",
    "(a|aa)+b",
    "(a|a?)+b",
    "(?:a{1,9}){1,99}b",
    "((a+?)+?)+b",
    "a*a*a*a*a*a*b",
  ];
  for (const pattern of [...kin, "(?=(a+)+b)a", "(?>(a+)+b)", r`(a+)+b\1?`]) {
    const regex = compileRegex(pattern);
    assert.equal(regex.test(many), false, pattern);
    assert.equal(regex.matches(`${many}!b`), false, pattern);
    assert.equal(regex.search(`${many}!ab`).start > 5000, true, pattern);
  }
});

Deno.test("Regex: what cannot be answered fails, naming the limit, and spoils nothing", () => {
  assert.throws(() => compileRegex(r`(a+)+\1b`).test(`${"a".repeat(99)}!b`), /work limit of 100 million/);
  assert.throws(() => compileRegex("(*LIMIT_MATCH=2)(a|b)*c").test(`${"ab".repeat(99)}c`), /sets itself/);
  assert.throws(() => compileRegex("(a|(?1)b)").test("c"), /recursion/);
  assert.equal(compileRegex(r`(a+)+\1b`).test("aab"), true);
});

Deno.test("Regex: a search that the memo cannot help is still finished by the short cuts", () => {
  assert.equal(
    compileRegex("(?=.*[yz])a(?!a)").search(`${"a".repeat(9000)}1z${"b".repeat(9000)}`).start,
    8999,
  );
});

Deno.test("Regex: a text that needs more backtracking memory than the limit fails, naming it", () => {
  assert.throws(() => compileRegex("((((a))))*").search("a".repeat(3 << 20)), /memory limit of 256 MiB/);
});

Deno.test("Regex: long texts and deep nesting need no call stack", () => {
  assert.equal(compileRegex("(?:a|b)*c").matches(`${"ab".repeat(500_000)}c`), true);
  assert.equal(compileRegex("(<(?1)?>)").matches("<".repeat(50_000) + ">".repeat(50_000)), true);
  assert.equal(compileRegex("(".repeat(250) + "a" + ")+".repeat(250)).matches("aa"), true);
  assert.equal(compileRegex(r`\s+$`).test(`${" ".repeat(200_000)}x`), false);
});

Deno.test("compileRegex: the cache is bounded, and an evicted expression still works", () => {
  const held = compileRegex("(held)+");
  const churn = (round) => {
    for (let i = 0; i < 20_000; i++) compileRegex(`(${round}|b)+${i}`);
  };
  churn(0);
  const size = memoryBytes().length;
  churn(1);
  assert.equal(memoryBytes().length, size);
  assert.notEqual(compileRegex("(held)+"), held);
  assert.equal(held.matches("heldheld"), true);
});

Deno.test("escapeRegex: the result matches the text", () => {
  const unit = fc.integer({ min: 0, max: 255 }).map((byte) => String.fromCharCode(byte));
  const matchesItself = (text) => compileRegex(escapeRegex(text)).matches(text);
  fc.assert(fc.property(fc.string({ unit, size: "medium" }), matchesItself), { seed: 1, numRuns: 300 });
});

Deno.test("compileRegex: any text compiles or fails cleanly, and the strategies agree on it", () => {
  const pieces = [..."ab()()[]{}|*+?\\^$.-,:<>=!'#&012PRQEKgkpxic \xff\0", "(?", "(?(", "(?<a>", "[:", ":]"];
  const outcome = (pattern, strategy) => {
    try {
      return new Regex(pattern, strategy).search("ab1 aab\n(b)");
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      return "failure";
    }
  };
  for (
    const pattern of fc.sample(fc.string({ unit: fc.constantFrom(...pieces) }), { seed: 2, numRuns: 10_000 })
  ) {
    assert.deepEqual(outcome(pattern, "automaton"), outcome(pattern, "memoise"), pattern);
  }
});

Deno.test("certainPrefix: every whole match starts with it", () => {
  assert.equal(certainPrefix("default:def\\.control_.*"), "default:de");
  const cases = [["ab*", "a"], ["ab?c", "ac"], ["ab{0}c", "ac"], ["abc|x", "x"], ["ab\\E*", "a"], [
    "(?i)ab",
    "AB",
  ]];
  for (const [pattern, text] of cases) {
    assert.ok(compileRegex(pattern).matches(text), pattern);
    assert.ok(text.startsWith(certainPrefix(pattern)), pattern);
  }
});
