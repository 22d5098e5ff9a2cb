import { joinPath } from "../../base/paths.ts";
import { commonControl } from "../../controls/common.ts";
import type { HostContext, Records } from "../../evaluator/host_context.ts";
import { ctime } from "../../host/calendar.ts";
import type { Tally } from "../../evaluator/keeping/tally.ts";
import { appendToLog } from "../../host/files/rotated_log.ts";

const ROTATION_BYTES = 1024 * 1024;

function sentence(version: string, { kept, repaired, warned, failed }: Tally, decimals: number): string {
  const total = kept + repaired + warned + failed;
  const share = (count: number, ofNone = 0) =>
    `${(total > 0 ? 100 * count / total : ofNone).toFixed(decimals)}%`;
  return `Outcome of version ${version}: Promises observed to be kept ${share(kept, 100)}, ` +
    `Promises repaired ${share(repaired)}, Promises not repaired ${share(warned + failed)}`;
}

function append({ files, directories }: Records, name: string, line: string): void {
  appendToLog(files, joinPath(directories.log, name), `${line}\n`, ROTATION_BYTES);
}

/** Adds the run's line to the manual's promise.log and to 3.21's promise_summary.log. */
export function writePromiseLog(context: HostContext, tally: Tally, startedAt: number): void {
  const version = context.control(commonControl).version ?? "(not specified)";
  const summary = sentence(`${version} (agent-0)`, tally, 2);
  context.log.verbose(summary);
  const endedAt = context.host.now();
  const [start, end] = [startedAt, endedAt].map((time) => ctime(new Date(time * 1000)));
  context.record("the promise log", (records) => {
    append(records, "promise.log", `${start} -> ${end}: ${sentence(version, tally, 0)}`);
    append(records, "promise_summary.log", `${startedAt},${endedAt}: ${summary}`);
  });
}
