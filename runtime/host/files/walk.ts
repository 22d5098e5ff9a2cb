/** Walks a tree through open directories, so that no rename or link can lead it elsewhere. */
import { hasCode, SystemError } from "../../base/errors.ts";
import { ABSENCE } from "./backend.ts";
import type { FileReader, ListedEntry, OpenDirectory } from "./file_system.ts";

export interface WalkRules {
  /** Whether to yield an entry. Depth 1 is that of the top's own entries. */
  select?(entry: ListedEntry, depth: number): boolean;
  /** Opens the entry if the walk goes into it. By default every directory is entered, and no link. */
  enter?(entry: ListedEntry, depth: number): OpenDirectory | undefined;
  /** Told of what cannot be read, after which the walk goes on. What merely vanished is not told. */
  onError?(error: SystemError, entry: ListedEntry): void;
}

interface Level {
  readonly directory: OpenDirectory;
  readonly entries: readonly ListedEntry[];
  next: number;
}

/**
 * Yields what is below `top`, a directory after its contents. An entry is of use until the next is asked for.
 * Memory grows with the directories now open, not with the tree.
 */
export function* walkTree(
  files: FileReader,
  top: OpenDirectory,
  rules: WalkRules = {},
): Generator<ListedEntry> {
  const enter = rules.enter ??
    ((entry) => entry.kind === "directory" ? files.openDirectory(entry) : undefined);
  const levels: Level[] = [{ directory: top, entries: top.entries(), next: 0 }];

  function descend(entry: ListedEntry): boolean {
    let directory: OpenDirectory | undefined;
    try {
      directory = enter(entry, levels.length);
      if (directory) levels.push({ directory, entries: directory.entries(), next: 0 });
      return directory !== undefined;
    } catch (error) {
      directory?.close();
      if (!(error instanceof SystemError)) throw error;
      if (!hasCode(error, ...ABSENCE)) rules.onError?.(error, entry);
      return false;
    }
  }

  try {
    while (true) {
      let level = levels[levels.length - 1];
      let entry = level.entries[level.next++];
      if (entry === undefined) {
        if (levels.length === 1) return;
        levels.pop()!.directory.close();
        level = levels[levels.length - 1];
        entry = level.entries[level.next - 1];
      } else if ((entry.kind === "directory" || entry.kind === "symlink") && descend(entry)) continue;
      if (rules.select?.(entry, levels.length) ?? true) yield entry;
    }
  } finally {
    for (const { directory } of levels.slice(1)) directory.close();
  }
}
