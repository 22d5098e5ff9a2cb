import { runAgent } from "../agent/agent.ts";
import { POLICY_FLAGS, sessionOptions } from "./policy_flags.ts";
import { defineProgram, LOG_FLAGS, start } from "./program.ts";

export const program = defineProgram({
  name: "cf-agent",
  summary: "Keeps the promises of a policy: finds what differs on this host, and repairs it.",
  operands: "[FILE]",
  flags: {
    ...POLICY_FLAGS,
    bundlesequence: {
      short: "b",
      value: "BUNDLES",
      doc: "Run these bundles in place of the policy's sequence",
    },
    "dry-run": { short: "n", doc: "Change nothing; warn of what would be repaired" },
    "no-lock": { short: "K", doc: "Ignore locks and ifelapsed" },
    ...LOG_FLAGS,
    "show-evaluated-classes": { value: "REGEX", optionalValue: true, doc: "List the classes at the end" },
    "show-evaluated-vars": { value: "REGEX", optionalValue: true, doc: "List the variables at the end" },
  },
  main(args, log) {
    const { status } = runAgent({
      ...sessionOptions(args, log),
      bundleSequence: args.has("bundlesequence") ? args.list("bundlesequence") : undefined,
      mode: args.has("dry-run") ? "dry-run" : "repair",
      ignoreLocks: args.has("no-lock"),
      showClasses: args.value("show-evaluated-classes"),
      showVariables: args.value("show-evaluated-vars"),
    });
    return status === "completed" ? 0 : 1;
  },
});

if (import.meta.main) await start(program);
