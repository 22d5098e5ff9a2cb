/** From cf-agent's flags to the ways in which a run is shown. */
import { onDemand } from "../base/on_demand.ts";
import { Tally } from "../evaluator/keeping/tally.ts";
import type { Run } from "../evaluator/run.ts";
import { environmentVariable } from "../host/self/environment.ts";
import { Simulation, type SimulationKind } from "../programs/agent/simulation/simulation.ts";
import { showDiffs } from "../programs/agent/views/diffs.ts";
import { Explainer } from "../programs/agent/views/explain.ts";
import { JsonEvents } from "../programs/agent/views/json_events.ts";
import { JsonProfiler } from "../programs/agent/views/json_profile.ts";
import { Profiler } from "../programs/agent/views/profile.ts";
import { showProgress, summaryLine } from "../programs/agent/views/terminal.ts";
import type { Observer } from "../evaluator/keeping/events.ts";
import { type Log, standardError } from "../output/log.ts";
import { type ArgumentsWith, UsageError } from "./arguments.ts";

export const VIEW_FLAGS = {
  diff: { doc: "Show each change, with a unified diff of any content" },
  json: { doc: "Print a line of JSON for each promise, then a summary; the log goes to standard error" },
  explain: { value: "PATTERN", doc: "Say why each promise that matches this regex did or did not run" },
  simulate: {
    value: "MODE",
    doc: "Change nothing; show what files and packages would be: diff, manifest or manifest-full",
  },
  profile: { doc: "List the slowest bundles and promises; under 3.27, print all times as JSON" },
  "timing-output": { short: "t", doc: "List the slowest bundles and promises" },
  summary: { doc: "End with the counts of outcomes, as a run on a terminal does" },
} as const;

const SIMULATIONS: readonly SimulationKind[] = ["diff", "manifest", "manifest-full"];

export class AgentViews {
  private readonly json: JsonEvents | undefined;
  readonly simulation: SimulationKind | undefined;
  private readonly isWatched: boolean;
  private readonly takesEscapes: boolean;

  constructor(
    private readonly args: ArgumentsWith<keyof typeof VIEW_FLAGS | "color">,
    private readonly log: Log,
  ) {
    if (args.value("simulate") === "") throw new UsageError("--simulate needs a value: MODE");
    this.simulation = args.choice("simulate", SIMULATIONS);
    this.isWatched = log.writeError === standardError && Deno.stderr.isTerminal();
    this.takesEscapes = this.isWatched && environmentVariable("TERM") !== "dumb";
    if (!args.has("json")) return;
    this.json = new (onDemand(JsonEvents))(log.write, args.has("diff"));
    log.write = log.writeError;
  }

  observers(context: Run): Observer[] {
    const { args, json } = this;
    const pattern = args.value("explain");
    const profile = args.has("profile") && context.release.profileForm;
    return [
      json ? json.observer(context.door) : args.has("diff") && onDemand(showDiffs)(this.log),
      this.simulation !== undefined && new (onDemand(Simulation))(context, this.simulation),
      pattern !== undefined && new (onDemand(Explainer))(context, pattern),
      (profile === "table" || args.has("timing-output")) && new (onDemand(Profiler))(this.log),
      profile === "json" && new (onDemand(JsonProfiler))(this.log),
      this.takesEscapes && onDemand(showProgress)(context),
    ].filter((observer) => observer !== false);
  }

  finish(tally: Tally, isDryRun: boolean): void {
    const { args, log } = this;
    this.json?.summary(tally);
    if (!this.isWatched && !args.has("summary")) return;
    const colour = args.has("color") ? log.colour : this.takesEscapes && !Deno.noColor;
    log.writeError(onDemand(summaryLine)(tally, isDryRun, colour));
  }
}
