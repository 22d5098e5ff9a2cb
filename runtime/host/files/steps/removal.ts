import { Failure, hasCode } from "../../../base/errors.ts";
import type { Entry, FileSystem, ListedEntry, Location, OpenDirectory } from "../file_system.ts";
import { walkTree } from "../walk.ts";
import { entryAt } from "./entries.ts";

/** Follows no link, and stops at another volume. */
export function removeTree(files: FileSystem, location: Location): void {
  using held = new DisposableStack();
  const top = entryAt(files, location, false, held), { device } = top.directory.status();
  function open(entry: Entry): OpenDirectory {
    if (files.lstat(entry)?.device !== device) throw new Failure(`a volume is mounted at '${entry.path}'`);
    return files.openDirectory(entry);
  }
  const enter = (entry: ListedEntry) => entry.kind === "directory" ? open(entry) : undefined;
  for (const entry of walkTree(files, held.use(open(top)), { enter })) {
    try {
      files.remove(entry);
    } catch (error) {
      if (!hasCode(error, "ENOENT")) throw error;
    }
  }
  files.remove(top);
}
