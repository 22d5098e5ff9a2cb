/** Compares every strategy with pcre2test on random patterns. REGEX_SEED and REGEX_RUNS widen the search. */
import assert from "node:assert/strict";
import fc from "fast-check";
import { encodeText, fromBytes, toBytes } from "../runtime/base/bytes.ts";
import { countLines } from "./line_counter.ts";
import { Regex, useRegexDialect } from "./regex.ts";

const r = String.raw;
const seed = Number(Deno.env.get("REGEX_SEED") ?? 1);
const numRuns = Number(Deno.env.get("REGEX_RUNS") ?? 1000);

function hasPcre2test() {
  try {
    return new Deno.Command("pcre2test", { args: ["-version"] }).outputSync().success;
  } catch {
    console.log("skipped: pcre2test (Debian's pcre2-utils) is not installed");
    return false;
  }
}

const joined = (...parts) =>
  fc.tuple(...parts.map((part) => typeof part === "string" ? fc.constant(part) : part)).map((all) =>
    all.join("")
  );
const oneOf = (words) => fc.constantFrom(...words.split(" "));

const atom = fc.oneof(
  { weight: 6, arbitrary: oneOf("a a a b b c ab . [ab]") },
  {
    weight: 2,
    arbitrary: oneOf(
      r`A \n [^a] [a-c1] \w \W \d \s \S \h \N \R \xe9 [[:alpha:]] [[:^lower:]] \pL \Qa.\E \X \p{Greek} [^\xe9\W] \xc9`,
    ),
  },
  oneOf(r`\1 \2 \g{-1} \k<n>`),
  // PCRE2 10.42 does not go back into the alternatives of (?R).
  oneOf("(?1) (?2) (?>a(?R))"),
);
const anchor = fc.oneof(
  {
    weight: 4,
    arbitrary: oneOf(r`^ $ \b \B \A \Z \z \G (?i) (?-s) (?-m) (?U) (?<=a) (?<!b) (?<=ab|(c)) (?<!^a|\n)`),
  },
  oneOf("(*COMMIT) (*PRUNE) (*SKIP) (*THEN) (*ACCEPT) (*F) (*:m) (*SKIP:m) (?C1)"),
);
const setting = fc.oneof(
  { weight: 3, arbitrary: fc.constant("") },
  oneOf("(*UTF) (*UTF)(*UCP) (*UTF)(?i) (*UCP) (*CR) (*CRLF) (*ANYCRLF) (*ANY) (*BSR_ANYCRLF) (*NOTEMPTY)"),
);
const quantifier = fc.oneof(
  fc.constant(""),
  joined(oneOf("* + ? * + {2} {0,2} {1,3} {2,}"), oneOf("   ? +")),
);

function patterns(depth) {
  const plain = fc.oneof({ weight: 5, arbitrary: joined(atom, quantifier) }, anchor);
  const inner = depth > 0 ? patterns(depth - 1) : undefined;
  const item = inner === undefined ? plain : fc.oneof(
    { weight: 5, arbitrary: plain },
    { weight: 3, arbitrary: joined(oneOf("( ( ( (?: (?: (?> (?i: (?| (?<n>"), inner, ")", quantifier) },
    joined(oneOf("(?= (?! (?(1) (?(R) (?(?=a) (?(?!b) (?(?<=a) (*napla: (*nla:"), inner, ")"),
  );
  const sequence = fc.array(item, { maxLength: 3 }).map((items) => items.join(""));
  return fc.oneof(sequence, sequence, joined(sequence, "|", sequence));
}

const texts = fc.array(
  fc.string({
    unit: fc.constantFrom(..."aaaabbbcA1 \n\r", "\xc3\xa9", "\xce\xb1", "a".repeat(17)),
    maxLength: 7,
  }),
  { minLength: 6, maxLength: 6 },
);

const hex = (text, prefix) =>
  [...toBytes(text)].map((byte) => prefix + byte.toString(16).padStart(2, "0")).join("");
const unescaped = (text) =>
  text.replace(
    /\\x(?:\{(\w+)\}|(..))/g,
    (_, character, byte) =>
      byte
        ? String.fromCharCode(parseInt(byte, 16))
        : encodeText(String.fromCodePoint(parseInt(character, 16))),
  );

/** What pcre2test prints for each case. Its own short cuts are off: some of them change answers. */
function askPcre(cases) {
  const modifiers =
    "hex,multiline,dotall,aftertext,allcaptures,no_start_optimize,no_auto_possess,no_dotstar_anchor";
  const script = cases.map(([pattern, subjects]) =>
    `/${hex(pattern, "")}/${modifiers}\n${
      subjects.map((text) => `${hex(text, "\\x")}\\=callout_none\n`).join("")
    }\n`
  );
  const path = Deno.makeTempFileSync();
  try {
    Deno.writeTextFileSync(path, script.join(""));
    return fromBytes(new Deno.Command("pcre2test", { args: ["-q", path] }).outputSync().stdout).split("\n\n");
  } finally {
    Deno.removeSync(path);
  }
}

function readMatch(answer, text) {
  if (answer.startsWith("No match")) return undefined;
  const groups = [...answer.matchAll(/^ ?\d+: (.*)/gm)].map(([, group]) =>
    group === "<unset>" ? undefined : unescaped(group)
  );
  const end = text.length - unescaped(answer.match(/^ 0\+ (.*)/m)[1]).length;
  return { start: end - groups[0].length, end, groups };
}

function compareLineCounts(pattern, lines) {
  const stream = [toBytes(`\n${lines.join("\n")}\n`), []];
  const read = (buffer) => (buffer.set(stream[0]), stream.shift().length);
  const general = new Regex(pattern, "backtrack");
  const expected = ["", ...lines].filter((line) => general.matches(line));
  const { count, first } = countLines(new Regex(pattern, "automaton"), read);
  assert.deepEqual([count, first], [expected.length, expected[0]], pattern);
}

function compare(pattern, subjects, output) {
  const [compilation, ...answers] = output.split(/^.*\\=callout_none(?:\n|$)/m);
  if (compilation.includes("Failed")) {
    assert.throws(() => new Regex(pattern), /Regular expression error/, pattern);
    return 0;
  }
  // Each engine has its own way to give up on runaway patterns.
  if (output.includes("Failed")) return 0;
  // PCRE2 10.42 lets some captures made inside a call leak out of it.
  const comparable = (match) => /\(\?[R12]\)/.test(pattern) ? match && [match.start, match.end] : match;
  for (const strategy of ["automaton", "walk", "backtrack", "memoise"]) {
    const regex = new Regex(pattern, strategy);
    subjects.forEach((text, i) => {
      const expected = readMatch(answers[i], text);
      const place = `${strategy}: ${pattern} on ${JSON.stringify(text)}`;
      assert.deepEqual(comparable(regex.search(text)), comparable(expected), place);
      const whole = expected?.start === 0 && expected.end === text.length ? expected : undefined;
      assert.equal(regex.matches(text), whole !== undefined, place);
      assert.deepEqual(comparable(regex.fullMatch(text)), comparable(whole), place);
      assert.equal(regex.test(text), expected !== undefined, place);
    });
  }
  if (!/\(\?[R12]\)/.test(pattern)) {
    compareLineCounts(pattern, subjects.join("\n").repeat(5).replace(/\r+$/, "").split(/\r*\n/));
  }
  return 1;
}

/** Dense in what the automaton follows beside its threads: look-aheads, possessive runs and a remembered group. */
function intricatePatterns() {
  const run = joined(oneOf(r`a b . . [ab] \w \1 (?i:\1)`), oneOf("   * * + ? *? ++ *+ {2}"));
  const runs = fc.array(fc.oneof(run, run, oneOf(r`\b $ |`)), { maxLength: 3 }).map((all) => all.join(""));
  const look = joined(oneOf("(?= (?! (?!"), runs, ")");
  const item = fc.oneof(
    run,
    look,
    joined(oneOf("(?: (?: (?>"), fc.oneof(look, runs), run, oneOf(") )* )+? )?")),
  );
  const items = fc.array(item, { maxLength: 3 }).map((all) => all.join(""));
  return joined(
    items,
    "(",
    fc.oneof(oneOf(". [ab] a|b"), items),
    oneOf(") ) )? )+"),
    items,
    oneOf(" .* |.*"),
  );
}

function compareAll(patterns, texts) {
  useRegexDialect("pcre2");
  const cases = fc.sample(fc.tuple(patterns, texts), { seed, numRuns })
    .map((
      [pattern, subjects],
    ) => [/\(\*(COMMIT|PRUNE|SKIP|THEN)/.test(pattern) ? `(*NO_START_OPT)${pattern}` : pattern, subjects]);
  const outputs = askPcre(cases);
  const compared = cases.reduce(
    (sum, [pattern, subjects], i) => sum + compare(pattern, subjects, outputs[i]),
    0,
  );
  assert.ok(compared > numRuns / 2, `only ${compared} patterns were valid`);
}

const ignore = !hasPcre2test();

Deno.test("Regex: agrees with pcre2test on random patterns", { ignore }, () => {
  const pattern = fc.oneof(patterns(2), joined("(", patterns(1), ")", oneOf(r` * \K`), patterns(1)));
  compareAll(joined(setting, pattern), texts);
});

Deno.test(
  "Regex: agrees with pcre2test on look-aheads, possessive runs and back-references",
  { ignore },
  () => {
    const text = fc.string({ unit: fc.constantFrom(..."aaabbbA \n"), maxLength: 7 });
    compareAll(intricatePatterns(), fc.array(text, { minLength: 8, maxLength: 8 }));
  },
);
