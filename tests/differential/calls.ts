/** Probes that call each function on edge cases: literal, from variables, nested, unresolved and ill-typed. */
import { FUNCTIONS } from "../../runtime/functions/registry.ts";
import { parseInteger } from "../../runtime/language/numbers.ts";
import type { Parameter } from "../../runtime/language/vocabulary.ts";
import type { Dice } from "./dice.ts";
import type { Probe } from "./policy.ts";

/** These use the network, or answer differently from one moment or program to the next. */
const UNSTEADY =
  /^(readtcp|url_get|host2ip|ip2host|selectservers|isconnectable|ldap.*|regldap|remote.*|hub.*|hostswith.*|randomint|now|ago|diskfree|network_connections|datastate|findprocesses|processexists|.*sysctl.*|package.*|usemodule|callstack_.*|splayclass|accessedbefore|[ir]range)$/;

const words = (text: string) => text.split(" ");
const INTEGERS = words("0 1 2 3 5 10 100 inf 1k 007");
const ODD_NUMBERS = ["-1", "-2", "1.9", "", "x", "5x", " 2", "+2", "0x10", "1e2", "99999999999"];
const TEXTS = [
  ...words(
    "a abc aBc a.b a:b:c ,a,,b, a_b-c 0 1 2 10 -1 1.5 1e2 007 1k é /a/b/ a//b . k true any \\d a\\b it's %s",
  ),
  ...[
    "",
    " ",
    " a b ",
    'say "a"',
    "a$(const.n)b",
    "a$(const.t)",
    "$(const.dollar)",
    "$(a b)",
    "$(/x)",
    "@x",
    "{}",
  ],
];
const REGEXES = [
  "",
  ...words(".* . a b a|b [a-z]+ ^a b$ (a)(b)? \\d+ \\s* : , ( (?i)B (?<n>.)(.) x* ada.* #[^\\n]* \\n"),
];
const PATHS = words(
  "empty line table numbers data.json data.yaml data.csv data.env folder folder/ link broken absent",
)
  .map((name) => `IN/${name}`);
const NAMES = words(
  "list pair none numbers reals mixed array deep deep[k] lists lists[k] object object[j] object[o] object[k] items items[5] records hollow text blank number tagged absent",
).map((name) => `g.${name}`).concat("default:g.list", "space:h.list", "h.list");
const JSON_TEXTS = [
  "[]",
  "{}",
  '[1, "a", 2.50]',
  '{"b": 1, "a": [2]}',
  "[g.list]",
  '{"x": g.object}',
  '"a"',
  "1",
  "[1,",
  "[1,]",
];
const EXPRESSIONS = words(
  "any !any yes never yes.never yes|never !(never) space:far default:yes yes&also a-b yes||never (yes !!yes",
)
  .concat("", "yes never");
const ADDRESSES = words(
  "10.0.0.0/8 10.1.2.3 10.1.2.1-9 10.1 0.0.0.0/0 10.1.2.3/33 ::1 ::/0 fe80::/10 300.1.1.1 x",
);
const COMMANDS = [
  "/bin/echo a  b",
  "/bin/echo 'a  b' \"c\"",
  "echo $(/bin/echo a)",
  "/bin/false",
  "/bin/absent",
  "/bin/echo a >&2",
  "/usr/bin/printf 'a\\n\\n'",
];
const VERSIONS = words("3 2 4 3.5 3.99 3.5.1 3.5.1-2 3.5.0a1 03.5 3. x").concat("");

/** By function and position, where the parameter's description does not tell. */
const BY_PLACE: readonly [RegExp, readonly string[]][] = [
  [/^format 0/, [
    "%s",
    "%d",
    "%5s|%-5s|",
    "%05d",
    "%.2f",
    "%x %o",
    "%S",
    "%%",
    "%",
    "%c",
    "%i",
    "%10.3s",
    "%ld",
    "a",
  ]],
  [/^format /, [...TEXTS, "g.list", "g.object"]],
  [/^eval 0/, [
    "1+2",
    "7/2",
    "1/0",
    "2^3^2",
    "-2^2",
    "7%3",
    "1 == 1",
    "2 > 1",
    "(1",
    "",
    "sqrt(4)",
    "1e3",
    "2k",
    "1--1",
    ".5",
    "pi",
    "a",
    "abs(-1)",
    "1 - 2 - 3",
    "8/2/2",
  ]],
  [/^strftime 1/, words("%F %T %s %j %U %y %e %Z %z %c %x %% %q %-d %_H %D %r").concat("")],
  [/^regex_replace 2/, ["", "x", "$1", "\\1", "$0", "$&", "[$2]", "$9", "\\\\", "$"]],
  [/^regex_replace 3/, ["", "g", "i", "gi", "m", "s", "x", "U", "T", "z"]],
  [/^(maplist 0|maparray 0|mapdata 1)/, [
    "$(this)",
    "<$(this.k)>",
    "$(this.k)=$(this.v)",
    "$(this.k[1])",
    "x",
    "",
    "$(g.array[$(this)])",
    "$(g.array[$(this.k)])",
    "$(g.text)$(this.v)",
    "$(nothing)",
    "$(g.pair)$(this)",
    '{"$(this.k)": 1}',
  ]],
  [/^string_mustache 0/, ["{{k}}", "{{#j}}{{.}},{{/j}}", "{{$o}}", "{{vars.g.text}}", "{{^n}}x{{/n}}", "a"]],
  [/^(parsejson|parseyaml|validjson|validdata) 0/, [...JSON_TEXTS, "", "a: 1", "null", "{} x"]],
  [/^parse.*array.* 1/, ["a:1$(const.n)b:2", "1:2", "", "a::b", "# x$(const.n)1,2", "1.5:2"]],
  [/^(classesmatching|countclassesmatching|classmatch) 0/, [
    "yes",
    "al.o",
    "never",
    "space:.*",
    "default:yes",
    "ye",
    "(",
    "",
  ]],
  [/^variablesmatching.* 0/, [
    "default:g.tagged",
    ".*g\\.deep.*",
    "g.text",
    "space:h.text",
    "default:g.items",
    "(",
    "",
  ]],
  [/^bundlesmatching 0/, ["default:g", "g", "space:h", ".*:mark", "("]],
  [/^((?!countlines).*matching.*|classmatch|get.*metatags) [1-9]/, [
    "colour",
    "colour=.*",
    "plain",
    "source",
    "source=promise",
    "no",
  ]],
  [/^getclassmetatags 0/, ["yes", "also", "never", "space:far", "default:also"]],
  [/^(bundlestate|getbundlemetatags) 0/, ["space:h", "h", "absent", "default:absent"]],
  [/^(isvariable|type|is_type|getvariablemetatags) 0/, [
    ...NAMES,
    "g.object[n]",
    "g.array[k]",
    "g.items[1]",
    "this.bundle",
    "a b",
    "g.",
    "g.array[",
  ]],
  [/^is_type 1/, ["string", "slist", "data", "data array", "data object", "policy string", "int", "none"]],
  [/^nth 1/, words("0 1 3 5 9 -1 k j n t x 1.5 01").concat("")],
  [/^expandrange 0/, words("[1-3] a[0-10]b [3-1] [01-03] [1-1] [a-c] x [1-2][3-4] [-1-1]")],
  [/^(ifelse [02]|and|or|not|classify)\b/, EXPRESSIONS],
  [/^(isipinsubnet|iprange 0)/, ADDRESSES],
  [/^(cf_version_|version_compare [02])/, VERSIONS],
  [/^(execresult|execresult_as_data|returnszero) 0/, COMMANDS],
  [/^findfiles \d/, [
    "IN/*.json",
    "IN/data.[cj]*",
    "IN/f*/*",
    "IN/absent",
    "IN/l??e",
    "IN/folder/",
    "IN/broken",
    "IN//line",
  ]],
  [/^(findfiles_up|search_up) 1/, ["line", "data.j*", "absent", "folder/inner"]],
  [/^(user|group|get[ug]|findlocal)/, ["root", "0", "daemon", "1", "", "no such", "99999", "root,daemon"]],
  [/^getenv 0/, ["HOME", "ABSENT", "PATH"]],
  [/^hashmatch 2/, ["d41d8cd98f00b204e9800998ecf8427e", "0"]],
  [/^read(int|real)array 1/, ["IN/numbers", "IN/empty", "IN/absent"]],
  [/^parse(int|real)array 1/, ["1:2", "", "1$(const.n)2", "3"]],
  [/^(read|parse)(int|real)array [23]/, [":", ","]],
  [/^(int|islessthan|isgreaterthan) /, [...INTEGERS, ...ODD_NUMBERS, "a", "B"]],
];

export function quoted(text: string): string {
  return `"${text.replace(/\\(?=[\\"']|$)|"/g, "\\$&")}"`;
}

function textsFor(place: string, { type, range, doc, collects }: Parameter): readonly string[] {
  if (type === "option") {
    return range.split(",").filter((word) => !/^(powershell|json_pipe|[ac]time|ino)$/.test(word));
  }
  const [least, most] = range.split(",").map(Number);
  const isInRange = (text: string) => (parseInteger(text) ?? 0) >= least && (parseInteger(text) ?? 0) <= most;
  if (type === "int") return [...INTEGERS, "2000"].filter(isInRange);
  if (type === "real") return ["0", "1.5", "-2", "1k"];
  const special = BY_PLACE.find(([pattern]) => pattern.test(place));
  if (special) return special[1];
  if (collects) return [...NAMES, ...NAMES, ...JSON_TEXTS];
  if (/array to fill/.test(doc)) return ["filled"];
  if (/regex/i.test(doc)) return REGEXES;
  return range.includes("(/.*)") || /\b(file|directory)\b/.test(doc) ? PATHS : TEXTS;
}

const NESTED = {
  text: [
    'concat("a", "b")',
    'canonify("a b")',
    'length("g.list")',
    'strcmp("a", "a")',
    'nth("g.list", 9)',
    'sum("g.numbers")',
  ],
  collection: [
    'getindices("g.object")',
    'sort("g.pair")',
    'mergedata("g.object")',
    'getvalues("g.none")',
    'parsejson("[1]")',
    'mergedata("g.absent")',
  ],
};
const ODD_ARGUMENTS = [
  '"$(nothing)"',
  '"$(g.dangling)"',
  "@(g.pair)",
  '"@(g.object)"',
  "@(nothing)",
  '"$(g.pair)"',
  '"$(g.none)"',
  '"$(g.object[n])"',
  '"$(g.array[$(nothing)])"',
];

class CallWriter {
  readonly variables: string[] = [];

  constructor(private readonly dice: Dice) {}

  call(name: string): string {
    const { dice } = this, { params, rest } = FUNCTIONS[name];
    const least = params.filter((param) => !param.optional).length;
    const given = dice.several(least, params.length, (i) => params[i]);
    if (rest && given.length === params.length) {
      given.push(...dice.several(params.length > 0 ? 0 : 1, 3, () => rest));
    }
    if (name === "ifelse" && given.length === 2) given.push(rest!);
    return `${name}(${given.map((param, i) => this.argument(`${name} ${i}`, param)).join(", ")})`;
  }

  private argument(place: string, param: Parameter): string {
    const { dice } = this, text = dice.pick(textsFor(place, param));
    // A command line or a search takes only what is known to be harmless.
    if (/^(exec|returnszero|findfiles|search_up)/.test(place)) return quoted(text);
    if (dice.chance(5)) return dice.pick(param.type === "string" ? ODD_ARGUMENTS : ['"$(nothing)"']);
    if (param.type === "int") return dice.chance(6) ? this.held(dice.pick(ODD_NUMBERS)) : quoted(text);
    if (param.type !== "string") return quoted(text);
    if (dice.chance(8)) return dice.pick(NESTED[param.collects && dice.chance(85) ? "collection" : "text"]);
    if (NAMES.includes(text) && param.collects && dice.chance(35)) return `@(${text})`;
    return dice.chance(15) ? this.held(text) : quoted(text);
  }

  private held(text: string): string {
    const name = `a${this.variables.length}`;
    this.variables.push(`"${name}" string => ${quoted(text)};`);
    return `"$(${name})"`;
  }
}

export function callProbe(dice: Dice, isKnown: (name: string) => boolean): Probe {
  const name = dice.pick(Object.keys(FUNCTIONS).filter((name) => !UNSTEADY.test(name) && isKnown(name)));
  const writer = new CallWriter(dice), call = writer.call(name), { returns } = FUNCTIONS[name];
  const use = returns === "context"
    ? `classes: live:: "ID_true" expression => ${call}, scope => "namespace"; "ID_false" not => ${call}, scope => "namespace";`
    : `live:: "v" ${returns} => ${call};`;
  return { subject: name, text: `bundle agent ID { vars: ${writer.variables.join(" ")} ${use} }` };
}
