/** Probes that put parts together as libraries do: functions inside functions, and bundles that signal with classes. */
import type { Dice } from "./dice.ts";
import type { Probe } from "./policy.ts";

/** Forms by what they give. `<text>` and the like stand for any form of that kind. */
const FORMS: Readonly<Record<string, readonly string[]>> = {
  text: [
    ...[
      '"a,b"',
      '""',
      '"k"',
      '"$(g.text)"',
      '"$(g.pair)"',
      '"$(g.object[k])"',
      '"$(nothing)"',
      '"$(g.array[$(g.pair)])"',
    ],
    ...[
      "concat(<text>, <text>)",
      "canonify(<text>)",
      'join(",", <list>)',
      "nth(<list>, 0)",
      "nth(<data>, k)",
      "storejson(<data>)",
    ],
    ...[
      'ifelse(<test>, <text>, "d")',
      'ifelse(<test>, "t", <test>, "u", <text>)',
      'format("%s-%d", <text>, <number>)',
      "string_head(<text>, <number>)",
    ],
    ...[
      'regex_replace(<text>, "[ak]", <text>, "g")',
      'string_mustache("{{k}}{{#j}}{{.}}{{/j}}", <data>)',
      'max(<list>, "lex")',
      'lastnode(<text>, ",")',
    ],
    ...['eval(concat(<number>, "+1"))', "string(<number>)", "storejson(<list>)"],
  ],
  number: [
    '"1"',
    '"$(g.number)"',
    "length(<list>)",
    "length(<data>)",
    "string_length(<text>)",
    "int(sum(<list>))",
  ],
  list: [
    ...['"g.list"', "@(g.pair)", '"g.none"', '"g.absent"', '"g.lists[k]"', '"g.object[j]"', '"g.numbers"'],
    ...[
      "sort(getindices(<data>))",
      "sort(getvalues(<data>))",
      "unique(<list>)",
      "reverse(<list>)",
      "sort(<list>)",
      'splitstring(<text>, ",", 9)',
      'string_split(<text>, ",", 9)',
    ],
    ...[
      'maplist("<$(this)>", <list>)',
      'maplist(canonify("$(this)!"), <list>)',
      'maplist(concat("$(this)", <text>), <list>)',
      'sort(maparray("$(this.k)=$(this.v)", <data>))',
    ],
    ...[
      "difference(<list>, <list>)",
      "intersection(<list>, <list>)",
      'filter(<text>, <list>, "false", "true", <number>)',
      'sublist(<list>, "tail", <number>)',
      'grep("[a-k]", <list>)',
    ],
  ],
  data: [
    ...[
      '"g.object"',
      "@(g.records)",
      '"g.array"',
      '"g.deep"',
      '"g.lists"',
      '"g.hollow"',
      '"g.absent"',
      '"g.records[0]"',
      `'{"k": g.pair}'`,
      `'{"k": "$(g.key)"}'`,
    ],
    ...[
      "mergedata(<data>, <data>)",
      "mergedata(<list>)",
      "parsejson(storejson(<data>))",
      'mapdata("none", "$(this.k)", <data>)',
      'mapdata("json", \'{"$(this.k)": "$(this.v)"}\', <data>)',
    ],
    ...['data_regextract("(?<k>.)(.*)", <text>)', "data_expand(<data>)"],
  ],
  test: [
    ...[
      '"any"',
      '"never"',
      "strcmp(<text>, <text>)",
      "not(<test>)",
      "and(<test>, <test>)",
      "or(<test>, <test>)",
      "isvariable(<text>)",
      'regcmp(".*k.*", <text>)',
    ],
    ...[
      'some("k", <list>)',
      'every(".", <list>)',
      'none("k", <list>)',
      "isgreaterthan(<number>, <number>)",
      'reglist(<list>, "k")',
      "classify(<text>)",
    ],
  ],
};

function compose(dice: Dice, kind: string, depth: number): string {
  const isLeaf = depth > 2 || (depth > 0 && dice.chance(45));
  const form = dice.pick(FORMS[kind].filter((form) => /^\w+\(/.test(form) !== isLeaf));
  return form.replace(/<(text|number|list|data|test)>/g, (_, inner) => compose(dice, inner, depth + 1));
}

export function nesting(dice: Dice): Probe {
  const [kind, type] = dice.pick([["text", "string"], ["list", "slist"], ["data", "data"], [
    "test",
    "string",
  ]]);
  return {
    subject: "nesting",
    text: `bundle agent ID { vars: live:: "v" ${type} => ${compose(dice, kind, 0)}; }`,
  };
}

const PASSES = '"pass3" expression => "pass2"; "pass2" expression => "pass1"; "pass1" expression => "any";';
const SIGNALS = [
  "ID_a_repaired",
  "ID_a_kept",
  "ID_b_repaired",
  "ID_b_kept",
  "ID_b_failed",
  "ID_flag",
  "pass2",
  "pass3",
  "any",
  "any",
  "any",
];

export function signals(dice: Dice): Probe {
  const signal = () => (dice.chance(20) ? "!" : "") + dice.pick(SIGNALS);
  const outcome = () =>
    dice.pick([
      "",
      ', classes => outcome("ID_a")',
      ', classes => outcome("ID_b")',
      ', classes => ID_cancel("ID_flag")',
      ', classes => ID_local("ID_flag")',
    ]);
  const when = () => `if => "${signal()}"${outcome()}`;
  const promises = (bundle: string, value: string) =>
    dice.several(1, 4, (i) =>
      dice.pick([
        () => `files: "OUT/ID_${dice.pick(["x", "y"])}" content => "${value}", ${when()};`,
        () => `files: "OUT/ID_z" create => "true", edit_line => ID_add("${value}"), ${when()};`,
        () => `files: "OUT/ID_absent" edit_line => ID_add("${value}"), ${when()};`,
        () => `reports: "${bundle}${i} ${value}" ${when()};`,
        () => `reports: "${bundle} same" ${when()};`,
        () => `classes: "ID_flag" expression => "${signal()}"${dice.pick(["", ', scope => "namespace"'])};`,
        () => `vars: "v" string => "${bundle}${i}", if => "${signal()}";`,
        () => bundle === "caller" ? call() : `reports: "v=$(v)";`,
      ])()).join(" ");
  const call = () =>
    `methods: "${dice.pick(["m", "n"])}" usebundle => ID_callee("${
      dice.pick(["1", "2", "$(g.pair)", "$(v)"])
    }"), ${when()}${dice.pick(["", "", ', inherit => "true"', ", action => ID_now"])};`;
  return {
    subject: "signals",
    text: `bundle agent ID { classes: ${PASSES} ${call()} ${promises("caller", "c")} }
      bundle agent ID_callee(p) { classes: ${PASSES} ${promises("callee", "$(p)")} }
      bundle edit_line ID_add(line) { insert_lines: "$(line)"; }
      body classes ID_cancel(c) { cancel_kept => { "$(c)" }; cancel_repaired => { "$(c)" }; }
      body classes ID_local(c) { scope => "bundle"; promise_kept => { "$(c)" }; promise_repaired => { "$(c)" }; }
      body action ID_now { ifelapsed => "0"; }`,
  };
}
