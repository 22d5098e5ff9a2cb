/** Runs probes under an agent, and tells what each of them did. */
import { INPUT_FILES, pack, type Probe } from "./policy.ts";

export interface Agent {
  readonly bin: string;
  readonly flags: readonly string[];
}

export interface Observation {
  /** With any end but "completes", nothing else is known. */
  end: "completes" | "is refused" | "ends the run" | "fails the run" | "crashes";
  variables?: Record<string, unknown>;
  classes?: string[];
  reports?: string[];
  files?: Record<string, string>;
  /** Their words are not compared, only whether there are any. */
  errors: string[];
}

type Probes = ReadonlyMap<string, Probe>;

const SECONDS_PER_RUN = "60";
/** What CFEngine leaves in a bundle's scope after the call: its result, and the parameter of an edit. */
const LEFT_BEHIND = /^(last-result\[|line$)/;
const decoder = new TextDecoder("latin1");
const ownerOf = (name: string) => /p\d{5}/.exec(name)?.[0];
const errorsIn = (text: string) => text.match(/^(?: *error|CRITICAL|\S+:\d+:\d+: error): .*/gm) ?? [];

/** Undefined if it is missing, or beyond mending: 3.21 does not escape the quotes in a key. */
function stateIn(text: string) {
  try {
    // CFEngine also writes control characters and numbers that JSON does not have.
    return JSON.parse(
      text.trimEnd().replace(/[^ -\uffff]/g, "?").replace(/-?\b(nan|inf)\b(?=[,\]}])/g, "null"),
    );
  } catch {
    return undefined;
  }
}

function without(probes: Probes, ids: readonly string[]): Probes {
  return new Map([...probes].filter(([id]) => !ids.includes(id)));
}

/** Both agents work in the same folder, one after the other, so that paths in their results are the same. */
export class Bench {
  readonly folder = Deno.realPathSync(Deno.makeTempDirSync({ prefix: "differential" }));
  runs = 0;

  constructor() {
    Deno.mkdirSync(`${this.folder}/in/folder`, { recursive: true });
    for (const [name, text] of Object.entries(INPUT_FILES)) {
      Deno.writeTextFileSync(`${this.folder}/in/${name}`, text);
      Deno.utimeSync(`${this.folder}/in/${name}`, 1e9, 1e9 + text.length);
    }
    Deno.symlinkSync("line", `${this.folder}/in/link`);
    Deno.symlinkSync("absent", `${this.folder}/in/broken`);
  }

  /** A probe that stops a run is found and left out, so that it costs the others nothing. */
  observe(agent: Agent, probes: Probes, seen = new Map<string, Observation>()): Map<string, Observation> {
    let ahead = probes;
    while (probes.size > 0) {
      const run = this.run(agent, ahead);
      const stoppers = run.status === 0 && run.state ? undefined : this.stoppersOf(run, ahead);
      if (!stoppers && ahead === probes) return this.collect(run, probes, seen);
      if (stoppers?.size === 0) {
        const ids = [...probes.keys()];
        this.observe(agent, without(probes, ids.splice(ids.length >> 1)), seen);
        return this.observe(agent, without(probes, ids), seen);
      }
      stoppers?.forEach((observation, id) => seen.set(id, observation));
      probes = without(probes, [...stoppers?.keys() ?? []]);
      // Those that have been passed need not run again until the last stopper is known.
      ahead = without(ahead, [...run.sections.keys(), ...stoppers?.keys() ?? []]);
      if (!stoppers || ahead.size === 0 || ahead.size === probes.size) ahead = probes;
    }
    return seen;
  }

  [Symbol.dispose]() {
    Deno.removeSync(this.folder, { recursive: true });
  }

  private run({ bin, flags }: Agent, probes: Probes) {
    const { folder } = this, { text, owners } = pack(probes, folder);
    for (const name of ["work", "out"]) {
      Deno.mkdirSync(`${folder}/${name}`, { recursive: true });
      Deno.removeSync(`${folder}/${name}`, { recursive: true });
      Deno.mkdirSync(`${folder}/${name}`, { mode: 0o700 });
    }
    Deno.mkdirSync(`${folder}/work/bin`);
    // The agent repeats the checks of cf-promises as it loads the policy.
    Deno.symlinkSync("/bin/true", `${folder}/work/bin/cf-promises`);
    Deno.writeTextFileSync(`${folder}/state.json`, "");
    Deno.writeTextFileSync(`${folder}/policy.cf`, text, { mode: 0o600 });
    this.runs++;
    const { code, signal, stdout, stderr } = new Deno.Command("timeout", {
      args: [SECONDS_PER_RUN, `${bin}/cf-agent`, "-K", "-f", `${folder}/policy.cf`, ...flags],
      env: { CFENGINE_TEST_OVERRIDE_WORKDIR: `${folder}/work` },
    }).outputSync();
    const [start, ...parts] = decoder.decode(stdout).split(/^R: @@ (\w+)\n/m);
    const sections = new Map(parts.flatMap((id, i) => i % 2 === 0 ? [[id, parts[i + 1]] as const] : []));
    const state = stateIn(decoder.decode(Deno.readFileSync(`${folder}/state.json`)));
    const crashed = signal !== null || code > 100;
    return { status: code, crashed, preamble: start + decoder.decode(stderr), sections, state, owners };
  }

  /** Empty when the output does not tell. */
  private stoppersOf(run: ReturnType<Bench["run"]>, probes: Probes): Map<string, Observation> {
    const found = new Map<string, Observation>();
    const [last, output = run.preamble] = [...run.sections].at(-1) ?? [];
    const end = run.crashed ? "crashes" : !last ? "is refused" : run.state ? "fails the run" : "ends the run";
    if (probes.size === 1) {
      return found.set([...probes.keys()][0], {
        end,
        errors: errorsIn([run.preamble, ...run.sections.values()].join("")),
      });
    }
    if (last && last !== "end") {
      return found.set(last, {
        end,
        errors: [...errorsIn(output), ...run.crashed ? [run.preamble.slice(-200)] : []],
      });
    }
    for (const [message, line] of last ? [] : run.preamble.matchAll(/policy\.cf:(\d+):\d+: error.*/g)) {
      const owner = run.owners[Number(line) - 1];
      if (owner && !found.has(owner)) found.set(owner, { end, errors: [message] });
      // After bad syntax a parser may blame the lines that follow.
      if (/syntax error|Expected/.test(message)) break;
    }
    return found;
  }

  private collect(run: ReturnType<Bench["run"]>, probes: Probes, seen: Map<string, Observation>) {
    const { state } = run;
    const files = [...Deno.readDirSync(`${this.folder}/out`)].map(({ name }) => name).sort();
    const scopes = Map.groupBy(Object.keys(state.vars).sort(), ownerOf);
    const classes = Map.groupBy(Object.keys(state.classes).sort(), ownerOf);
    const early = Map.groupBy(errorsIn(run.preamble), ownerOf);
    for (const id of probes.keys()) {
      const output = run.sections.get(id) ?? "";
      const variables = (scopes.get(id) ?? []).flatMap((scope) =>
        Object.keys(state.vars[scope]).filter((name) => !LEFT_BEHIND.test(name)).sort().map((
          name,
        ) => [`${scope}.${name}`, state.vars[scope][name]])
      );
      seen.set(id, {
        end: "completes",
        variables: Object.fromEntries(variables),
        classes: classes.get(id) ?? [],
        reports: output.match(/(?<=^R: ).*/gm) ?? [],
        files: Object.fromEntries(
          files.filter((name) => ownerOf(name) === id).map((name) => [name, this.describe(name)]),
        ),
        errors: [...early.get(id) ?? [], ...errorsIn(output)],
      });
    }
    return seen;
  }

  private describe(name: string): string {
    const path = `${this.folder}/out/${name}`, { mode, isFile } = Deno.lstatSync(path);
    return `${mode!.toString(8)} ${isFile ? decoder.decode(Deno.readFileSync(path)) : ""}`;
  }
}
