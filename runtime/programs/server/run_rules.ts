/** Who may have a remote run, and with what. The keeper asks again, since it does not take the network's word. */
import { Failure } from "../../base/errors.ts";
import { isAbsolute } from "../../base/paths.ts";
import { splitCommandLine } from "../../host/processes/command_line.ts";
import type { Client } from "./client.ts";
import type { RunOptions } from "./duties.ts";
import type { ServerPolicy } from "./policy.ts";

const NAME = /^[A-Za-z0-9_:]+$/;

/** The words of `cfruncommand`. Throws `Failure` unless there is one, and this user may run it. */
export function commandFor({ runCommand, runUsers }: ServerPolicy, { user }: Client): string[] {
  const words = splitCommandLine(runCommand ?? "");
  const [program] = words;
  if (!program) throw new Failure("server control has no cfruncommand");
  if (!runUsers.includes(user)) throw new Failure(`the user '${user}' is not in allowusers`);
  if (!isAbsolute(program)) throw new Failure(`cfruncommand's program '${program}' is not an absolute path`);
  return words;
}

/** Why the client may not have its options, if so. */
export function refusedOption(
  { rules }: ServerPolicy,
  client: Client,
  { classes, bundles }: RunOptions,
): { readonly kind: "role" | "bundle"; readonly reason: string } | undefined {
  const role = classes.find((name) => !NAME.test(name) || !rules.authorizes(client.user, name));
  if (role !== undefined) {
    return { kind: "role", reason: `No roles promise lets '${client.user}' define the class '${role}'` };
  }
  const bundle = bundles.find((name) => !NAME.test(name) || !rules.admitsMatching("bundle", name, client));
  if (bundle === undefined) return undefined;
  return { kind: "bundle", reason: `No access promise admits this client to the bundle '${bundle}'` };
}

export function flagsFor({ classes, bundles }: RunOptions): string[] {
  return [
    ...classes.length > 0 ? ["-D", classes.join(",")] : [],
    ...bundles.length > 0 ? ["--bundlesequence", bundles.join(",")] : [],
  ];
}
