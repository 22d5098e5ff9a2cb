/** The set-id root programs that files promises have met, one a line. CFEngine's stock inventory reads the file. */
import { fromBytes, toBytes } from "../../base/bytes.ts";
import { joinPath } from "../../base/paths.ts";
import { addIfNew } from "../../base/sets.ts";
import type { HostContext } from "../../evaluator/host_context.ts";
import { findValue } from "../../evaluator/lookup.ts";

export function setIdLogPath(context: HostContext): string {
  return joinPath(context.host.directories.log, `cfagent.${findValue(context, "sys.host")}.log`);
}

function knownPrograms(context: HostContext): Set<string> {
  const { files } = context.host;
  const path = setIdLogPath(context);
  return new Set(files.stat(path) ? fromBytes(files.readFile(path)).split("\n") : []);
}

/** True the first time. */
export function noteSetIdProgram(context: HostContext, program: string): boolean {
  const line = program.replaceAll("\n", "\\n");
  const known = context.service(knownPrograms);
  if (!addIfNew(known, line)) return false;
  context.record(
    "a set-id program",
    ({ files }) => files.appendFile(setIdLogPath(context), toBytes(`${line}\n`), 0o600),
  );
  return true;
}
