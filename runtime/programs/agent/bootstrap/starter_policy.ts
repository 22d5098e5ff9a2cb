/** Gives a new hub something to serve. */
import { joinPath } from "../../../base/paths.ts";
import type { FileSystem } from "../../../host/files/file_system.ts";
import type { Host } from "../../../host/host.ts";
import { shippedPolicies } from "../../../host/shipped_policies.ts";
import type { Log } from "../../../output/log.ts";

const ENTRY = "promises.cf";

function copyMissing(files: FileSystem, from: string, to: string): void {
  const status = files.stat(from);
  if (status?.kind === "directory") {
    if (!files.lstat(to)) files.makeDirectories(to, 0o755);
    // The entry file comes last: a set that has one counts as complete.
    const names = files.list(from).sort((a, b) => Number(a === ENTRY) - Number(b === ENTRY));
    for (const name of names) copyMissing(files, joinPath(from, name), joinPath(to, name));
  } else if (status && !files.lstat(to)) {
    files.writeFile(to, files.readFile(from), status.mode & 0o100 ? 0o755 : 0o644);
  }
}

/**
 * Overwrites nothing. A site's own policy set gains only a library or modules that it wholly lacks, since every
 * host would run a failsafe.cf that was added to it, and two libraries must not be mixed.
 */
export function installStarterPolicy({ files, directories: { masterfiles } }: Host, log: Log): void {
  const isNew = !files.lstat(joinPath(masterfiles, ENTRY));
  for (const part of ["lib", "modules"]) {
    const folder = joinPath(masterfiles, part);
    if (files.lstat(folder)) continue;
    copyMissing(files, joinPath(shippedPolicies(), part), folder);
    log.info(`Installed '${folder}'`);
  }
  if (!isNew) return;
  copyMissing(files, joinPath(shippedPolicies(), "masterfiles"), masterfiles);
  log.notice(`Installed the starter policy in '${masterfiles}'`);
}
