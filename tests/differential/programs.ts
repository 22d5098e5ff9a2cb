/** Probes of whole bundles whose variables, classes and calls depend on each other, across passes and calls. */
import type { Dice } from "./dice.ts";
import type { Probe } from "./policy.ts";

const STRINGS = ["s1", "s2", "s3"], LISTS = ["l1", "l2"], CLASSES = ["c1", "c2", "c3"];

class BundleWriter {
  /** `others` are the references to what lies outside the bundle, such as its parameter. */
  constructor(private readonly dice: Dice, private readonly others: readonly string[]) {}

  body(calls = ""): string {
    const { dice } = this;
    const variables = [...STRINGS, ...LISTS, "a", "a", "d", dice.pick(STRINGS)].filter(() => dice.chance(65))
      .map((name) => [dice.below(100), this.variable(name)] as const).sort(([a], [b]) => a - b);
    const classes = CLASSES.filter(() => dice.chance(70)).map((name) =>
      this.guarded(`"${name}" expression => ${this.test()}`)
    );
    const reports = dice.several(1, 3, (i) => this.guarded(`"${i} ${this.text()}"${this.condition()}`));
    return `vars: ${variables.map(([, text]) => text).join(" ")} classes: ${
      classes.join(" ")
    } ${calls} reports: ${reports.join(" ")}`;
  }

  text(before?: string): string {
    const { dice } = this;
    // A variable that contains itself ends CFEngine's run, so each refers only to those of a lower rank.
    const rank = before === undefined ? Infinity : ["s1", "l1", "a", "s2", "d", "l2", "s3"].indexOf(before);
    const names = [["s1"], ["l1"], ["a[k]", "a[$(l1)]", "a[$(s1)]"], ["s2"], ["d[k]"], ["l2"], ["s3"]].slice(
      0,
      rank,
    ).flat();
    return dice.several(
      1,
      2,
      () => dice.chance(30) ? dice.pick(["k", "j"]) : `$(${dice.pick([...names, ...this.others])})`,
    ).join("");
  }

  private variable(name: string): string {
    const { dice } = this, text = () => `"${this.text(name)}"`;
    const source = name === "l1" ? "g.pair" : dice.pick(["l1", "a"]);
    const promise = name === "a"
      ? `"a[${dice.pick(["k", "j", "$(l1)", "$(s1)"])}]" string => ${text()}`
      : name === "d"
      ? `"d" data => ${
        dice.pick([
          `'{"k": ${text()}}'`,
          'mergedata("a")',
          `parsejson('{"k": ${text()}}')`,
          `mergedata('{"k": s1}')`,
        ])
      }`
      : LISTS.includes(name)
      ? `"${name}" slist => ${
        dice.pick([
          `{ ${text()}, "j" }`,
          `{ "k", @(${source.replace(/^a$/, "l1")}) }`,
          `sort(getindices("${source}"))`,
          `sort(getvalues("${source}"))`,
          `sort(maplist("$(this)x", "${source}"))`,
          `splitstring(${text()}, "k", 5)`,
          "{ }",
        ])
      }`
      : `"${name}" string => ${
        dice.pick([
          text(),
          text(),
          `canonify(${text()})`,
          `ifelse("${this.classes()}", ${text()}, "j")`,
          ...name === "s1"
            ? []
            : ['join(",", "l1")', 'nth("l1", 0)', 'ifelse(isvariable("s1"), "$(s1)", "j")'],
        ])
      }`;
    return this.guarded(
      promise + (dice.chance(8) ? `, unless => isvariable("${name}")` : this.condition(",")),
    );
  }

  private classes(): string {
    const one = () => this.dice.pick(["", "!"]) + this.dice.pick(CLASSES);
    return this.dice.chance(70) ? one() : `${one()}${this.dice.pick([".", "|"])}${one()}`;
  }

  private test(): string {
    const { dice } = this;
    return dice.pick([
      '"any"',
      `"${this.classes()}"`,
      `isvariable("${dice.pick([...STRINGS, ...LISTS, "a[k]", "d[k]"])}")`,
      `strcmp("${this.text()}", "k")`,
      `not(strcmp("${this.text()}", "k"))`,
      `some("k", "${dice.pick(LISTS)}")`,
    ]);
  }

  private condition(comma = ""): string {
    return this.dice.chance(20) ? `${comma} ${this.dice.pick(["if", "unless"])} => ${this.test()}` : "";
  }

  private guarded(promise: string): string {
    return `${this.dice.chance(25) ? this.classes() : "any"}:: ${promise};`;
  }
}

export function programs(dice: Dice): Probe {
  if (dice.chance(55)) {
    return { subject: "passes", text: `bundle agent ID { ${new BundleWriter(dice, ["g.key"]).body()} }` };
  }
  const calls = dice.several(
    1,
    2,
    (i) => `"m${i}" usebundle => ID_b("${dice.pick(["k", "j", "$(g.pair)"])}");`,
  );
  return {
    subject: "calls in turn",
    text: `bundle agent ID { methods: ${calls.join(" ")} } bundle agent ID_b(p) { ${
      new BundleWriter(dice, ["p"]).body()
    } }`,
  };
}
