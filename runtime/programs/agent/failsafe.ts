/** The policy that the agent falls back on when it has no other. */
import source from "../../../policies/masterfiles/failsafe.cf" with { type: "text" };
import { encodeText, toBytes } from "../../base/bytes.ts";
import { joinPath } from "../../base/paths.ts";
import type { Context } from "../../evaluator/open_run.ts";
import type { Host } from "../../host/host.ts";

export function failsafePath({ directories }: Host): string {
  return joinPath(directories.inputs, "failsafe.cf");
}

export function writeBuiltInFailsafe({ files }: Host, path: string): void {
  files.writeFile(path, toBytes(encodeText(source)), 0o600);
}

/** A site's own failsafe.cf is left alone, even a broken one. */
export function provideFailsafe({ realHost: host, isDryRun, log }: Context): void {
  const path = failsafePath(host);
  if (isDryRun || host.files.lstat(path)) return;
  writeBuiltInFailsafe(host, path);
  log.verbose(`Wrote the built-in failsafe policy to '${path}'`);
}
