import type { Allowances } from "../programs/agent/sandbox/grants.ts";
import { type ArgumentsWith, UsageError } from "./arguments.ts";

export const SANDBOX_FLAGS = {
  sandbox: { doc: "Write only in the work directory, run no commands, and use no network" },
  "allow-write": { value: "DIR", doc: "With --sandbox: write below this directory too" },
  "allow-run": {
    value: "PROGRAM",
    doc: "With --sandbox: run this program, which may write where the agent may",
  },
  "allow-net": { value: "HOST", doc: "With --sandbox: connect to this HOST or HOST:PORT" },
} as const;

/** Undefined when no sandbox is asked for. */
export function sandboxAllowances(args: ArgumentsWith<keyof typeof SANDBOX_FLAGS>): Allowances | undefined {
  const [write, run, net] = (["allow-write", "allow-run", "allow-net"] as const).map((name) => {
    if (args.has(name) && !args.has("sandbox")) throw new UsageError(`--${name} needs --sandbox`);
    if (args.values(name).includes("")) {
      throw new UsageError(`--${name} needs a value: ${SANDBOX_FLAGS[name].value}`);
    }
    return name === "allow-net" ? args.list(name) : args.values(name);
  });
  return args.has("sandbox") ? { write, run, net } : undefined;
}
