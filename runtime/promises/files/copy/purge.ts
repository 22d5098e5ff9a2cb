/** Removes from a copied directory what its source does not have. */
import type { Changes } from "../../../evaluator/change.ts";
import type { ListedEntry, OpenDirectory } from "../../../host/files/file_system.ts";
import type { FileJob } from "../job.ts";
import { admitsName } from "../search/rules.ts";

function* purgeEntry(job: FileJob, entry: ListedEntry, sourcePath: string | undefined): Changes {
  const file = job.find(entry), { path } = entry;
  if (!file) return;
  const isDirectory = file.status.kind === "directory";
  if (
    isDirectory && sourcePath !== undefined && `${sourcePath}/`.startsWith(`${job.files.realPath(path)}/`)
  ) {
    return job.context.log.verbose(`Not purging '${path}', which holds the source`);
  }
  yield {
    kind: "purge",
    target: path,
    intent: `purge '${path}' from copy dest directory`,
    done: isDirectory
      ? `Purged directory '${path}' in copy dest directory`
      : `Purged '${path}' copy dest directory`,
    steps: [{ remove: entry, withContents: isDirectory }],
  };
}

/** `names` must be the source's whole listing. `sourcePath` is the real path of a source on this host. */
export function* purge(
  job: FileJob,
  directory: OpenDirectory,
  names: ReadonlySet<string>,
  sourcePath: string | undefined,
): Changes {
  for (const entry of directory.entries()) {
    if (names.has(entry.name) || !admitsName(job.context, entry)) continue;
    yield* job.contain(purgeEntry(job, entry, sourcePath));
  }
}
