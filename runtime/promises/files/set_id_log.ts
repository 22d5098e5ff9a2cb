/** The set-id root programs that files promises have met, one a line. CFEngine's stock inventory reads the file. */
import { fromBytes, toBytes } from "../../base/bytes.ts";
import { joinPath } from "../../base/paths.ts";
import type { Context } from "../../evaluator/open_run.ts";
import { findValue } from "../../evaluator/lookup.ts";

export function setIdLogPath(context: Context): string {
  return joinPath(context.realHost.directories.log, `cfagent.${findValue(context, "sys.host")}.log`);
}

function knownPrograms(context: Context): Set<string> {
  const { files } = context.realHost;
  const path = setIdLogPath(context);
  return new Set(files.stat(path) ? fromBytes(files.readFile(path)).split("\n") : []);
}

/** True the first time. */
export function noteSetIdProgram(context: Context, program: string): boolean {
  const line = program.replaceAll("\n", "\\n");
  const known = context.service(knownPrograms);
  if (known.size === known.add(line).size) return false;
  if (!context.isDryRun) {
    context.realHost.files.appendFile(setIdLogPath(context), toBytes(`${line}\n`), 0o600);
  }
  return true;
}
