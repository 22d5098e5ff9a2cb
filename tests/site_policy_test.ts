/** Corners that policy in use leans on. The results are those of CFEngine 3.21 and 3.27. */
import assert from "node:assert/strict";
import { assertCalls } from "./support/calls.ts";
import { reportsOf, Scratch } from "./support/scratch.ts";

const CASES = {
  "a comma may come before the first argument": [
    `bundle agent main { reports: "$(with)" with => concat(, "a", "b"); }`,
    ["ab"],
  ],
  "a guard may have several namespace prefixes": [
    `bundle agent main { reports:
       default:any.!other:absent|other:absent:: "held"; }`,
    ["held"],
  ],
  "a malformed expression from a variable is false": [
    `bundle agent main { vars: "e" string => "a-b"; classes: "c" not => "$(e)"; reports: c:: "set"; }`,
    ["set"],
  ],
  "a promise with a bad value defines its failure class, wherever the body stands": [
    `bundle agent main { vars: "e" string => "nobody"; files: "$DIR/f" create => "true", acl => a("$(e)"), classes => c;
       reports: failed:: "told"; }
     body acl a(e) { aces => { "$(e)" }; } body classes c { repair_failed => { "failed" }; }`,
    ["told"],
    /is not an access control entry/,
  ],
  "a default body serves every namespace, and sees the promise's classes": [
    `bundle agent main { methods: "n:b"; }
     body file control { namespace => "n"; } bundle agent b { classes: "local"; reports: "one"; done:: "two"; }
     body file control { namespace => "bodydefault"; }
     body classes reports_classes { local:: promise_kept => { "done" }; }`,
    ["one", "two"],
  ],
  "a setting repeated under one guard stands where the first did": [
    `bundle agent main { reports: "r" classes => c; "$(with)" with => join(",", classesmatching("got_.*")); }
     body classes c { promise_kept => { "got_1" }; cfengine:: promise_kept => { "got_2" };
       any:: promise_kept => { "got_3" }; }`,
    ["r", "got_2"],
  ],
  "a bundle that the namespace lacks is read from the default one": [
    `bundle common site { vars: "l" slist => { "a", "b" }; "t" string => "T"; } bundle agent main { methods: "n:b"; }
     body file control { namespace => "n"; }
     bundle agent b { vars: "c" slist => { @(site.l) }; "v" string => "$(site.t)"; "j" string => join("", "site.l");
       reports: "$(c) $(v) $(j)" if => isvariable("site.t"); }`,
    ["a T ab", "b T ab"],
  ],
  "@(name) of a single value is an item of a list, but no container": [
    `bundle agent main { vars: "s" string => "one"; "l" slist => { "a", @(s) }; "d" data => @(s);
       "e" data => @(l); reports: "$(e)"; "no data" unless => isvariable("d"); }`,
    ["a", "one", "no data"],
  ],
  "a variable may hold a template that looks the mapped item up": [
    `bundle agent main { vars: "name[x]" string => "ex"; "t" string => "$(name[$(this)])!";
       "l" slist => maplist("$(t)", '["x"]'); reports: "$(l)"; }`,
    ["ex!"],
  ],
  "a call that cannot be made costs only its promise": [
    `bundle agent main { vars: never:: "v" string => canonify("a", "b");
       reports: "skipped" if => isvarable("x"); "ran"; }`,
    ["ran"],
    /Unknown function 'isvarable'/,
  ],
  "a list that gives a function too many arguments is an error": [
    `bundle agent main { vars: "v" string => canonify(sort('["a", "b"]')); }`,
    [],
    /canonify\(\) takes 1 argument, not 2/,
  ],
  "a called bundle tells of a missing file, and of a missing list": [
    `bundle agent main { methods: "m" usebundle => b(@(nothing)); }
     bundle agent b(p) { vars: "v" string => readfile("$DIR/absent"); }`,
    [],
    /'@\(nothing\)' of bundle 'b'[^]*\/absent/,
  ],
  "a single value in a container may be passed as @(name[key])": [
    `bundle agent main { vars: "d" data => '{"k": 1}'; methods: "m" usebundle => b(@(d[k])); }
     bundle agent b(p) { reports: "$(p) $(with)" with => type("p", "true"); }`,
    ["1 data int"],
  ],
  "a list of integers takes fractions from variables": [
    `bundle agent main { vars: "r" string => eval("3 / 2"); "l" ilist => { "$(r)", "inf" }; reports: "$(l)"; }`,
    ["1.500000", "inf"],
  ],
  "ifelse is evaluated for the last item when no item has what it names": [
    `bundle agent main { vars: "l" slist => { "a", "b" };
       "v[$(l)]" string => ifelse(isvariable("set[$(l)]"), "$(set[$(l)])", "default");
       reports: "$(with)" with => join(",", getindices("v")); }`,
    ["b"],
  ],
  "a list that is set only once gets the items of a later one": [
    `bundle agent main { vars: "all" slist => { "a", @(more) }, unless => isvariable("all"); "more" slist => { "b" };
       reports: "$(all)"; }`,
    ["a", "b"],
  ],
  "a template's this.k and this.v are not the bundle's own k and v": [
    `bundle agent main { vars: "k" string => "own"; "v" slist => maparray("$(this.k)=$(this.v)", '{"a": 1}');
       "l" slist => maplist("$(k)$(this)", '[2]'); reports: "$(v) $(l)"; }`,
    ["a=1 own2"],
  ],
  "a class that is set in the bundle is not widened": [
    `bundle agent main { methods: "b"; reports: !c:: "unseen"; }
     bundle agent b { classes: "c" expression => "any"; "c" expression => "any", scope => "namespace"; }`,
    ["unseen"],
  ],
  "promises that differ in a guard with variables are each kept": [
    `bundle agent main { vars: "c" slist => { "any", "cfengine" }; reports: "$(c)":: "r"; }`,
    ["r", "r"],
  ],
  "a name with @(list) in it is unresolved": [
    `bundle agent main { vars: "v[@(l)]" string => "x"; reports: "$(with)" with => length(getindices("v")); }`,
    ["0"],
  ],
  "what a common bundle set before a later one was loaded is resolved": [
    `bundle common early { vars: !loaded:: "l" slist => { @(late.l), "$(late.t)" }; }
     bundle common late { vars: "l" slist => { "a" }; "t" string => "b"; classes: "loaded"; }
     bundle agent main { reports: "$(with)" with => join(",", "early.l"); }`,
    ["a,b"],
  ],
  "classes get two rounds before the run, and a promiser with @(name) waits for the last pass": [
    `bundle common a { classes: "c3" expression => "c2"; } bundle common b { classes: "c2" expression => "c1"; }
     bundle common c { classes: "c1"; } bundle agent main { reports: "@(l)"; c2.!c3:: "two"; }`,
    ["two", "@(l)"],
  ],
  "an index may not be empty": [`bundle agent main { vars: "v[]" string => "x"; }`, [], /not legal/],
};

for (const [name, [policy, expected, error]] of Object.entries(CASES)) {
  Deno.test(`site policy: ${name}`, () => {
    using scratch = new Scratch();
    const { reports, output, status } = scratch.run(policy);
    assert.deepEqual([reports, status], [expected, "completed"], output);
    if (error) assert.match(output, error);
    else assert.doesNotMatch(output, /error:/);
  });
}

Deno.test("site policy: functions on the values that libraries give them", () => {
  using scratch = new Scratch();
  const { output } = assertCalls(scratch, [
    ['ifelse("!any", nth(list, 9), "default")', "default"],
    ['ifelse("any", nth(list, 9), "default")', undefined],
    ['ifelse(nth(list, 9), "a", "b")', undefined],
    ['execresult("echo $(/bin/echo in)", "useshell")', "in"],
    ['strcmp("$(size[/etc])", "1")', false],
    ['strcmp("$(size)/etc", "1")', undefined],
    ['canonify(join("_", unsure))', undefined],
    ['string_length(execresult("/usr/bin/printf %s(x) $", "noshell"))', "4"],
    [`getvalues(mergedata('["x"]', '{"0": "y", "k": "z"}'))`, ["z", "x"]],
    ['sublist(list, "head", "$(minus)")', []],
    ['sublist(list, "tail", "$(minus)")', []],
    ['filter("x", list, false, true, "$(minus)")', []],
    ['splitstring("a:b", ":", "$(minus)")', ["a", "b"]],
    ['accumulated(0, 0, 0, 0, 1, "$(minus)")', "59"],
    ["string(@(list))", '["a","b"]'],
    ["string(list)", "list"],
    ['escape("a_1")', "a\\_1"],
    ['hostsseen(1, "notseen", "name")', undefined],
    [`makerule("/absent", '["/absent/too"]')`, "!any"],
    ['findfiles("/etc//passw?")', ["/etc/passwd"]],
  ], { vars: `"list" slist => { "a", "b" }; "minus" string => "-1"; "unsure" slist => { "$(nothing)" };` });
  assert.doesNotMatch(output, /error:/);
});

Deno.test("site policy: the folder of an input has no slash at its end", () => {
  using scratch = new Scratch();
  scratch.write("lib/a.cf", `bundle agent main { reports: "$(this.promise_dirname)"; }`);
  assert.deepEqual(reportsOf(`body file control { inputs => { "${scratch.dir}/lib//a.cf" }; }`), [
    scratch.path("lib"),
  ]);
});

Deno.test("site policy: a run is silent about a slip in a bundle that nothing calls", () => {
  using scratch = new Scratch();
  const { output } = scratch.run(`bundle agent main { reports: "r"; }
    bundle agent unused { files: "/x" edit_line => e(1), if => absent(); } bundle edit_line e(a, b) { }`);
  assert.equal(output, "R: r\n");
});
