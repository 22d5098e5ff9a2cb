/** Probes in the manner of libraries: names that are put together, scopes without a bundle, dispatch and edits. */
import type { Dice } from "./dice.ts";
import type { Probe } from "./policy.ts";

/** What a caller hands to a library's bundle, as `p`. */
const ARGUMENTS = [
  ...[
    "k",
    "",
    "a b",
    "/etc/x.conf",
    "a-b",
    "a.b",
    "a:b",
    "g.pair",
    "g.object",
    "g.array",
    "1",
    "a,b",
    "it's",
    'say \\"x\\"',
    "a[b]",
    "a]",
    "é",
    "a|b",
    "*",
  ],
  ...[
    "$(nothing)",
    "$(g.pair)",
    "$(const.dollar)x",
    "@(nothing)x",
    "cf_null",
    "true",
    '{\\"k\\": 1}',
    "!any",
    "(",
    " ",
  ],
];

const USES = [
  'vars: "args" slist => { "$(p)", "x" }; "prefix" string => string_head(canonify(join("_", args)), "10");',
  'vars: "l" slist => { @{this.callers_promisers}, cf_null, "${p}" }, policy => "ifdefined"; "j" string => join("_", "l");',
  'vars: "ID_store.name" string => "${p}"; reports: "<${ID_store.name}>";',
  'vars: "ID_store.t[${p}]" string => "x"; "keys" slist => getindices("ID_store.t"); reports: "<${ID_store.t[${p}]}>";',
  'vars: "ID_${p}.v" string => "x"; reports: "<${ID_${p}.v}>";',
  'vars: "ID_store.l" slist => splitstring("${p}", "[,.]", 9); reports: "<${ID_store.l}>";',
  'vars: "ID_store.d" data => parsejson("${p}"); classes: "ok" expression => isvariable("ID_store.d"); reports: ok:: "ok";',
  'vars: "t[${p}][a]" string => "x"; "t[${p}][b]" slist => { "y", "z" }; "k" slist => getindices("t"); "in" slist => sort(getindices("t[${k}]")); reports: "${k} ${in} ${t[${k}][${in}]}";',
  'vars: "t[${p}]" string => "x"; "d" data => mergedata("t"); "k" slist => getindices(d); reports: "${k}=${d[${k}]}";',
  'vars: "c" string => canonify("${p}"); classes: "has_${c}" expression => "any"; reports: "r" if => "has_${c}"; "s" if => canonify("has_${p}"); "has_${c}":: "t";',
  'classes: "ID_${p}" expression => "any", scope => "namespace"; reports: "r" if => classify("ID_${p}");',
  'classes: "set" expression => "${p}"; "unset" not => "${p}"; reports: set:: "set"; unset:: "unset";',
  'classes: "set" and => { "any", "${p}" }; "some" or => { "${p}", "any" }; reports: set:: "set"; some:: "some";',
  'vars: "copy" slist => { @(${p}) }; "n" int => length("${p}"); "keys" slist => sort(getindices("${p}"));',
  'vars: "copy" data => mergedata("${p}"); reports: "<${${p}[k]}>";',
  'vars: "v" string => ifelse(isvariable("${p}"), "${${p}}", "none");',
  'vars: "v" string => ifelse(strcmp("${p}", ""), "default", "${p}");',
  'vars: "v" string => ifelse(regcmp("\\s*", "${p}"), "blank", regcmp("[0-9]+", "${p}"), "number", "other");',
  'defaults: "p" string => "d", if_match_regex => "|\\s+|\\$\\(.*"; reports: "<${p}>";',
  'classes: "m" expression => regextract("(.*)[-.:/ ](.*)", "${p}", "part"); reports: m:: "${part[1]} ${part[2]}"; !m:: "no";',
  'vars: "e" string => escape("${p}"); classes: "m" expression => regcmp("${e}", "${p}"); reports: m:: "same";',
  'vars: "d" data => \'{"k": "${p}"}\'; "s" string => format("%S", d); "m" string => string_mustache("{{k}} {{{k}}}", d);',
  'vars: "d" data => mergedata(\'{"k": p}\'); "e" data => mergedata(\'[p]\', \'["${p}"]\');',
  'vars: "n" int => "${p}"; reports: "done";',
  'vars: "o" string => execresult("/bin/echo \'${p}\'", "noshell");',
  'vars: "v" string => "x", meta => { "t=${p}" }; "tags" slist => getvariablemetatags("v", "t");',
  'meta: "tags" slist => { "ID_${p}" }; vars: "b" slist => bundlesmatching(".*", "ID_.*");',
  'reports: "${p}"; "${p}" comment => "again"; "${p}" handle => "ID_${p}";',
  'reports: "r" classes => outcome("ID_${p}"); "s" if => canonify("ID_${p}_kept");',
  'reports: "${p}" report_to_file => "OUT/ID";',
  'files: "OUT/ID" create => "true", edit_line => ID_edit("${p}"), classes => outcome("ID");',
  'vars: "t[${p}]" string => "${p}"; files: "OUT/ID" create => "true", edit_line => ID_set("${this.bundle}.t"), classes => outcome("ID");',
  'files: "OUT/ID" content => "a=1${const.n}k b${const.n}"; "OUT/ID" edit_line => ID_drop("${p}"), classes => outcome("ID");',
  'files: "OUT/ID" create => "true", template_method => "inline_mustache", edit_template_string => "<{{{vars.${this.bundle}.p}}}>";',
  'commands: "/usr/bin/printf" args => "\'^context=ID_module\\\\n=v=%s\\\\n\' \'${p}\'", module => "true", classes => outcome("ID");',
  'commands: "/bin/test -n" args => "\'${p}\'", classes => outcome("ID");',
  'methods: "${p}" usebundle => ID_leaf("${p}"), useresult => "r"; reports: "<${r[out]}>";',
  'vars: "b" string => "ID_leaf"; methods: "1" usebundle => ${b}("${p}"); "2" usebundle => ${b}("${p}"); "1" usebundle => ID_leaf("${p}");',
  'vars: "l" slist => { "${p}", "${p}", "z" }; methods: "m" usebundle => ID_leaf("${l}");',
  'vars: "l" slist => { "${p}" }; methods: "m" usebundle => ID_leaf("@{${this.bundle}.l}");',
];

const HELPERS = {
  ID_edit: 'bundle edit_line ID_edit(line) { insert_lines: "${line}"; "after ${line}"; }',
  ID_set:
    'bundle edit_line ID_set(line) { vars: "k" slist => getindices("${line}"); "c[${k}]" string => canonify("${k}"); insert_lines: "${k}=${${line}[${k}]}" if => "!has_${c[${k}]}"; }',
  ID_drop:
    'bundle edit_line ID_drop(line) { vars: "e" string => escape("${line}"); delete_lines: "${e}.*"; }',
  ID_leaf: 'bundle agent ID_leaf(x) { reports: "leaf ${x}"; "${x}" bundle_return_value_index => "out"; }',
};

export function idioms(dice: Dice): Probe {
  const use = dice.pick(USES);
  const calls = dice.several(
    1,
    dice.chance(25) ? 2 : 1,
    () => `"m" usebundle => ID_b("${dice.pick(ARGUMENTS)}");`,
  );
  const helpers = Object.entries(HELPERS).flatMap(([name, text]) => use.includes(name) ? [text] : []);
  return {
    subject: "idioms",
    text: `bundle agent ID { methods: ${calls.join(" ")} } bundle agent ID_b(p) { ${use} } ${
      helpers.join(" ")
    }`,
  };
}
