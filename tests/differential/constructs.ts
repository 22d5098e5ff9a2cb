/** Probes of the language itself: conditions, expansion, calls of bundles, and bodies. */
import { quoted } from "./calls.ts";
import type { Dice } from "./dice.ts";
import type { Probe } from "./policy.ts";

const words = (text: string) => text.split(" ");
const CLASSES = words(
  "any yes never local default:yes default:any space:far far space:never default:local cfengine",
);

function expression(dice: Dice, depth = 0): string {
  if (depth > 1 || dice.chance(45)) return (dice.chance(25) ? "!" : "") + dice.pick(CLASSES);
  const joined = expression(dice, depth + 1) + dice.pick([".", "&", "|", "||"]) + expression(dice, depth + 1);
  return dice.pick([joined, joined, `(${joined})`, `!(${joined})`]);
}

const ODD_CONDITIONS = [
  ...[
    "$(nothing)",
    "!$(nothing)",
    "any|$(nothing)",
    "$(g.blank)",
    "$(g.text)",
    "$(g.pair)",
    "$(g.none)",
    "$(odd)",
    "!$(odd)",
    "$(held)",
    "!($(held))",
  ].map(quoted),
  'isvariable("g.text")',
  'isvariable("$(nothing)")',
  'not(isvariable("nothing"))',
  'strcmp("$(nothing)", "a")',
  'not(strcmp("$(nothing)", "a"))',
  'or("any", strcmp("$(nothing)", "a"))',
  'and("yes", not("never"))',
  'canonify("yes")',
  'concat("y", "es")',
  'nth("g.list", 9)',
  'ifelse("yes", "any", "never")',
  'not("$(odd)")',
  'some("a", "g.absent")',
  'not(some("a", "g.absent"))',
  'isgreaterthan(length("g.absent"), 0)',
  'regcmp("k", "$(g.pair)")',
  'fileexists("/$(nothing)")',
];

function condition(dice: Dice): string {
  return dice.chance(50) ? quoted(expression(dice)) : dice.pick(ODD_CONDITIONS);
}

/** Puts the bundle in a namespace, half of the time. */
function somewhere(dice: Dice, body: string, more = ""): string {
  if (dice.chance(65)) return `bundle agent ID { ${body} } ${more}`;
  return `bundle agent ID { methods: "m" usebundle => space:ID_far; } body file control { namespace => "space"; }
    bundle agent ID_far { ${
    body.replaceAll("(g.", "(default:g.").replaceAll('"g.', '"default:g.').replaceAll(
      "live::",
      "default:live::",
    ).replaceAll(" outcome(", " default:outcome(")
  } } ${more}
    body file control { namespace => "default"; }`;
}

export function conditions(dice: Dice): Probe {
  const list = () => `{ ${dice.several(1, 3, () => condition(dice)).join(", ")} }`;
  const [subject, make] = dice.pick<[string, () => string]>([
    ["guard", () => `reports: ${expression(dice)}:: "r";`],
    [
      "guard",
      () => `reports: ${dice.pick([quoted(expression(dice)), ...ODD_CONDITIONS.slice(0, 11)])}:: "r";`,
    ],
    ["if", () => `reports: "r" ${dice.pick(["if", "unless", "ifvarclass"])} => ${condition(dice)};`],
    ["if", () => `vars: live:: "v" string => "x", ${dice.pick(["if", "unless"])} => ${condition(dice)};`],
    ["if", () => `classes: "c" ${dice.pick(["if", "unless"])} => ${condition(dice)}; reports: c:: "r";`],
    ["if", () => `files: "OUT/ID" create => "true", if => ${condition(dice)}, unless => ${condition(dice)};`],
    [
      "classes",
      () => `classes: "c" ${dice.pick(["expression", "not"])} => ${condition(dice)}; reports: c:: "r";`,
    ],
    ["classes", () => `classes: "c" ${dice.pick(["and", "or", "xor"])} => ${list()}; reports: c:: "r";`],
    [
      "classes",
      () =>
        `classes: "ID${
          dice.pick(["-a", ".b", "_$(g.pair)", "_$(g.text)", "$(nothing)", ":c", " "])
        }" scope => "namespace";`,
    ],
  ]);
  const start = `vars: "odd" string => "${
    dice.pick(["a-b", "yes.", "(yes", "yes never", " yes", "yes | never"])
  }"; "held" string => "${expression(dice)}"; classes: "local";`;
  return { subject, text: somewhere(dice, `${start} ${make()}`) };
}

const REFERENCES = words(
  "g.text g.blank g.number g.fraction g.dangling g.pair g.pair g.none g.reals g.array[k] g.array[$(g.key)] g.array[$(g.pair)] g.array g.deep[k][j] g.lists[k] g.lists[$(g.key)] " +
    "g.object[k] g.object[j] g.object[j][0] g.object[o][k] g.object[n] g.object[t] g.object[absent] g.object[$(g.pair)] g.items g.items[2] g.items[9] g.hollow g.records[0][k] g.pair[0] " +
    "space:h.text space:h.list h.text default:g.text nothing own mine this.own ID.own this.bundle this.namespace const.dollar with g.$(g.key) g.array[$(nothing)]",
);

function template(dice: Dice): string {
  return dice.several(1, 2, () => {
    const name = dice.pick(REFERENCES);
    return dice.chance(12)
      ? dice.pick(["$", "$(a b)", "$(/x)", "@(g.pair)", "\\", "$$", "a"])
      : dice.chance(80)
      ? `$(${name})`
      : `\${${name}}`;
  }).join("-");
}

function listItem(dice: Dice): string {
  const reference = `@(${dice.pick(REFERENCES)})`;
  return dice.pick([
    quoted(template(dice)),
    reference,
    quoted(reference),
    '"a"',
    'canonify("a b")',
    'nth("g.list", 9)',
  ]);
}

export function expansion(dice: Dice): Probe {
  const text = () => quoted(template(dice)),
    items = () => dice.several(0, 3, () => listItem(dice)).join(", ");
  const number = () =>
    quoted(
      dice.pick([
        "1",
        "-1",
        "1k",
        "2K",
        "inf",
        "010",
        "$(g.number)",
        "$(g.fraction)",
        "$(nothing)",
        "$(g.numbers)",
      ]),
    );
  const json = () =>
    dice.pick([
      `'["${template(dice)}"]'`,
      `'{"${template(dice)}": 1}'`,
      `@(${dice.pick(REFERENCES)})`,
      `'[${dice.pick(REFERENCES)}]'`,
    ]);
  const [subject, make] = dice.pick<[string, () => string]>([
    ["report", () => `reports: "<${template(dice)}>";`.replace("\\>", "\\\\>")],
    [
      "with",
      () =>
        `reports: "<$(with)>" with => ${
          dice.pick([
            text(),
            'join(",", "g.pair")',
            'nth("g.list", 9)',
            'length("g.list")',
            'mergedata("g.records")',
            'sort("g.pair")',
          ])
        };`,
    ],
    ["string", () => `"v" string => ${text()};`],
    ["element", () => `"v[${template(dice)}]" string => "x"; "w" slist => sort(getindices("v"));`],
    ["slist", () => `"v" slist => { ${items()} }${dice.pick(["", "", ', policy => "ifdefined"'])};`],
    ["slist", () => `"v" slist => { "a" }; "v" slist => { @(v), ${listItem(dice)} };`],
    ["number", () => `"v" ${dice.pick(["int", "real"])} => ${number()};`],
    [
      "number",
      () =>
        `"v" ${dice.pick(["ilist", "rlist"])} => { ${number()}, ${dice.pick([number(), "@(g.numbers)"])} };`,
    ],
    ["data", () => `"v" data => ${json()};`],
    [
      "redefinition",
      () =>
        `"v" string => "first"; "v" ${
          dice.pick([`string => ${text()}`, `slist => { ${items()} }`, `data => ${json()}`])
        };`,
    ],
    ["content", () => `files: "OUT/ID" content => ${text()}, classes => outcome("ID");`],
    [
      "order",
      () => `"v" string => "$(w)"; "w" string => "$(x)"; "x" string => ${text()}; reports: "<$(v)>";`,
    ],
  ]);
  return {
    subject,
    text: somewhere(dice, `vars: "own" string => "o"; "mine" slist => { "1", "2" }; live:: ${make()}`),
  };
}

export function methods(dice: Dice): Probe {
  const argument = dice.pick([
    listItem(dice),
    listItem(dice),
    "@(mine)",
    "@(ID.mine)",
    "mine",
    '""',
    '"@(g.records)"',
  ]);
  const callee = dice.pick([
    'reports: "<$(p)>";',
    'vars: "v" slist => { @(p) };',
    'vars: "v" string => type("p", "true");',
    'vars: "v" slist => getvalues("p"); "n" int => length("p");',
    'vars: "v" data => mergedata("p");',
    'reports: "<$(p[0][k])> <$(p[k])>";',
    'reports: "<$($(p))>";',
    'classes: "c" expression => isvariable("p"); reports: c:: "set"; local:: "inherits";',
    'defaults: "p" string => "d", if_match_regex => ""; "q" string => "e"; reports: "<$(p)> <$(q)>";',
    'defaults: "p" string => "d"; reports: "<$(p)>";',
    'reports: "<$(p)>" bundle_return_value_index => "i";',
    'files: "OUT/ID" content => "$(p)";',
    'files: "OUT/ID/absent/x" copy_from => ID_copy;',
    'reports: "$(this.promiser) $(this.bundle) $(this.namespace)";',
  ]);
  const more = dice.pick([
    "",
    "",
    ', inherit => "true"',
    ', useresult => "r"',
    ', classes => outcome("ID")',
    ", action => ID_warn",
  ]);
  const call = `"${dice.pick(["m", "m", "$(mine)", "$(nothing)"])}" usebundle => ID_b(${argument})${more};`;
  return {
    subject: "methods",
    text: somewhere(
      dice,
      `vars: "own" string => "o"; "mine" slist => { "1", "2" }; classes: "local"; methods: ${call} ${
        dice.chance(20) ? call : ""
      } reports: "<$(r[i])>" if => isvariable("r[i]");`,
      `bundle agent ID_b(p) { ${callee} }${
        more.includes("warn") ? ' body action ID_warn { action_policy => "warn"; }' : ""
      }${callee.includes("copy") ? ' body copy_from ID_copy { source => "IN/absent"; }' : ""}`,
    ),
  };
}

export function bodies(dice: Dice): Probe {
  const guard = () => dice.pick([`${expression(dice)}::`, `${expression(dice)}::`, '"$(p)"::', ""]);
  const argument = dice.pick([
    listItem(dice),
    '"yes"',
    '"never"',
    '"$(g.pair)"',
    "@(g.pair)",
    'concat("y", "es")',
  ]);
  const [subject, promise, blocks] = dice.pick([
    [
      "body guard",
      `files: "OUT/ID" create => "true", perms => ID_p(${dice.pick(['"yes"', '"never"', '"local"'])});`,
      `body perms ID_p(p) { rxdirs => "false"; mode => "640"; ${guard()} mode => "604"; ${guard()} mode => "444"; }`,
    ],
    [
      "body argument",
      `files: "OUT/ID" create => "true", classes => ID_c(${argument});`,
      `body classes ID_c(p) { promise_repaired => { ${
        dice.pick(['"ID_$(p)"', '"ID_$(p)_$(own)"', '"ID_$(p)_$(g.pair)"', 'concat("ID_", "$(p)")'])
      } }; }`,
    ],
    [
      "inherit_from",
      `files: "OUT/ID" create => "true", classes => ID_c(${argument});`,
      `body classes ID_c(p) { ${guard()} inherit_from => ID_d("x$(p)"); any:: promise_kept => { "ID_k" }; } body classes ID_d(q) { ${guard()} promise_repaired => { "ID_$(q)" }; }`,
    ],
    [
      "default body",
      `classes: "${
        dice.pick(["audit", "other"])
      }"; files: "OUT/ID" create => "true", classes => outcome("ID")${
        dice.pick(["", "", ", action => ID_a"])
      };`,
      'body action ID_a { ifelapsed => "0"; }',
    ],
    [
      "outcome",
      `${
        dice.pick([
          'vars: live:: "v" string => "x",',
          'classes: "c" expression => "any",',
          'classes: "c" expression => "never",',
          'reports: "r"',
          'commands: "/bin/true"',
          'commands: "/bin/false"',
          'files: "OUT/ID"',
          'files: "ID_relative" create => "false",',
          'files: "OUT/ID$(nothing)" create => "true",',
          'files: "OUT/ID" create => "$(nothing)",',
          'files: "OUT/ID" content => nth("g.list", 9),',
        ])
      } classes => outcome("ID");`,
      "",
    ],
    [
      "depends_on",
      `reports: "second" depends_on => { ${
        dice.pick(['"ID_h"', '"ID_absent"', '"$(nothing)"', "@(g.none)", '"space:ID_h"', '"default:ID_h"'])
      } }; "first" handle => "ID_h", if => ${condition(dice)};`,
      "",
    ],
    [
      "bad value",
      `files: "OUT/ID" create => "true", classes => outcome("ID"), ${
        dice.pick(['touch => "$(own)"', "perms => ID_p", "action => ID_a", "acl => ID_l"])
      };`,
      'body perms ID_p { mode => "$(default:g.key)"; rxdirs => "false"; } body action ID_a { ifelapsed => "$(default:g.key)"; } body acl ID_l { acl_method => "append"; aces => { "$(default:g.key)" }; }',
    ],
  ]);
  return {
    subject,
    text: somewhere(
      dice,
      `vars: "own" string => "o"; "odd" string => "a-b"; "held" string => "yes"; "mine" slist => { "1", "2" }; classes: "local"; ${promise}`,
      blocks,
    ),
  };
}
