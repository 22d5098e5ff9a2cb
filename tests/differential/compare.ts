/** Generates probes from a seed, runs them under both agents, and gives the differences. */
import { isDeepStrictEqual } from "node:util";
import { Bench, type Observation } from "./agents.ts";
import { callProbe } from "./calls.ts";
import { nesting, signals } from "./compositions.ts";
import { bodies, conditions, expansion, methods } from "./constructs.ts";
import { Dice } from "./dice.ts";
import { idioms } from "./idioms.ts";
import { loading } from "./loading.ts";
import type { Probe } from "./policy.ts";
import { programs } from "./programs.ts";
import { spelling } from "./spellings.ts";

const CONSTRUCTS = {
  conditions,
  expansion,
  methods,
  bodies,
  spelling,
  programs,
  nesting,
  signals,
  idioms,
  loading,
};
export const FAMILIES = ["calls", ...Object.keys(CONSTRUCTS)];
const TROTH_BIN = `${import.meta.dirname}/../../dist/bin`;
const PROBES_PER_POLICY = 200;

export interface Difference {
  readonly probe: Probe;
  readonly aspects: readonly (keyof Observation)[];
  readonly real: Observation;
  readonly troth: Observation;
}

function ask(program: string, flag: string): string {
  return new TextDecoder().decode(new Deno.Command(program, { args: [flag] }).outputSync().stdout);
}

export function generate(
  realBin: string,
  family: string,
  seed: number,
  count: number,
  subject = /./,
): Probe[] {
  const dice = new Dice(seed);
  const known = family === "calls" &&
    JSON.parse(ask(`${realBin}/cf-promises`, "--syntax-description=json")).functions;
  const make = known
    ? () => callProbe(dice, (name) => name in known && subject.test(name))
    : () => CONSTRUCTS[family](dice);
  const probes = Array.from({ length: count }, make).filter((probe) => subject.test(probe.subject));
  return [...new Map(probes.map((probe) => [probe.text, probe])).values()];
}

function aspectsThatDiffer(real: Observation, troth: Observation): (keyof Observation)[] {
  if (real.end !== troth.end) return ["end"];
  if (real.end !== "completes") return [];
  const aspects = (["variables", "classes", "reports", "files"] as const)
    .filter((aspect) => !isDeepStrictEqual(real[aspect], troth[aspect]));
  return (real.errors.length > 0) === (troth.errors.length > 0) ? aspects : [...aspects, "errors"];
}

/** `compared` counts the probes that CFEngine could run. */
export function differences(realBin: string, probes: readonly Probe[]) {
  const found: Difference[] = [];
  let compared = 0;
  const release = /\d+\.\d+/.exec(ask(`${realBin}/cf-agent`, "--version"))![0];
  using bench = new Bench();
  for (let start = 0; start < probes.length; start += PROBES_PER_POLICY) {
    const batch = new Map(
      probes.slice(start, start + PROBES_PER_POLICY).map((probe, i) => [`p${10000 + i}`, probe]),
    );
    const reals = bench.observe({ bin: realBin, flags: [] }, batch);
    // What stops CFEngine is of no use to a site, and Troth may go on with it.
    const usable = new Map([...batch].filter(([id]) => reals.get(id)!.end === "completes"));
    const troths = bench.observe({ bin: TROTH_BIN, flags: ["--compat", release] }, usable);
    for (const [id, probe] of usable) {
      const real = reals.get(id)!, troth = troths.get(id)!, aspects = aspectsThatDiffer(real, troth);
      if (aspects.length > 0) found.push({ probe, aspects, real, troth });
    }
    compared += usable.size;
  }
  return { compared, found };
}

export function describe({ probe, aspects, real, troth }: Difference): string {
  const side = (seen: Observation, other: Observation) =>
    [...new Set([...aspects, "errors"] as const)].flatMap((aspect) => {
      if (aspect === "errors") return seen.errors.slice(0, 1).map((error) => error.trim().slice(0, 130));
      if (aspect !== "variables") return JSON.stringify(seen[aspect]);
      const own = Object.entries(seen.variables!).filter(([name, value]) =>
        !isDeepStrictEqual(value, other.variables![name])
      );
      return own.map(([name, value]) => `${name.slice(name.indexOf(".") + 1)}=${JSON.stringify(value)}`);
    }).join(" ").slice(0, 300);
  return `${probe.text.replace(/\s+/g, " ")}\n  real:  ${side(real, troth)}\n  troth: ${side(troth, real)}`;
}
