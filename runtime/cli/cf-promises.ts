import { onDemand } from "../base/on_demand.ts";
import { prettyJson } from "../base/json_writer.ts";
import { joinPath, resolvePath } from "../base/paths.ts";
import { currentDirectory } from "../host/self/working_directory.ts";
import { LANGUAGE } from "../session/language.ts";
import { printClasses, printVariables } from "../session/listings.ts";
import { Session } from "../session/session.ts";
import { policyAsJson, policyAsText } from "../language/policy_output.ts";
import { tagRelease } from "../programs/validator/release_tag.ts";
import { syntaxDescription } from "../programs/validator/syntax_description.ts";
import { validate } from "../programs/validator/validate.ts";
import { type ArgumentsWith, UsageError } from "./arguments.ts";
import { POLICY_FLAGS, sessionOptions } from "./policy_flags.ts";
import { defineProgram, LOG_FLAGS, LOG_MODULES_FLAG, start } from "./program.ts";
import { releaseInForce } from "./release_in_force.ts";

const WARNINGS = ["all", "undefined", "deprecated", "removed", "sanity-check", "error"];

function warningOptions(
  args: ArgumentsWith<"warn">,
): { undefinedNames: boolean; warningsAreErrors: boolean } {
  const words = args.list("warn").flatMap((word) => word.split("="));
  const unknown = words.find((word) => !WARNINGS.includes(word));
  if (unknown !== undefined) throw new UsageError(`--warn takes ${WARNINGS.join(", ")}, not '${unknown}'`);
  // "all" keeps the meaning that 3.21's scripts rely on, which has no "undefined".
  return { undefinedNames: words.includes("undefined"), warningsAreErrors: words.includes("error") };
}

export const program = defineProgram({
  name: "cf-promises",
  summary: "Validates a policy, and shows what it defines.",
  operands: "[FILE]",
  flags: {
    ...POLICY_FLAGS,
    "full-check": { short: "c", doc: "Check that the policy can run, even if it has no bundle sequence" },
    bundlesequence: {
      short: "b",
      value: "BUNDLES",
      doc: "Check these bundles in place of the policy's sequence",
    },
    warn: {
      short: "W",
      value: "WARNINGS",
      doc: "'undefined' finds names that nothing defines; 'error' fails on warnings",
    },
    "eval-functions": {
      value: "yes|no",
      optionalValue: true,
      doc: "'no' calls no function that runs a command",
    },
    "dry-run": { short: "n", doc: "Write nothing" },
    "show-classes": { value: "REGEX", optionalValue: true, doc: "List the classes" },
    "show-vars": { value: "REGEX", optionalValue: true, doc: "List the variables" },
    reports: { short: "r", doc: "Write summaries of the policy to FILE.txt and FILE.html" },
    analysis: { short: "a", doc: "The same as --warn undefined" },
    "policy-output-format": {
      short: "p",
      value: "FORMAT",
      doc: "Print the parsed policy: cf, json, cf-full or json-full",
    },
    "syntax-description": { short: "s", value: "FORMAT", doc: "Print the whole language as json" },
    "tag-release": { short: "T", value: "DIR", doc: "Validate DIR/promises.cf, and mark DIR as a release" },
    diagnostic: { short: "x", doc: "The same as --debug" },
    ...LOG_FLAGS,
    ...LOG_MODULES_FLAG,
  },
  main(args, log) {
    if (args.choice("syntax-description", ["none", "json"]) === "json") {
      log.print(prettyJson(onDemand(syntaxDescription)(LANGUAGE, onDemand(releaseInForce)(args))));
      return 0;
    }
    if (args.has("diagnostic")) log.raise("debug");
    const format = args.choice("policy-output-format", ["none", "cf", "json", "cf-full", "json-full"]) ??
      "none";
    const tagged = args.value("tag-release");
    const release = tagged === undefined ? undefined : resolvePath(currentDirectory(), tagged);
    const fullCheck = args.has("full-check") || release !== undefined;
    const warnings = warningOptions(args);
    using session = new Session({
      ...sessionOptions(args, log),
      ...release && { file: joinPath(release, "promises.cf") },
      component: "common",
      mode: args.has("dry-run") ? "dry-run" : "repair",
      allowedEffects: args.choice("eval-functions", ["yes", "no"]) === "no" ? "reads-host" : "runs-command",
      fullCheck,
    });
    const { context } = session;
    const isValid = validate(session, {
      fullCheck,
      bundleSequence: args.has("bundlesequence") ? args.list("bundlesequence") : undefined,
      summaries: args.has("reports"),
      undefinedNames: warnings.undefinedNames || args.has("analysis"),
      // Update policies tag releases from within agent runs, where nobody reads notes.
      ignoredAttributes: release === undefined,
      warningsAreErrors: warnings.warningsAreErrors,
    });
    if (!isValid) return 1;
    if (release !== undefined) context.door.chore(undefined, (host) => onDemand(tagRelease)(host, release));
    const blocks = format.endsWith("-full") ? context.policy : context.policy.files[0];
    if (format.startsWith("cf")) log.write(onDemand(policyAsText)(blocks));
    if (format.startsWith("json")) log.write(onDemand(policyAsJson)(blocks, context.release));
    if (args.has("show-classes")) printClasses(context, args.value("show-classes") ?? "");
    if (args.has("show-vars")) printVariables(context, args.value("show-vars") ?? "");
    return 0;
  },
});

if (import.meta.main) await start(program);
