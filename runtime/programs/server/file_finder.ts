/** From the path in a request to the file that it really names. */
import { Failure, hasCode } from "../../base/errors.ts";
import { basename, dirname, joinPath } from "../../base/paths.ts";
import type { Entry, FileReader, FileStatus, OpenDirectory } from "../../host/files/file_system.ts";

/** Its entry stays the file that was checked, whatever links are swapped in meanwhile. */
export interface FoundFile {
  readonly entry: Entry;
  readonly status: FileStatus;
}

/** Resolves the paths of one client. What it finds is of use until its next search, or `release`. */
export class FileFinder {
  /** That of the last file, open under its real path. */
  #directory: OpenDirectory | undefined;

  constructor(private readonly files: FileReader) {}

  /** The file with all links resolved or, for a link that leads nowhere, the link in its resolved directory. */
  find(path: string): FoundFile {
    const found = this.#findNeighbour(path) ?? this.#findTarget(path) ??
      this.#examine(this.files.locate(joinPath(this.files.realPath(dirname(path)), basename(path)), false));
    if (found) return found;
    throw new Failure("nothing is there");
  }

  /** Call it before waiting for further requests, which must see a directory that has since been replaced. */
  release(): void {
    this.#directory?.close();
    this.#directory = undefined;
  }

  /** The fast path, for a name in the last file's directory that is no link: pipelined requests come in such runs. */
  #findNeighbour(path: string): FoundFile | undefined {
    const folder = this.#directory?.path;
    if (folder === undefined || path.lastIndexOf("/") !== folder.length || !path.startsWith(folder)) {
      return undefined;
    }
    const name = path.slice(folder.length + 1);
    if (name === "" || name === "." || name === "..") return undefined;
    const entry = this.#directory!.entry(name);
    const status = this.files.lstat(entry);
    return status && status.kind !== "symlink" ? { entry, status } : undefined;
  }

  #findTarget(path: string): FoundFile | undefined {
    try {
      return this.#examine(this.#locateResolved(path));
    } catch (error) {
      if (hasCode(error, "ENOENT", "ENOTDIR", "ELOOP")) return undefined;
      throw error;
    }
  }

  #locateResolved(path: string): Entry {
    try {
      return this.files.locate(path, true);
    } catch (error) {
      if (!hasCode(error, "EACCES")) throw error;
      // Any user's link may be followed here, since the rules judge the place that it leads to.
      return this.files.locate(this.files.realPath(path), true);
    }
  }

  #examine(entry: Entry): FoundFile | undefined {
    this.release();
    this.#directory = entry.directory;
    const status = this.files.lstat(entry);
    return status && { entry, status };
  }
}
