import { onDemand } from "../base/on_demand.ts";
import type { ProgramsService } from "../host/processes/portable_child.ts";
import { type AgentOptions, runAgent } from "../programs/agent/agent.ts";
import { printSelfDiagnostics } from "../programs/agent/self_diagnostics.ts";
import { bootstrap } from "../programs/agent/bootstrap/bootstrap.ts";
import { workDirectories } from "../host/directories.ts";
import { openHost } from "../host/host.ts";
import { isSandboxed, supervised } from "../host/supervisor.ts";
import { runSandboxed } from "../programs/agent/sandbox/supervise.ts";
import { AgentViews, VIEW_FLAGS } from "./agent_views.ts";
import type { ArgumentsWith } from "./arguments.ts";
import { BOOTSTRAP_FLAGS, bootstrapRequest } from "./bootstrap_flags.ts";
import { POLICY_FLAGS, sessionOptions, SKIP_DB_CHECK_FLAG } from "./policy_flags.ts";
import { defineProgram, LOG_FLAGS, LOG_MODULES_FLAG, start } from "./program.ts";
import { SANDBOX_FLAGS, sandboxAllowances } from "./sandbox_flags.ts";

const FLAGS = {
  ...POLICY_FLAGS,
  bundlesequence: {
    short: "b",
    value: "BUNDLES",
    doc: "Run these bundles in place of the policy's sequence",
  },
  "dry-run": { short: "n", doc: "Change nothing; warn of what would be repaired" },
  "no-lock": { short: "K", doc: "Ignore locks and ifelapsed" },
  strict: { doc: "Fail a promise that still holds an unresolved variable" },
  "detailed-exitcodes": { doc: "Exit with 0 if all was kept, 2 if repaired, 4 if failed, 6 if both" },
  "no-augments": { doc: "Read neither def.json nor def_preferred.json" },
  "no-host-specific-data": { doc: "Do not read host_specific.json" },
  ...VIEW_FLAGS,
  ...SANDBOX_FLAGS,
  ...BOOTSTRAP_FLAGS,
  "show-evaluated-classes": { value: "REGEX", optionalValue: true, doc: "List the classes at the end" },
  "show-evaluated-vars": { value: "REGEX", optionalValue: true, doc: "List the variables at the end" },
  "parse-only": { short: "p", doc: "Validate the policy, and stop" },
  "self-diagnostics": {
    short: "x",
    value: "ALL",
    optionalValue: true,
    doc: "Check the installation, and stop",
  },
  ...LOG_FLAGS,
  ...LOG_MODULES_FLAG,
  "no-extensions": { short: "E", doc: "Load no Enterprise extensions; Troth has none" },
  ...SKIP_DB_CHECK_FLAG,
} as const;

type Args = ArgumentsWith<keyof typeof FLAGS>;

/** A plain `-n` is 3.21's dry run. Whoever asks for diffs, events or a verdict wants the real run foretold. */
function modeOf(args: Args): AgentOptions["mode"] {
  if (args.has("simulate")) return "simulate";
  if (!args.has("dry-run")) return "repair";
  return args.has("diff") || args.has("json") || args.has("detailed-exitcodes") ? "predict" : "dry-run";
}

export const program = defineProgram({
  name: "cf-agent",
  summary: "Keeps the promises of a policy: finds what differs on this host, and repairs it.",
  operands: "[FILE]",
  flags: FLAGS,
  outlivesHangup: true,
  main(args, log) {
    const joining = bootstrapRequest(args);
    const allowances = sandboxAllowances(args);
    if (allowances && !isSandboxed()) {
      return onDemand(runSandboxed)(openHost(workDirectories(args.value("workdir"))), allowances, log);
    }
    if (args.has("self-diagnostics")) {
      onDemand(printSelfDiagnostics)(openHost(workDirectories(args.value("workdir"))), log);
      return 0;
    }
    const views = new AgentViews(args, log);
    const shortfall = supervised<ProgramsService>("programs")?.shortfall();
    if (shortfall) log.warning(`A program that --allow-run names ${shortfall}`);
    const agent: AgentOptions = {
      ...sessionOptions(args, log),
      bundleSequence: args.has("bundlesequence") ? args.list("bundlesequence") : undefined,
      mode: modeOf(args),
      ignoreLocks: args.has("no-lock"),
      skipsAugments: args.has("no-augments"),
      skipsHostData: args.has("no-host-specific-data"),
      strict: args.has("strict"),
      validateOnly: args.has("parse-only"),
      showClasses: args.value("show-evaluated-classes"),
      showVariables: args.value("show-evaluated-vars"),
      observe: (context) => views.observers(context),
    };
    const result = joining ? onDemand(bootstrap)({ ...joining, agent }) : runAgent(agent);
    if (!result) return 0;
    views.finish(result, modeOf(args) !== "repair");
    const isDetailed = args.has("detailed-exitcodes");
    // A host has joined even if its policy then aborts.
    return joining && !isDetailed ? 0 : result.exitStatus(isDetailed);
  },
});

if (import.meta.main) await start(program);
