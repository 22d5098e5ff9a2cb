import { Failure, hasCode } from "../../../base/errors.ts";
import type { Entry, FileSystem, ListedEntry, Location, OpenDirectory } from "../file_system.ts";
import { isOtherVolume } from "../identity.ts";
import { walkTree } from "../walk.ts";
import { entryAt } from "./entries.ts";

/** Follows no link. Where a volume is mounted in the tree, or a part of it cannot be read, nothing is removed. */
export function removeTree(files: FileSystem, location: Location): void {
  using held = new DisposableStack();
  const top = entryAt(files, location, false, held), { device } = top.directory.status();
  function open(entry: Entry): OpenDirectory {
    const directory = files.openDirectory(entry);
    if (!isOtherVolume(directory.status(), device)) return directory;
    directory.close();
    throw new Failure(`a volume is mounted at '${entry.path}'`);
  }
  function walk(select: () => boolean): Iterable<ListedEntry> {
    return walkTree(files, held.use(open(top)), {
      select,
      enter: (entry) => entry.kind === "directory" ? open(entry) : undefined,
      onError(error) {
        throw error;
      },
    });
  }
  Array.from(walk(() => false));
  for (const entry of walk(() => true)) {
    try {
      files.remove(entry);
    } catch (error) {
      if (!hasCode(error, "ENOENT")) throw error;
    }
  }
  files.remove(top);
}
