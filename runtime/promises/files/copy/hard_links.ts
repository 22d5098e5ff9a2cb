/** Names of one file in the source become names of one file in the copy. */
import { hasCode } from "../../../base/errors.ts";
import type { Changes } from "../../../evaluator/promise_type.ts";
import { stagingName } from "../../../host/files/staging.ts";
import { type Backup, backUp } from "../backups.ts";
import type { Copying, Pair } from "./copying.ts";
import type { SourceFile } from "./source.ts";

function identityOf(file: SourceFile): string {
  const { device, inode } = file.status();
  return `${device}:${inode}`;
}

export function rememberCopy({ firstCopies }: Copying, { from, to }: Pair): void {
  if (from.status().links > 1 && !firstCopies.has(identityOf(from))) {
    firstCopies.set(identityOf(from), to.path);
  }
}

/** False when the file must be copied after all. */
export function* linkToFirstCopy(
  copying: Copying,
  { from, to }: Pair,
  backup: Backup | undefined,
): Changes<boolean> {
  const { job, source, firstCopies } = copying;
  const path = from.status().links > 1 ? firstCopies.get(identityOf(from)) : undefined;
  const first = path === undefined ? undefined : job.find(path);
  if (first?.status.kind !== "file" || first.status.device !== to.directory.status().device) return false;
  // The first copy may have been edited here, and a server's inode numbers are cut short.
  if (source.differ([{ from, to: first }])[0] !== false) return false;
  if (job.files.lstat(to)?.inode === first.status.inode) return true;
  let isLinked = false;
  yield {
    kind: "hard-link",
    target: to.path,
    intent: `hard link files '${to.path}' -> '${first.path}'`,
    done: `Hard linked file '${to.path}' -> '${first.path}'`,
    write(files) {
      const next = to.directory.entry(stagingName(to.name));
      if (files.lstat(next)) files.remove(next);
      try {
        files.hardLink(first.path, next);
      } catch (error) {
        if (hasCode(error, "EXDEV", "EPERM", "EMLINK", "ENOTSUP")) return "kept";
        throw error;
      }
      if (backup) backUp(job, files, to, backup);
      files.rename(next, to);
      isLinked = true;
    },
  };
  return isLinked;
}
