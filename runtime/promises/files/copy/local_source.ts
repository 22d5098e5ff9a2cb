/** Copying from this host. */
import { Failure } from "../../../base/errors.ts";
import { basename } from "../../../base/paths.ts";
import type { FileReader, Location } from "../../../host/files/file_system.ts";
import { sameContent } from "../../../host/files/same_content.ts";
import type { Replacement } from "../replace_content.ts";
import { LocalFile } from "../search/local_file.ts";
import type { Comparison, Listing, Source, SourceFile } from "./source.ts";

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

  list(directories: readonly SourceFile[]): (Listing | Failure)[] {
    return directories.map((directory) => orFailure(() => this.#listOne(directory)));
  }

  /** Both files are at hand, so their bytes are compared: that is surer than digests, and quicker. */
  differ(comparisons: readonly Comparison[]): (boolean | Failure)[] {
    return comparisons.map(({ from, to }) =>
      orFailure(() => !sameContent(this.files, locationOf(from), to.location, to.status.size))
    );
  }

  content(file: SourceFile): Replacement["content"] {
    return { copyOf: locationOf(file) };
  }

  [Symbol.dispose](): void {}

  #listOne(directory: SourceFile): Listing {
    const opened = this.files.openDirectory(locationOf(directory));
    try {
      const files = opened.entries().map((entry) => new LocalFile(this.files, entry, entry.name, entry.kind));
      return {
        names: files.map(({ name }) => name),
        files,
        current: [],
        [Symbol.dispose]: () => opened.close(),
      };
    } catch (error) {
      opened.close();
      throw error;
    }
  }
}
