import assert from "node:assert/strict";
import { assertCalls } from "../../tests/support/calls.ts";
import { reportsOf, Scratch } from "../../tests/support/scratch.ts";
import { inTableOrder, variableKey } from "../evaluator/table_order.ts";

const vars = `
  "text" string => "scalar"; "list" slist => { "a", "b" }; "empty" slist => { };
  "array[x]" string => "1"; "array[y]" slist => { "p", "q" }; "array[z][w]" string => "3"; "array[z]" string => "hidden";
  "data" data => '{"a": 1.23456, "b": [1, null], "c": {"k": "v"}, "d": null}';`;

Deno.test("collecting functions: take lists, arrays, containers and inline JSON", () => {
  using scratch = new Scratch();
  assertCalls(scratch, [
    ["mergedata(array)", '{"x":"1","y":["p","q"],"z":{"w":"3"}}'],
    ['mergedata("[text, data[c]]", @(list))', '["scalar",{"k":"v"},"a","b"]'],
    ["mergedata(text)", undefined],
    ["length(missing)", undefined],
    ["getindices(list)", []],
    ['getindices("array[z]")', ["w"]],
    ['mergedata("[default:main.text]")', undefined],
    ['getindices("data[b]")', ["0", "1"]],
    ["sort(getvalues(array))", ["1", "3", "p", "q"]],
    ['regarray("array[z]", "3")', true],
    ['bundlesmatching("nothing")', []],
    ["getvalues(text)", ["scalar"]],
    ['join(",", data)', "1.23456"],
    ['grep(".*", data)', ["1.23456"]],
    ['nth(data, "d")', "null"],
    ['every(".*", empty)', false],
    ["mean(empty)", undefined],
    ['bundlestate("default:main")', undefined],
    ['type("data[a]", "true")', "data real"],
  ], { vars });
});

Deno.test("maparray and maplist: reach two levels, and evaluate calls for each item", () => {
  using scratch = new Scratch();
  assertCalls(scratch, [
    ['maparray("$(this.k)", data)', ["a", "b", "c", "d"]],
    [`maparray("$(this.k)/$(this.k[1])=$(this.v)", '{"c": {"k": "v"}}')`, ["c/k=v"]],
    ['maplist(string_upcase("$(this)$(text)"), list)', ["ASCALAR", "BSCALAR"]],
    [`mapdata("json", '["$(this.v)"]', '["a\\\\"b"]')`, '[["a\\"b"]]'],
    [`mapdata("json", "$(this.v)", '[1, "{"]')`, "[1]"],
    ['mapdata("json_pipe", "/bin/false", list)', undefined],
  ], { vars });
});

Deno.test("sort: puts malformed items first, and equal ones last first", () => {
  using scratch = new Scratch();
  assertCalls(scratch, [
    [`sort('["b", "1", "01", "-1"]', "int")`, ["b", "-1", "01", "1"]],
    [`sort('["::1", "10.0.0.1:80", "FE80::1", "1.2.3.4"]', "ip")`, [
      "FE80::1",
      "1.2.3.4",
      "10.0.0.1:80",
      "::1",
    ]],
    [`sort('["1:14:BF:F7:23:1D", "0014bff7231a", "x"]', "mac")`, ["x", "0014bff7231a", "1:14:BF:F7:23:1D"]],
  ]);
});

Deno.test("inTableOrder: gives the orders that 3.21 shows among 110 and 1,610 variables", () => {
  const keys = Array.from({ length: 12 }, (_, i) => i);
  const order = (population) =>
    inTableOrder(keys, population, (i) => variableKey("default", "t", "m", [`k${i}`]));
  assert.deepEqual(order(110), [8, 11, 2, 0, 6, 7, 5, 3, 10, 1, 9, 4]);
  assert.deepEqual(order(1610), [7, 3, 10, 8, 11, 0, 9, 4, 1, 2, 5, 6]);
});

Deno.test("queries: find bundles, variables and classes by tag, and the callers of a bundle", () => {
  const reports = reportsOf(`
    bundle agent main { methods: "outer" usebundle => inner; }
    bundle agent inner {
      meta: "tags" slist => { "autorun" };
      classes: "marked" expression => "any", meta => { "team=ops" }; "later" expression => "any", meta => { "team=qa" };
      vars:
        "tagged" string => "x", meta => { "team=dev" };
        "callers" data => callstack_callers();
        "found" slist => {
          bundlesmatching(".*", "auto.*"), bundlesmatching(".*", "autorun", "other"), variablesmatching(".*", "team=.*"), classesmatching(".*", "team=.*"),
          getvariablemetatags("tagged", "team"), callstack_promisers(),
        };
      reports: marked:: "$(with) $(callers[4][bundle][name])" with => join(" ", found);
    }`);
  assert.deepEqual(reports, ["default:inner default:inner.tagged later marked dev outer inner"]);
});

Deno.test("iterating over the keys of a container passes over nulls", () => {
  const reports = reportsOf(`bundle agent main {
    vars: "data" data => '{"a": 1, "b": null, "c": 3}'; "keys" slist => getindices(data);
    reports: "$(keys)=$(data[$(keys)])";
  }`);
  assert.deepEqual(reports, ["a=1", "c=3"]);
});

Deno.test("maplist, maparray, expandrange: refuse to make more bytes than a list may hold", () => {
  using scratch = new Scratch();
  const vars = `"wide" string => format("%1000000s", "x"); "many" slist => expandrange("[1-300]", 1);`;
  const calls = [
    'maplist("$(wide)$(this)", many)',
    'maparray("$(wide)$(this.v)", many)',
    'expandrange("$(wide)[1-300]", 1)',
  ];
  for (const call of calls) {
    assert.match(assertCalls(scratch, [[call, undefined]], { vars }).output, /the limit on list bytes/, call);
  }
});
