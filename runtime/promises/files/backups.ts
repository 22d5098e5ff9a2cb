/** Names for what is replaced or set aside: beside the file, or in the repository. */
import { canonify } from "../../base/canonify.ts";
import { joinPath } from "../../base/paths.ts";
import { agentControl } from "../../controls/agent.ts";
import { ctime } from "../../host/calendar.ts";
import type { Backup } from "../../host/files/steps/steps.ts";
import type { FileJob } from "./job.ts";

export interface PlannedBackup extends Backup {
  /** Its path, were it beside the file. */
  readonly path: string;
  readonly notes: readonly string[];
}

/** Put before a suffix, it lets every version stay. */
export function timestamp({ context }: FileJob): string {
  const now = context.host.now();
  return `_${now}_${canonify(ctime(new Date(now * 1000)))}`;
}

/** Where the repository keeps `path`, if there is a repository, and what the log says of that. */
export function archiving(job: FileJob, path: string): { archive: string | undefined; notes: string[] } {
  const { default_repository, repchar = "_" } = job.context.control(agentControl);
  const repository = job.attrs.repository ?? default_repository;
  if (repository === undefined) return { archive: undefined, notes: [] };
  const archive = joinPath(repository, path.split("/").map(canonify).join(repchar));
  return { archive, notes: [`Moved '${path}' to repository location '${archive}'`] };
}

export function backupOf(job: FileJob, file: string, suffix: string, rotate?: number): PlannedBackup {
  return { suffix, rotate, path: file + suffix, ...archiving(job, file + suffix) };
}
