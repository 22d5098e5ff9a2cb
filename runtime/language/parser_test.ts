import assert from "node:assert/strict";
import fc from "fast-check";
import { formatDiagnostic } from "./diagnostics.ts";
import { parsePolicy } from "./parser.ts";
import { expressionText } from "./syntax_tree.ts";

function parse(text) {
  const diagnostics = [];
  const file = parsePolicy({ path: "p.cf", absolutePath: "/p.cf", text }, diagnostics);
  return {
    ...file,
    diagnostics,
    promises: file.bundles.flatMap((b) => b.sections.flatMap((s) => s.promises)),
  };
}

const promisers = (text) => parse(text).promises.map(({ promiser }) => promiser.text);

Deno.test("parsePolicy: guards last until the next guard or promise type", () => {
  const { promises, diagnostics } = parse(
    `bundle agent a { reports: "1"; x.!ns:y:: "2"; "3"; "$(v)":: "4"; vars: "5"; }`,
  );
  assert.deepEqual(diagnostics, []);
  assert.deepEqual(promises.map(({ guard }) => guard?.text), [
    undefined,
    "x.!ns:y",
    "x.!ns:y",
    "$(v)",
    undefined,
  ]);
});

Deno.test("parsePolicy: quotes and the backslash are the only escapes, in any kind of string", () => {
  const text = String.raw`bundle agent a { reports: "a\"b\\c\n"; 'a\'b\"'; ${"`a\\\\`"}; "a\
b"; }`;
  assert.deepEqual(promisers(text), ['a"b\\c\\n', "a'b\"", "a\\", "ab"]);
});

Deno.test("parsePolicy: takes the manual's extra commas, and calls inside lists", () => {
  const { promises, diagnostics } = parse(
    `bundle agent a() { vars: "x" -> "me", slist => { f(1, $(y),), @(z), }; }`,
  );
  assert.deepEqual(diagnostics, []);
  assert.equal(expressionText(promises[0].assignments[0].value), '{f("1","$(y)"),"@(z)"}');
});

Deno.test("parsePolicy: a file control body changes the namespace of what follows", () => {
  const { bundles } = parse(`bundle agent a {} body file control { namespace => "n"; } bundle agent b {}`);
  assert.deepEqual(bundles.map(({ namespace }) => namespace), ["default", "n"]);
});

Deno.test("parsePolicy: macros hide text, even text that is not policy", () => {
  const text = `bundle agent a { reports:
@if minimum_version(3.22)
  ?? not policy "
@else
  "old";
@endif
@if between_versions(3.7, 3.21)
  "between";
@endif
@if feature(yaml)
  "yaml";
@endif
@if before_version(3.21.0)
  "before";
@endif
}`;
  assert.deepEqual(promisers(text), ["old", "between", "yaml"]);
  assert.match(parse("@if feature(xml)\n").diagnostics[0].message, /no @endif/);
  assert.match(parse("@endif\n").diagnostics[0].message, /no matching @if/);
});

Deno.test("parsePolicy: goes on after an error, and shows each with its line", () => {
  const { diagnostics, promises } = parse(
    `bundle agent a {\n vars:\n  "x" string "1";\n  "y" string => "2";\nbundel agent b { }\n`,
  );
  assert.deepEqual(promises.map(({ promiser }) => promiser.text), ["y"]);
  assert.equal(diagnostics.length, 2);
  assert.equal(
    formatDiagnostic(diagnostics[0]),
    `p.cf:3:14: error: syntax error: expected '=>', found a string [syntax]\n  3 |   "x" string "1";\n    |              ^\n`,
  );
});

Deno.test("parsePolicy: deep nesting meets a named limit", () => {
  const { diagnostics } = parse(`bundle agent a { vars: "x" string => ${"f(".repeat(50_000)}; }`);
  assert.match(diagnostics[0].message, /limit on nesting depth/);
});

Deno.test("parsePolicy: any mix of tokens gives a tree or printable errors", () => {
  const token = fc.constantFrom(
    ...'bundle body agent control a vars: any:: ns:a:: => -> , ; { } ( ) $(x) @(x) " \' ` "s" \\ # \n \0 \xff :'
      .split(" "),
    " ",
    "\n@if minimum_version(4)\n",
    "\n@else\n",
    "\n@endif\n",
    "bundle agent a { vars: ",
  );
  fc.assert(
    fc.property(fc.array(token, { maxLength: 40 }), (tokens) => {
      for (const diagnostic of parse(tokens.join("")).diagnostics) {
        assert.match(formatDiagnostic(diagnostic), /^p\.cf:\d+:\d+: error: /);
      }
    }),
    { seed: 1, numRuns: 3000 },
  );
});
