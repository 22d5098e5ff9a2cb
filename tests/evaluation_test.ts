import assert from "node:assert/strict";
import { program as agent } from "../runtime/cli/cf-agent.ts";
import { reportsOf, Scratch } from "./support/scratch.ts";

const CLASSES =
  `body classes as(p) { promise_kept => { "$(p)_kept" }; promise_repaired => { "$(p)_repaired" };
  repair_failed => { "$(p)_failed" }; }`;

/** Each policy with the reports that CFEngine 3.21 gives for it. */
const CASES = {
  "inline JSON in an argument waits quietly for the variable that it names": [
    `bundle agent main { vars: "d" data => mergedata('{"a": late}'); "late" string => "L", if => "c";
     classes: "c"; reports: "$(d[a])"; }`,
    ["L"],
  ],
  "references in a function's result are filled in once when it is stored, but not those in data": [
    `bundle agent main { vars: "x" string => "X"; "s" string => concat("$", "(x) $", "(const.dollar)(x)");
       "l" slist => { "$(const.dollar)(x)" }; "d" data => mapdata("none", "$(this.v)(x)", '["$"]');
     reports: "$(s)"; "$(l)"; "$(d[0])!"; }`,
    ["X", "X $(x)", "$(x)!"],
  ],
  "a variable that is set only once gets the arguments of the first call": [
    `bundle agent main { methods: "1" usebundle => b(1); "2" usebundle => b(2); }
     bundle agent b(p) { vars: "c" string => "$(p)", policy => "constant";
       "l" slist => { "$(p)" }, unless => isvariable("l"); reports: "$(p) $(c) $(l)"; }`,
    ["1 1 1", "2 1 1"],
  ],
  "a guard in a body sees the classes of the body's namespace, and none of the calling bundle": [
    `bundle agent main { classes: "local"; reports: "r" classes => n:pick; "$(with)" with => join("", classesmatching("picked_.*")); }
     body file control { namespace => "n"; } bundle common c { classes: "shared"; }
     body classes pick { shared:: promise_kept => { "picked_shared" }; local:: promise_kept => { "picked_local" }; }`,
    ["r", "picked_shared"],
  ],
  "promises that differ in their condition are each kept, and those that differ in their guard once": [
    `bundle agent main { reports: "c" if => "any"; "c" if => "cfengine"; "c" if => "any"; any:: "g"; cfengine:: "g"; }`,
    ["c", "c", "g"],
  ],
  "isvariable has no answer while the name is unresolved": [
    `bundle agent main { classes: "absent" not => isvariable("$(late)"); reports: "absent" if => "absent"; "end"; }`,
    ["end"],
  ],
  "a bundle that is named without its arguments gets its defaults": [
    `body common control { bundlesequence => { "first", "main" }; } bundle agent main { methods: "second"; }
     bundle agent first(p) { defaults: "p" string => "1"; reports: "$(p)"; }
     bundle agent second(p) { defaults: "p" string => "2"; reports: "$(p)"; }`,
    ["1", "2"],
  ],
  "built-in scopes answer to any namespace": [`bundle agent main { reports: "$(other:const.dirsep)"; }`, [
    "/",
  ]],
  "lists multiply, the last turning fastest, and an empty one leaves nothing": [
    `bundle agent main { vars: "a" slist => { "1", "2" }; "b" slist => { "x", "y" }; "e" slist => { };
     reports: "$(a)$(b)$(a)"; "$(a)$(e)"; }`,
    ["1x1", "1y1", "2x2", "2y2"],
  ],
  "an inner list picks the outer one": [
    `bundle agent main { vars: "k" slist => { "p", "q" }; "v[p]" slist => { "1", "2" }; "v[q]" string => "3";
     reports: "$(k)=$(v[$(k)])"; }`,
    ["p=1", "p=2", "q=3"],
  ],
  "a computed name that no variable has leaves that iteration out, and a template is not iterated": [
    `bundle agent main { vars: "k" slist => { "p", "q" }; "v[p]" string => "1"; "m" slist => maplist("$(v[$(this)])", '["p"]');
     reports: "$(k)=$(v[$(k)])"; "$(v[$(none)])"; "m=$(m)"; }`,
    ["p=1", "m=1"],
  ],
  "containers are indexed, and iterate over their primitives": [
    `bundle agent main { vars: "d" data => '{"l": [1, 2.5, null, {}], "o": {"k": true}}'; reports: "$(d[l]) $(d[o][k])"; }`,
    ["1 true", "2.5 true"],
  ],
  "a later pass resolves what an earlier could not, and a report waits for it": [
    `bundle agent main { vars: "a" string => "<$(b)>"; late:: "b" string => "B";
     reports: "$(a)"; "first" classes => as("r"); "$(never)"; classes: "late" expression => "r_kept"; } ${CLASSES}`,
    ["first", "<B>", "$(never)"],
  ],
  "numbers are normalised, but not inside lists": [
    `bundle agent main { vars: "i" int => "2K"; "r" real => "1.5"; "l" ilist => { "1k" }; reports: "$(i) $(r) $(l)"; }`,
    ["2048 1.500000 1k"],
  ],
  "a called bundle keeps its variables from the last call, but not its arrays or parameters": [
    `bundle agent main { methods: "1" usebundle => b("x"); "2" usebundle => b("y"); reports: "$(b.seen[y]) $(b.seen[x]) $(b.p) $(b.was_x)"; }
     bundle agent b(p) { vars: "seen[$(p)]" string => "yes"; "was_$(p)" string => "too"; }`,
    ["yes $(b.seen[x]) $(b.p) too"],
  ],
  "bundle classes stay in their bundle unless inherited": [
    `bundle agent main { classes: "mine"; methods: "1" usebundle => b("plain"); "2" usebundle => b("heir"), inherit => "true"; }
     bundle agent b(p) { reports: mine:: "$(p) sees it"; }`,
    ["heir sees it"],
  ],
  "a namespace sees hard classes, and the default namespace's only by their full name": [
    `bundle common g { classes: "soft"; vars: "v" string => "V"; } bundle agent main { methods: "n:b"; reports: n:own:: "own"; }
     body file control { namespace => "n"; }
     bundle agent b { classes: "own" scope => "namespace"; reports: any:: "$(default:g.v)"; soft:: "no"; default:soft:: "full"; }`,
    ["V", "full", "own"],
  ],
  "bundles take lists and containers, and return values": [
    `bundle agent main { vars: "l" slist => { "a", "b" }; "d" data => '{"k": "v"}';
       methods: "m" usebundle => b(@(l), @(d)), useresult => "got"; reports: "$(got[out])"; }
     bundle agent b(l, d) { reports: "$(l)"; "$(d[k])!" bundle_return_value_index => "out"; }`,
    ["a", "b", "v!"],
  ],
  "a body inherits, with arguments, and its guards choose": [
    `bundle agent main { vars: "l" slist => { "a", "b" }; reports: "r$(l)" classes => child(canonify("$(l)-"));
       a_1_kept.b_1_kept.!wrong:: "ok"; }
     body classes child(x) { inherit_from => as("$(x)1"); nothing:: promise_kept => { "wrong" }; } ${CLASSES}`,
    ["ra", "rb", "ok"],
  ],
  "a default body serves promises that name none": [
    `bundle agent main { reports: "one"; done:: "two"; }
     body file control { namespace => "bodydefault"; } body classes reports_classes { promise_kept => { "done" }; }`,
    ["one", "two"],
  ],
  "defaults fill in what is missing or matches": [
    `bundle agent main { methods: "m" usebundle => b("", "set"); }
     bundle agent b(x, y) { defaults: "x" string => "X", if_match_regex => ""; "y" string => "Y", if_match_regex => "";
       "z" string => "Z"; reports: "$(x) $(y) $(z)"; }`,
    ["X set Z"],
  ],
  "depends_on waits for the handle": [
    `bundle agent main { reports: "second" depends_on => { "h" }; "first" handle => "h"; "never" depends_on => { "none" }; }`,
    ["first", "second"],
  ],
  "if, unless, with and variable guards": [
    `bundle agent main { vars: "c" slist => { "any", "nope" }; reports: "if $(c)" if => "$(c)"; "unless $(c)" unless => "$(c)";
       "$(with)" with => canonify("a-b"); "u" unless => "$(unset)"; "i" if => "$(unset)"; "$(c)":: "guard $(c)"; }`,
    ["if any", "unless nope", "a_b", "guard any", "u"],
  ],
  "classes promises: every kind of test": [
    `bundle agent main { classes: "a" and => { "any", "!no" }; "o" or => { "no", "a" }; "x" xor => { "a", "o" };
       "n" not => "x"; "d" dist => { "0", "5" }; "s" select_class => { "only" }; reports: a.o.!x.n.d.d_5.!d_0.s.only:: "ok"; }`,
    ["ok"],
  ],
  "the this and meta scopes": [
    `bundle agent main { meta: "m" string => "M"; reports: "$(this.bundle) $(this.namespace) $(this.handle) $(main_meta.m)" handle => "a b"; }`,
    ["main default a_b M"],
  ],
  "bare references nest, in lists and as bundle names": [
    `bundle agent main { vars: "k" string => "x"; "a[x]" slist => { "b" }; "l" slist => { @(a[$(k)]) }; "n[x]" string => "b";
       methods: "m" usebundle => \${n[\${k}]}(@(l)); } bundle agent b(l) { reports: "$(l)"; }`,
    ["b"],
  ],
  "handles are shared by all namespaces, and an unmet one keeps functions from being called": [
    `bundle agent main { vars: "v" string => execresult("/no/such/program", "noshell"), depends_on => { "none" };
       methods: "n:b"; reports: "after" depends_on => { "h" }; }
     body file control { namespace => "n"; } bundle agent b { reports: "first" handle => "h"; }`,
    ["first", "after"],
  ],
  "constant variables keep their first value": [
    `bundle agent main { vars: "c" string => "1", policy => "constant"; "c" string => "2", policy => "constant";
       "l" slist => { "a", @(none) }, policy => "ifdefined"; reports: "$(c) $(l)"; }`,
    ["1 a"],
  ],
};

for (const [behaviour, [policy, expected]] of Object.entries(CASES)) {
  Deno.test(`evaluation: ${behaviour}`, () => assert.deepEqual(reportsOf(policy), expected));
}

Deno.test("evaluation: abortclasses ends the run, and abortbundleclasses one bundle", () => {
  using scratch = new Scratch();
  const { reports, status, output } = scratch.run(
    `body agent control { abortbundleclasses => { "ski.*" }; abortclasses => { "!expression", "stop" }; }
    bundle agent main { methods: "a"; "b"; "c"; reports: "main"; }
    bundle agent a { classes: "skip"; reports: "a"; } bundle agent b { reports: "b"; } bundle agent c { classes: "stop"; reports: "c"; }`,
  );
  assert.deepEqual([reports, status], [["b"], "aborted"]);
  assert.match(
    output,
    /error: Bundle 'a' aborted on defined class 'skip'\nR: b\n +notice: cf-agent aborted on defined class 'stop'\n$/,
  );
});

Deno.test("evaluation: the exit status tells an abort class from a fault, and a wrong -b starts no failsafe", async () => {
  using scratch = new Scratch();
  const run = (promises, ...flags) =>
    scratch.cli(
      agent,
      "-K",
      ...flags,
      scratch.policy(`body agent control { abortclasses => { "stop" }; }
      bundle agent main { vars: "v" string => "a b"; ${promises} } body perms mode(m) { mode => "$(m)"; }`),
    );
  assert.equal((await run(`classes: "stop";`)).code, 6);
  assert.equal((await run(`classes: "stop";`, "--detailed-exitcodes")).code, 1);
  for (
    const fault of [
      `vars: "self" slist => { "$(self)" };`,

      `files: "$DIR/f" create => "true", perms => mode("7u");`,
      `reports: "r" report_to_file => "$(v)";`,
      `methods: "$(none)";`,
    ]
  ) assert.equal((await run(fault)).code, 1, fault);
  const { code, output } = await run("", "-b", "mian");
  assert.deepEqual([code, /failsafe/.test(output)], [1, false]);
});

Deno.test("evaluation: endless recursion and explosive lists meet named limits", () => {
  using scratch = new Scratch();
  const recursion = scratch.run(`bundle agent main { methods: "m" usebundle => b("x"); }
    bundle agent b(p) { methods: "m" usebundle => b("$(p)x"); }`);
  assert.match(recursion.output, /limit on bundle call depth \(200\)/);
  const lists = [..."abcde"].map((name) => `"${name}" slist => { ${`"x",`.repeat(100)} };`).join("");
  const explosion = scratch.run(`bundle agent main { vars: ${lists} reports: "$(a)$(b)$(c)$(d)$(e)"; }`);
  assert.match(explosion.output, /limit on iterations per promise/);
  assert.deepEqual(explosion.reports, []);
  const doubling = Array.from({ length: 28 }, (_, i) => `"s${i + 1}" string => "$(s${i})$(s${i})";`).join("");
  assert.match(
    scratch.run(`bundle agent main { vars: "s0" string => "x"; ${doubling} }`).output,
    /limit on expanded text bytes/,
  );
});

Deno.test("evaluation: a variable that puts an attribute out of range fails the run, after the other promises", () => {
  using scratch = new Scratch();
  const { reports, status, output } = scratch.run(`bundle agent main { vars: "v" string => "maybe";
    files: "$DIR/f" create => "$(v)"; reports: "went on"; }`);
  assert.deepEqual([reports, status, scratch.exists("f")], [["went on"], "aborted", false]);
  assert.match(output, /In attribute 'create': 'maybe' is not one of/);
});
