/** What a copy needs of the place that it copies from: this host, or a server. */
import type { Failure } from "../../../base/errors.ts";
import type { Location } from "../../../host/files/file_system.ts";
import type { Content } from "../../../host/files/steps/steps.ts";
import type { Subject } from "../job.ts";
import type { Candidate } from "../search/criteria.ts";

export interface SourceFile extends Candidate {
  /** Only a file of this host has one. */
  readonly location?: Location;
}

/** A whole directory. Its files are of use until it is disposed of. */
export interface Listing extends Disposable {
  /** Every name in it, even those of which nothing more could be learnt. */
  readonly names: readonly string[];
  readonly files: readonly SourceFile[];
  /** Names left out of `files`, since their copies were found to have the same content. */
  readonly current: readonly string[];
}

/** A name's copy, if it is worth comparing before all else. `directory` is an index into those being listed. */
export type CopyFinder = (directory: number, name: string) => Subject | undefined;

/** Two regular files of the same size. */
export interface Comparison {
  readonly from: SourceFile;
  readonly to: Subject;
}

/** A file to be copied, and what is now in the place of its copy. */
export interface Wanted {
  readonly from: SourceFile;
  readonly present?: Subject;
}

/** Calls that take many files answer with a `Failure` in each place that failed, and throw when all is lost. */
export interface Source extends Disposable {
  /** For messages. */
  readonly host: string;
  /** How many directories are best asked about at once. */
  readonly breadth: number;
  /** Undefined when there is no such file. */
  find(path: string): SourceFile | undefined;
  /** What a link leads to in the end, if anything. */
  follow(link: SourceFile): SourceFile | undefined;
  /** `copyOf` is given when a file whose copy has the same content needs nothing more. */
  list(directories: readonly SourceFile[], copyOf?: CopyFinder): (Listing | Failure)[];
  differ(comparisons: readonly Comparison[]): (boolean | Failure)[];
  /** Names the files whose content will be asked for next, in order. */
  expect?(files: readonly Wanted[]): void;
  content(file: SourceFile, present?: Subject): Content;
  /** Throws if a transfer has timed out, since each further file would cost as long a wait. */
  requireAnswering?(): void;
}
