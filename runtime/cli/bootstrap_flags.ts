import type { BootstrapOptions } from "../programs/agent/bootstrap/bootstrap.ts";
import { type ArgumentsWith, UsageError } from "./arguments.ts";

export const BOOTSTRAP_FLAGS = {
  bootstrap: {
    short: "B",
    value: "HUB",
    doc: "Follow the hub at this HOST or HOST:PORT; at an address of this host, become it",
  },
  "trust-server": {
    short: "T",
    value: "yes|no",
    doc: "With -B: take the hub's key on trust; yes by default",
  },
  "skip-bootstrap-policy-run": { doc: "With -B: leave the first run of the policy to cf-execd" },
  "skip-bootstrap-service-start": { doc: "With -B: start neither cf-execd nor cf-serverd" },
} as const;

const CONFLICTING = ["file", "bundlesequence", "parse-only", "sandbox", "self-diagnostics"] as const;

/** Undefined when no bootstrap is asked for. */
export function bootstrapRequest(
  args: ArgumentsWith<keyof typeof BOOTSTRAP_FLAGS | typeof CONFLICTING[number]>,
): Omit<BootstrapOptions, "agent"> | undefined {
  const hub = args.value("bootstrap");
  if (hub === undefined) return undefined;
  const conflict = args.operands.length > 0 ? "file" : CONFLICTING.find((flag) => args.has(flag));
  if (conflict) throw new UsageError(`--bootstrap cannot be combined with --${conflict}`);
  return {
    hub,
    trustsServer: args.choice("trust-server", ["yes", "no"]) !== "no",
    startsDaemons: !args.has("skip-bootstrap-service-start"),
    runsPolicy: !args.has("skip-bootstrap-policy-run"),
  };
}
