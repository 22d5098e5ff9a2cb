import { commonControl } from "../evaluator/controls/common.ts";
import { printClasses, printVariables } from "../session/listings.ts";
import { checkedSequence } from "../session/sequence.ts";
import { Session } from "../session/session.ts";
import { POLICY_FLAGS, sessionOptions } from "./policy_flags.ts";
import { defineProgram, LOG_FLAGS, start } from "./program.ts";

export const program = defineProgram({
  name: "cf-promises",
  summary: "Validates a policy, and shows what it defines.",
  operands: "[FILE]",
  flags: {
    ...POLICY_FLAGS,
    "full-check": { short: "c", doc: "Check that the policy can run, even if it has no bundle sequence" },
    ...LOG_FLAGS,
    "show-classes": { value: "REGEX", optionalValue: true, doc: "List the classes" },
    "show-vars": { value: "REGEX", optionalValue: true, doc: "List the variables" },
  },
  main(args, log) {
    const fullCheck = args.has("full-check");
    using session = new Session({ ...sessionOptions(args, log), component: "common", fullCheck });
    const { context } = session;
    if (!session.load()) return 1;
    if ((fullCheck || context.control(commonControl).bundlesequence) && !checkedSequence(context)) return 1;
    if (args.has("show-classes")) printClasses(context, args.value("show-classes") ?? "");
    if (args.has("show-vars")) printVariables(context, args.value("show-vars") ?? "");
    return 0;
  },
});

if (import.meta.main) await start(program);
