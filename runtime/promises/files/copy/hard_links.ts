/** Names of one file in the source become names of one file in the copy. */
import type { Changes, FileChange } from "../../../evaluator/change.ts";
import { identityOf, isSameFile } from "../../../host/files/identity.ts";
import type { PlannedBackup } from "../backups.ts";
import type { Copying, Pair } from "./copying.ts";

export function rememberCopy({ firstCopies }: Copying, { from, to }: Pair): void {
  if (from.status().links > 1 && !firstCopies.has(identityOf(from.status()))) {
    firstCopies.set(identityOf(from.status()), to.path);
  }
}

/** False when the file must be copied after all. */
export function* linkToFirstCopy(
  copying: Copying,
  { from, to }: Pair,
  { backup, clearing }: { backup?: PlannedBackup; clearing?: FileChange },
): Changes<boolean> {
  const { job, source, firstCopies } = copying;
  const path = from.status().links > 1 ? firstCopies.get(identityOf(from.status())) : undefined;
  const first = path === undefined ? undefined : job.find(path);
  if (first?.status.kind !== "file" || first.status.device !== to.directory.status().device) return false;
  // The first copy may have been edited here, and a server's inode numbers are cut short.
  if (source.differ([{ from, to: first }])[0] !== false) return false;
  const isLinked = () => isSameFile(job.files.lstat(to), first.status);
  if (isLinked()) return true;
  // The copy moves aside what is in the way, since the link may turn out not to be possible.
  if (clearing) return false;
  yield {
    kind: "hard-link",
    target: to.path,
    intent: `hard link files '${to.path}' -> '${first.path}'`,
    done: `Hard linked file '${to.path}' -> '${first.path}'`,
    notes: backup?.notes,
    steps: [{ link: to, to: { file: first.path }, replaces: true, backup, isOptional: true }],
  };
  return isLinked();
}
