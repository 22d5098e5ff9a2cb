/** The public face of a back end's folder. */
import { joinPath } from "../../base/paths.ts";
import { systemError } from "../errno.ts";
import type { Folder } from "./backend.ts";
import type { Entry, FileKind, FileStatus, ListedEntry, OpenDirectory } from "./file_system.ts";

class FolderEntry implements ListedEntry {
  constructor(readonly directory: FolderHandle, readonly name: string, readonly kind: FileKind) {}

  /** Made on demand: most entries of a walk are never selected. */
  get path(): string {
    return joinPath(this.directory.path, this.name);
  }
}

export class FolderHandle implements OpenDirectory {
  constructor(readonly folder: Folder, readonly path: string) {}

  status(): FileStatus {
    const status = this.folder.lstat(".");
    if (!status) throw systemError("ENOENT", `Cannot examine '${this.path}'`);
    return status;
  }

  entries(): ListedEntry[] {
    const entries: ListedEntry[] = [];
    this.folder.forEachName((name, kind) => entries.push(new FolderEntry(this, name, kind)));
    return entries;
  }

  entry(name: string): Entry {
    if (name.includes("/") || name === ".." || name === "") {
      throw systemError("EINVAL", `Cannot use '${name}' as a name in '${this.path}'`);
    }
    return { directory: this, name, path: name === "." ? this.path : joinPath(this.path, name) };
  }

  duplicate(): number | undefined {
    return this.folder.duplicate?.();
  }

  close(): void {
    this.folder[Symbol.dispose]();
  }

  [Symbol.dispose](): void {
    this.close();
  }
}

export function folderOf(entry: Entry): Folder {
  return (entry.directory as FolderHandle).folder;
}
