/** Copying from this host. */
import { Failure } from "../../../base/errors.ts";
import { basename } from "../../../base/paths.ts";
import type { FileReader, ListedEntry, Location } from "../../../host/files/file_system.ts";
import { sameContent } from "../../../host/files/same_content.ts";
import type { Content } from "../../../host/files/steps/steps.ts";
import type { Subject } from "../job.ts";
import { LocalFile } from "../search/local_file.ts";
import type { Comparison, CopyFinder, Listing, Source, SourceFile } from "./source.ts";

function locationOf(file: SourceFile): Location {
  return file.location ?? file.path;
}

function orFailure<Result>(work: () => Result): Result | Failure {
  try {
    return work();
  } catch (error) {
    if (error instanceof Failure) return error;
    throw error;
  }
}

export class LocalSource implements Source {
  readonly host = "localhost";
  readonly breadth = 8;

  constructor(private readonly files: FileReader) {}

  /** A link counts only if it leads somewhere. */
  find(path: string): SourceFile | undefined {
    const status = this.files.stat(path) && this.files.lstat(path);
    return status && new LocalFile(this.files, path, basename(path), status.kind, status);
  }

  /** By the link's path, so that opening it judges the link's owner. */
  follow({ path, name }: SourceFile): SourceFile | undefined {
    const status = this.files.stat(path);
    return status && new LocalFile(this.files, path, name, status.kind, status);
  }

  list(directories: readonly SourceFile[], copyOf?: CopyFinder): (Listing | Failure)[] {
    return directories.map((directory, index) =>
      orFailure(() => this.#listOne(directory, (name) => copyOf?.(index, name)))
    );
  }

  /** Both files are at hand, so their bytes are compared: that is surer than digests, and quicker. */
  differ(comparisons: readonly Comparison[]): (boolean | Failure)[] {
    return comparisons.map(({ from, to }) =>
      orFailure(() => !sameContent(this.files, locationOf(from), to.location, to.status.size))
    );
  }

  content(file: SourceFile): Content {
    return { copyOf: locationOf(file) };
  }

  [Symbol.dispose](): void {}

  /** Most copies are current, and comparing at once spares them the source's status. */
  #isCurrent(entry: ListedEntry, copy: Subject | undefined): boolean {
    return copy !== undefined &&
      orFailure(() => sameContent(this.files, entry, copy.location, copy.status.size)) === true;
  }

  #listOne(directory: SourceFile, copyOf: (name: string) => Subject | undefined): Listing {
    const opened = this.files.openDirectory(locationOf(directory));
    try {
      const names: string[] = [], files: SourceFile[] = [], current: string[] = [];
      for (const entry of opened.entries()) {
        const { name, kind } = entry;
        names.push(name);
        if (kind === "file" && this.#isCurrent(entry, copyOf(name))) current.push(name);
        else files.push(new LocalFile(this.files, entry, name, kind));
      }
      return { names, files, current, [Symbol.dispose]: () => opened.close() };
    } catch (error) {
      opened.close();
      throw error;
    }
  }
}
