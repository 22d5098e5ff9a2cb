/** Removes from a copied directory what its source does not have. */
import { Failure } from "../../../base/errors.ts";
import type { Changes } from "../../../evaluator/promise_type.ts";
import type { Entry, FileSystem, ListedEntry, OpenDirectory } from "../../../host/files/file_system.ts";
import { walkTree } from "../../../host/files/walk.ts";
import { type FileJob, unlessGone } from "../job.ts";
import { diffOfRemoval } from "../replace_content.ts";
import { admitsName } from "../search/rules.ts";

/** Follows no link, and stops at another volume. */
function removeTree(files: FileSystem, top: Entry): void {
  const { device } = top.directory.status();
  function open(entry: Entry): OpenDirectory {
    if (files.lstat(entry)?.device !== device) throw new Failure(`a volume is mounted at '${entry.path}'`);
    return files.openDirectory(entry);
  }
  using directory = open(top);
  const enter = (entry: ListedEntry) => entry.kind === "directory" ? open(entry) : undefined;
  for (const entry of walkTree(files, directory, { enter })) unlessGone(() => files.remove(entry));
  files.remove(top);
}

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
    content: diffOfRemoval(job.files, file),
    write: (files) => unlessGone(() => isDirectory ? removeTree(files, entry) : files.remove(entry)),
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
