/** The differences that are meant, each under its subject in docs/compatibility.md. */
import type { Observation } from "./agents.ts";
import type { Difference } from "./compare.ts";

type Test = (difference: Difference) => boolean;

const says = ({ errors }: Observation, pattern: RegExp) => errors.some((error) => pattern.test(error));
const realSays = (pattern: RegExp): Test => ({ real }) => says(real, pattern);
const trothSays = (pattern: RegExp): Test => ({ troth }) => says(troth, pattern);
const has = (pattern: RegExp): Test => ({ probe }) => pattern.test(probe.text);
const onlyIn = (aspect: string): Test => ({ aspects }) => aspects.join() === aspect;
const all = (...tests: Test[]): Test => (difference) => tests.every((test) => test(difference));
const any = (...tests: Test[]): Test => (difference) => tests.some((test) => test(difference));

export const LISTED: Readonly<Record<string, Test>> = {
  "Errors that change nothing": all(
    onlyIn("errors"),
    any(
      realSays(
        /Apparent bundle|parse \w+ number|Anomalous|Multiple results|get [UG]ID|couldn't (parse|find)|any class matching|class expression ''|not mergeable|Failed to read|Regular expression|failed in some|Broken variable/,
      ),
      trothSays(
        /class expression '@|not a range of addresses|is a container: use|classfilterdata|Cannot open '.*@|Unknown function|Regular expression|invalid JSON|not legal/,
      ),
    ),
  ),
  "An argument that is no integer, or out of range": trothSays(
    /\(\): .*(is not an integer|is out of range|the step must)/,
  ),
  "A regex that does not compile": trothSays(/\(\): Regular expression error/),
  "A directory read as a file": trothSays(/Is a directory/),
  "A function's result as the argument of a bundle or body": any(
    realSays(/Only functions returning scalars/),
    has(/ID_c\(nth/),
  ),
  "An attribute whose value never resolves": all(
    onlyIn("classes"),
    has(/content => nth|create => "\$\(nothing/),
  ),
  "A relative path as a files promiser": trothSays(/files promiser .* is not an absolute path/),
  "A variable that puts an attribute out of range, contains itself, or leaves a method's name unresolved":
    trothSays(
      /In attribute 'ifelapsed'|contains itself/,
    ),
  "A `classes` body on a classes promise": has(/classes: "c" expression => "any", classes/),
  "`@(container[key])` in a list, `$(parameter[key])` in a body": has(
    /\{ [^}]*@\((default:)?g\.(object|items|records)|\{ @\(p\) \}.*|@\(\$\{p\}\)/,
  ),
  "`@(name)` where text is meant": any(
    realSays(/expected a variable of type/),
    has(/"@\(nothing\)x"|split\w*\("?@\(/),
  ),
  "Brackets that do not balance": any(realSays(/No closing|close mismatch|Broken variable/), has(/"a\]"/)),
  "A list whose name is put together, as in `$($(bundle).list)`": has(/"\$\{\$\{p\}\}"/),
  "A bundle of the default namespace, named from another": has(/namespace => "space".*[({]g\./s),
  "`defaults` for a list or container": has(/ID_b\("?@\(.*defaults:/s),
  "A bundle called twice with one `@(name)`": has(/ID_b.*ID_b.*ID_leaf\("@/s),
  "Values that are stored before they resolve": all(
    ({ probe }) => /^(passes|calls in turn)$/.test(probe.subject),
    ({ real, troth }) => /[$@]\(/.test(JSON.stringify([real.variables, real.reports, troth.variables])),
    has(/unless => isvariable|ifelse|\[\$\(/),
  ),
  "`maplist`, `maparray`, `mapdata`": any(
    trothSays(/function in its template/),
    has(
      /map(list|array|data)\(.*\$\((g\.pair|g\.array\[|nothing)|\$\(g\.array\[\$\(this.*map(list|array|data)/,
    ),
  ),
  "A bare name in JSON": any(has(/parsejson\("\$\{p\}"\)/), realSays(/Error parsing JSON expression/)),
  "A separator that matches the empty string": has(
    /(split|array|list)\w*\(.*"(x\*|\\s\*|\.\*|\(a\)\(b\)\?|)"|string => "(x\*|\\s\*|\.\*|)";.*(split|array|list)\w*\(/,
  ),
  "A limit of 0 bytes in `parsestringarray` and its kin": has(/parse\w+array\w*\(.*"0"\)/),
  "A field that is no number, in `readintarray` and its kin": trothSays(
    /in .* is not (an integer|a real number)/,
  ),
  "Files read as lines or data": has(/data\.csv/),
  "The cache of results": ({ probe, real }) =>
    /^(execresult|returnszero)/.test(probe.subject) && /"!?any"/.test(JSON.stringify(real.variables)),
  "A variable of another namespace as a promiser": has(/"a:b".*"ID_\$\{p\}\.v"/),
  "CSV": ({ probe }) => /csv/.test(probe.subject) || /"CSV"/.test(probe.text),
  "YAML": trothSays(/invalid YAML/),
  "`format`, `hash_to_int`": has(/"%"/),
  "`getuid`, `getuserinfo`": ({ probe }) => probe.subject === "getuserinfo",
  "Numbers in text": any(
    all(has(/is(less|greater)than|int\(/), has(/0x10/)),
    has(/product\("?@?\(?g\.mixed/),
  ),
};

export function reasonFor(difference: Difference): string | undefined {
  return Object.keys(LISTED).find((subject) => LISTED[subject](difference));
}
