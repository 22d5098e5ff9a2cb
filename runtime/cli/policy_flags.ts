import { environmentVariable } from "../host/self/environment.ts";
import { isReleaseName, RELEASE_NAMES, type ReleaseName } from "../language/releases.ts";
import type { Log } from "../output/log.ts";
import type { SessionOptions } from "../session/session.ts";
import { type ArgumentsWith, UsageError } from "./arguments.ts";

/** For every program that reads policy. */
export const POLICY_FLAGS = {
  file: {
    short: "f",
    value: "FILE",
    doc: "The policy's entry file; promises.cf in the inputs folder by default",
  },
  define: { short: "D", value: "CLASSES", doc: "Define these classes, separated by commas" },
  negate: { short: "N", value: "CLASSES", doc: "Start without these classes" },
  workdir: { short: "w", value: "DIR", doc: "Use this work directory" },
  compat: { value: "VERSION", doc: `Follow this CFEngine release: ${RELEASE_NAMES.join(", ")}` },
  "ignore-preferred-augments": { doc: "Read def.json even if def_preferred.json exists" },
} as const;

export const SKIP_DB_CHECK_FLAG = {
  "skip-db-check": {
    value: "yes|no",
    optionalValue: true,
    doc: "Accepted; damage is found when the state is read, not by a check",
  },
} as const;

function releaseInEnvironment(): ReleaseName | undefined {
  const name = environmentVariable("TROTH_COMPATIBILITY") || undefined;
  if (name === undefined || isReleaseName(name)) return name;
  throw new UsageError(
    `TROTH_COMPATIBILITY takes one of ${RELEASE_NAMES.join(", ")}, not '${name}'`,
  );
}

export function namedRelease(args: ArgumentsWith<"compat">): ReleaseName | undefined {
  return args.choice("compat", RELEASE_NAMES) ?? releaseInEnvironment();
}

/** An operand is the entry file too, and wins over `--file`. */
export function sessionOptions(
  args: ArgumentsWith<keyof typeof POLICY_FLAGS>,
  log: Log,
): Omit<SessionOptions, "component"> {
  const [operand, extra] = args.operands;
  if (extra !== undefined) throw new UsageError(`unexpected argument '${extra}'`);
  return {
    log,
    file: operand ?? args.value("file"),
    workDirectory: args.value("workdir"),
    ignorePreferredAugments: args.has("ignore-preferred-augments"),
    define: args.list("define"),
    negate: args.list("negate"),
    compatibility: namedRelease(args),
  };
}
