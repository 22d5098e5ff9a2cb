/** Probes of what is known before any bundle runs: chains of values through bundles that come in any order. */
import type { Dice } from "./dice.ts";
import type { Probe } from "./policy.ts";

/** Defines `v` and `l` from those of the bundle `from`, and in a common bundle a class of the bundle's name. */
function link(dice: Dice, name: string, from: string): string {
  const type = dice.pick(["common", "common", "agent"]);
  const text = dice.pick([
    `"$(${from}.v)+"`,
    `canonify("$(${from}.v)")`,
    `join("", "${from}.l")`,
    `ifelse("${from}", "set", "unset")`,
    '"own"',
  ]);
  const list = dice.pick([
    `{ @(${from}.l), "x" }`,
    `{ "$(${from}.v)" }`,
    `maplist("$(this)y", "${from}.l")`,
    '{ "z" }',
  ]);
  const guard = () => dice.pick(["any", "any", "any", from, `!${from}`, name]);
  const test = dice.pick([
    '"any"',
    `"${from}"`,
    `"!${from}"`,
    `isvariable("${from}.v")`,
    'isvariable("v")',
    `regcmp("[a-z_+]+", "$(v)")`,
  ]);
  return `bundle ${type} ${name} { vars: ${guard()}:: "v" string => ${text}; ${guard()}:: "l" slist => ${list}; classes: "${name}" expression => ${test}; }`;
}

export function loading(dice: Dice): Probe {
  const blocks = [
    'bundle common ID_0 { vars: "v" string => "start"; "l" slist => { "a" }; classes: "ID_0"; }',
    ...dice.several(1, 3, (i) => link(dice, `ID_${i + 1}`, `ID_${i}`)),
  ];
  const last = `ID_${blocks.length - 1}`;
  const call = dice.chance(30) ? `methods: "${last}";` : "";
  blocks.push(`bundle agent ID { ${call} reports: "$(${last}.v)"; "item $(${last}.l)"; ${last}:: "class"; }`);
  const shuffled = blocks.map((text) => ({ text, place: dice.below(1000) })).sort((a, b) =>
    a.place - b.place
  );
  return { subject: "loading", text: shuffled.map(({ text }) => text).join(" ") };
}
