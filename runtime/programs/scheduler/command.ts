/** The command of a run. */
import { joinPath } from "../../base/paths.ts";
import type { Host } from "../../host/host.ts";
import { ownProgram } from "../../host/own_programs.ts";
import { quoteForShell } from "../../host/processes/command_line.ts";

/** The one in the work directory's bin/, which policy calls too; failing that, this installation's. */
export function programCommand({ files, directories }: Host, name: string): string[] {
  const linked = joinPath(directories.bin, name);
  return files.stat(linked) ? [linked] : ownProgram(name);
}

/** For a policy without `exec_command`. The agent runs even when the update before it fails. */
export function defaultCommand(host: Host, isScheduled: boolean, agentFlags: readonly string[]): string {
  const { files, directories } = host;
  const agent = [...programCommand(host, "cf-agent"), ...agentFlags].map(quoteForShell).join(" ");
  const run = `${agent} -Dfrom_cfexecd${isScheduled ? ",scheduled_run" : ""}`;
  const canUpdate = files.stat(joinPath(directories.inputs, "failsafe.cf")) ??
    files.stat(joinPath(directories.work, "policy_server.dat"));
  return canUpdate ? `${agent} -f failsafe.cf ; ${run}` : run;
}
