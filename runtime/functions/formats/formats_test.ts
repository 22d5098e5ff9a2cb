import assert from "node:assert/strict";
import fc from "fast-check";
import { readWith } from "../../../tests/support/reading.ts";
import { Failure } from "../../base/errors.ts";
import { parseJson } from "../../base/json_parser.ts";
import { renderMustache } from "../../base/mustache.ts";
import { parseCsv } from "./csv.ts";
import { parseEnvFile } from "./env.ts";
import { parseYaml } from "./yaml.ts";

const r = String.raw;
const json = (text, reading) => parseJson(text, { reading });

/** A case is the text, the JSON of its value, and a pattern for each doubt. */
function assertRead(parse, cases, release) {
  for (const [text, expected, ...patterns] of cases) {
    const [value, ...doubts] = readWith(parse, text, release);
    assert.deepEqual([text, value, doubts.length], [text, expected, patterns.length]);
    patterns.forEach((pattern, i) => assert.match(doubts[i], pattern));
  }
}

Deno.test("JSON: numbers keep their spelling, escapes are decoded once, and losses are told", () => {
  assertRead(json, [
    ["[0.0004, 3.9, 1e400, 18446744073709551617]", "[0.0004,3.9,1e400,18446744073709551617]"],
    ['["\\u003c\\u00e9\\ud83d\\ude00\\u0007", "\\ud83d", "\\\\n"]', '["<é😀\\u0007","\\\\ud83d","\\\\n"]'],
    ['{"a": 1,\n"a": 2, "b": 1, "b": 1}', '{"a":2,"b":1}', /line 2: the key 'a' is repeated/],
    ["[1]\n[2]", "[1]", /line 2: the JSON has ended/],
  ]);
});

Deno.test("JSON: a named release rounds reals and decodes values twice", () => {
  const text = '{"k\\\\t": [0.00012, "\\\\t", "\\u003c"]}';
  assertRead(json, [[text, '{"k\\\\t":[0.0001,"\\t","\\\\u003c"]}']], "3.24");
  assertRead(json, [[text, '{"k\\\\t":[0.0001,"\\t","<"]}']], "3.27");
});

Deno.test("YAML: scalars, merges, documents and loose indentation", () => {
  assertRead(parseYaml, [
    [
      "[12e4, 1.10, 5 apples, 0o7, !!str 1, !!int '2', ! no, é]",
      '["12e4",1.10,"5 apples","0o7","1",2,"no","é"]',
    ],
    ["1.0: a\ron: b\r~: c", '{"1.0":"a","on":"b","~":"c"}'],
    [
      "- &a {x: 1, y: 1}\n- &b {y: 2, z: 2}\n- {x: 0, <<: [*a, *b], z: 3}",
      '[{"x":1,"y":1},{"y":2,"z":2},{"x":0,"y":1,"z":3}]',
    ],
    ["'<<': 1", '{"<<":1}'],
    ["a: 1\nb: 1\na: 2", '{"a":2,"b":1}', /line 3: the key 'a' is repeated/],
    ["a: !vault x", '{"a":"x"}', /the tag '!vault' is ignored/],
    ["%YAML 1.2\n---\na: 1\n...\n---\n# end\n", '{"a":1}'],
    ["---\na: 1\n---\nprose: [", '{"a":1}', /line 4: only the first/],
    ["a: |\n  [\n  x\nb: [\nit's, # ]\n']'\n]\nc:\n- 'p\nq'", r`{"a":"[\nx\n","b":["it's","]"],"c":["p q"]}`],
    ["# nothing", "null"],
  ]);
  assertRead(parseYaml, [["[5 apples, 0.5]", "[5,0.5000]"]], "3.21");
  for (
    const [text, message] of [["[a]: 1", /a key cannot be a list/], ["a: *b", /no anchor at line 1/], [
      "<<: 1",
      /takes a mapping/,
    ]]
  ) {
    assert.throws(() => readWith(parseYaml, text), message);
  }
});

Deno.test("YAML: aliases count in full against the limits", () => {
  const chain = (first, length, uses) =>
    Array.from({ length }, (_, i) => `- &n${i} ${i === 0 ? first : `[${Array(uses).fill(`*n${i - 1}`)}]`}`)
      .join("\n");
  assert.throws(() => readWith(parseYaml, chain("{}", 40, 2)), /limit on data items/);
  assert.throws(() => readWith(parseYaml, chain("x".repeat(100_000), 12, 2)), /limit on expanded text/);
  assert.throws(() => readWith(parseYaml, chain("[]", 300, 1)), /limit on nesting depth/);
  assert.throws(() => readWith(parseYaml, "[".repeat(100_000)), /limit on nesting depth/);
});

Deno.test("CSV: any line end, stray quotes and other separators", () => {
  assertRead(parseCsv, [
    ['a,1\rb,"2\r"\r\n\nc,3\n\n', r`[["a","1"],["b","2\r"],["c","3"]]`],
    ['a,"open\nb,2\nc,"3"\nd,4"\n', '[["b","2"],["c","3"]]', /line 1: .*stray quote/, /line 4/],
    ["name;price\ntea;1,5\n", '[["name;price"],["tea;1","5"]]', /separated by semicolons/],
    ["a\tb\n", r`[["a\tb"]]`, /separated by tabs/],
    ["a,x;y\nb,z;w\n", '[["a","x;y"],["b","z;w"]]'],
    ['sep=;\r\n"a;";1,5\r\n', '[["a;","1,5"]]'],
    ["a\n\nb\n", '[["a"],[""],["b"]]'],
  ]);
  assertRead(parseCsv, [["a,b\r\n\r\n", '[["a","b"],[""]]'], ['a\nb"\n', "[]", /nothing is read/]], "3.21");
});

Deno.test("env files: as a shell or an application reads them", () => {
  assertRead(parseEnvFile, [
    ["export A=1 # note\nB=x#y\nC= # none\nexport B", '{"A":"1","B":"x#y","C":""}'],
    [
      r`A='c:\new'` + "\n" + r`B=c:\new` + "\n" + r`C="\d\"\n"`,
      r`{"A":"c:\\new","B":"c:\\new","C":"\\d\"\n"}`,
    ],
    [
      r`A='it'\''s'` + '\nB="two\nlines"\nC=a\\\nb\nD=o\'clock',
      r`{"A":"it's","B":"two\nlines","C":"ab","D":"o'clock"}`,
    ],
    ['A="open\nB="x"\nC=""', r`{"A":"\"open","B":"x","C":""}`, /line 1: the value of 'A' does not end/],
    ['A="x" y', r`{"A":"\"x\" y"}`, /does not end at a closing quote/],
    ["A=1\nB: 2\nA=3", '{"A":"3"}', /line 2: the line is skipped/, /line 3: the key 'A'/],
  ]);
  assertRead(parseEnvFile, [["export A=1 # n\nB='\\t", '{"B":"t","export A":"1 # n"}']], "3.21");
});

Deno.test("mustache: sections on any value, unless a release is named", () => {
  const data = '{"rows": [[1, 2], [3]], "s": "x", "e": "", "z": null, "no": "false", "r": 0.125}';
  const render = (template, reading) => renderMustache(template, json(data, reading), reading);
  assertRead(render, [
    ["{{#rows}}{{#.}}{{.}},{{/.}};{{/rows}}{{rows.1.0}}", '"1,2,;3,;3"'],
    ["{{#s}}<{{.}}>{{/s}}{{^e}}e{{/e}}{{^z}}z{{/z}}{{.r}}", '"<x>ez0.125"'],
    ["{{#s}}\n{{>head}}{{/t}}", '""', /line 2: .*no partials/, /'t' is taken to close the section 's'/],
  ]);
  assert.throws(() => readWith(render, "{{#no}}x{{/no}}"), /give it true or false/);
  assertRead(render, [["{{#rows}}{{#.}}x{{/.}};{{/rows}}{{.r}}", '";;0.12"']], "3.21");
  assert.throws(() => readWith(render, "{{#s}}x{{/s}}", "3.21"), /section 's' isn't getting one/);
});

Deno.test("formats: noise is read, or refused with a message", () => {
  const piece = fc.constantFrom(
    ..."[]{},\"'\\\n\r #|>=a1",
    ": ",
    "- ",
    "? ",
    "&x ",
    "*x",
    "<<",
    "---",
    "\n  ",
    "!",
  );
  fc.assert(
    fc.property(fc.array(piece, { maxLength: 20 }), (pieces) => {
      for (const parse of [parseYaml, parseCsv, parseEnvFile]) {
        try {
          readWith(parse, pieces.join(""));
        } catch (error) {
          assert.ok(error instanceof Failure, error);
        }
      }
    }),
    { seed: 6, numRuns: 3000 },
  );
});

Deno.test("formats: each refuses more items than the limit", () => {
  const text = `[${"1,".repeat(5_000_000)}1]`;
  for (const parse of [json, parseYaml, parseCsv]) {
    assert.throws(() => readWith(parse, text), /limit on data items/);
  }
});
