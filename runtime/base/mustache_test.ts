import assert from "node:assert/strict";
import { parseJson } from "./json_parser.ts";
import { renderMustache } from "./mustache.ts";

const DATA = parseJson(`{
  "s": "a<b>&\\"'", "n": 3, "r": 1.5, "t": true, "f": false, "z": null, "none": [], "empty": {},
  "o": {"b": "B", "a": {"x": "X"}}, "list": [{"k": "1"}, {"k": "2"}], "map": {"q": {"v": 1}, "p": {"v": 2}}
}`);

// Each result is 3.21's, but for the spelling of reals.
const RENDERINGS = [
  ["{{s}}|{{{s}}}|{{& s }}", `a&lt;b&gt;&amp;&quot;'|a<b>&"'|a<b>&"'`],
  ["{{n}} {{r}} {{t}} [{{z}}{{missing}}{{o.no.x}}] {{o.a.x}}", "3 1.5 true [] X"],
  ["{{$o}} {{%o.a}} {{$s}}", `{"a":{"x":"X"},"b":"B"} {\n  "x": "X"\n} a<b>&"'`],
  ["{{#list}}{{@}}={{k}}{{n}} {{/list}}", "0=13 1=23 "],
  ["{{#map}}{{@}}{{v}}{{/map}}|{{#map}}{{p.v}}{{/map}}", "q1p2|2"],
  ["{{#map}}{{#list}}{{@}}{{/list}};{{/map}}", "01;"],
  ["{{#o}}{{-top-.n}}{{/o}}", "3"],
  [
    "{{#none}}a{{/none}}{{^none}}b{{/none}}{{#empty}}c{{/empty}}{{^f}}d{{/f}}{{^missing}}e{{/missing}}",
    "bcde",
  ],
  ["a\n  {{#t}}  \nb\n{{/t}}\n {{! c }}\r\nd {{! e }}\n", "a\nb\nd \n"],
  ["{{=<% %>=}}\n<%n%>{{n}}<%={{ }}=%>{{n}}", "3{{n}}3"],
  ["{{#t}}x{{/other}}{{}}{{>partial}}", "x{{}}"],
];

Deno.test("renderMustache: gives 3.21's results", () => {
  for (const [template, expected] of RENDERINGS) assert.equal(renderMustache(template, DATA), expected);
});

Deno.test("renderMustache: names the line and the cause of a fault", () => {
  for (
    const [template, message] of [
      ["\n{{#t}}x", /line 2: section 't' is never closed/],
      ["x{{/t}}", /'t' closes no section/],
      ["a{{n", /could not find the end delimiter/],
      ["{{o}}", /'o' is a container/],
      ["{{@}}", /no key or index/],
      ["{{=a=}}", /expected two delimiters/],
      ["{{#t}}".repeat(1000), /nesting depth/],
    ]
  ) assert.throws(() => renderMustache(template, DATA), message);
});
