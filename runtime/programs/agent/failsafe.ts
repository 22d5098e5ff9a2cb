/** The policy that the agent falls back on when it has no other. */
import source from "../../../policies/masterfiles/failsafe.cf" with { type: "text" };
import { encodeText, toBytes } from "../../base/bytes.ts";
import { joinPath } from "../../base/paths.ts";
import type { HostContext } from "../../evaluator/host_context.ts";
import type { Host } from "../../host/host.ts";

export function failsafePath({ directories }: Pick<Host, "directories">): string {
  return joinPath(directories.inputs, "failsafe.cf");
}

export function writeBuiltInFailsafe({ files }: Pick<Host, "files">, path: string): void {
  files.writeFile(path, toBytes(encodeText(source)), 0o600);
}

/** A site's own failsafe.cf is left alone, even a broken one. Gives the file to run. */
export function provideFailsafe(context: HostContext): string {
  context.record("the built-in failsafe policy", (records) => {
    const path = failsafePath(records);
    if (records.files.lstat(path)) return;
    writeBuiltInFailsafe(records, path);
    context.log.verbose(`Wrote the built-in failsafe policy to '${path}'`);
  });
  return failsafePath(context.host);
}

/** For when failsafe.cf is invalid too. Gives the file to run, unless there is no hub to recover from. */
export function provideSpareFailsafe(context: HostContext): string | undefined {
  let written: string | undefined;
  context.record("the spare failsafe policy", (records) => {
    const { files, directories } = records;
    if (!files.stat(joinPath(directories.work, "policy_server.dat"))) return;
    const path = joinPath(directories.state, "built_in_failsafe.cf");
    writeBuiltInFailsafe(records, path);
    written = path;
  });
  return written;
}
