/** What each step of a files promise is given. */
import type { Changes } from "../../evaluator/change.ts";
import { isPromiseFailure } from "../../evaluator/failures.ts";
import { setMatchVariables } from "../../evaluator/lookup.ts";
import type { ActivePromise, CheckContext } from "../../evaluator/promise_type.ts";
import { type FileReader, type FileStatus, type Location, pathOf } from "../../host/files/file_system.ts";
import type { FILES_ATTRIBUTES, FilesAttrs } from "./schema.ts";

/** A file that exists. From a search its location is an entry, which is of use only until the next is found. */
export interface Subject {
  readonly location: Location;
  readonly path: string;
  /** Of the name itself, even if that is a link. */
  readonly status: FileStatus;
}

export class FileJob {
  readonly files: FileReader;
  /** Off while checks that 3.21 does not make are repeated, lest they define classes that it would not. */
  recordsKept = true;
  hasFoundKept = false;
  /** Each step looks at the promised path for itself, and mostly nothing has happened since the last did. */
  private seen: { path: string; at: number; status: FileStatus | undefined } | undefined;

  constructor(readonly promise: ActivePromise<typeof FILES_ATTRIBUTES>, readonly context: CheckContext) {
    this.files = context.host.files;
  }

  /** As expanded for the file now in focus. */
  get attrs(): FilesAttrs {
    return this.promise.attrs;
  }

  /** Sets `$(this.promiser)` and `$(match.N)`. False when the promise's conditions rule the file out. */
  focusOn(path: string, captures?: readonly (string | undefined)[]): boolean {
    if (captures) setMatchVariables(this.context, captures);
    // The groups of `leaf_name` come with a selected file, which is too late for the program that selects.
    const awaitsLeaf = !captures && this.attrs.file_select?.leaf_name?.some((name) => name.includes("("));
    return this.promise.focusOn(path, awaitsLeaf ? (attribute) => attribute !== "exec_program" : undefined);
  }

  /** As `files.lstat`, but the answer stands until a change is made, or a bundle or a command is run. */
  lstat(path: string): FileStatus | undefined {
    const at = this.context.epoch + this.context.revision.count;
    if (this.seen?.path !== path || this.seen.at !== at) {
      this.seen = { path, at, status: this.files.lstat(path) };
    }
    return this.seen.status;
  }

  /** Likewise for `files.stat`. */
  stat(path: string): FileStatus | undefined {
    const status = this.lstat(path);
    return status?.kind === "symlink" ? this.files.stat(path) : status;
  }

  find(location: Location): Subject | undefined {
    const status = typeof location === "string" ? this.lstat(location) : this.files.lstat(location);
    return status && { location, path: pathOf(location), status };
  }

  /** Notes that a step found nothing to change. What holds only thanks to a rehearsed repair is not kept. */
  kept(): void {
    this.hasFoundKept = true;
    if (this.recordsKept && this.promise.outcome !== "warned") this.promise.record("kept");
  }

  /** Runs the steps for one file of many: a `Failure` fails the promise, but the other files are still seen to. */
  *contain(steps: Changes): Changes {
    try {
      yield* steps;
    } catch (error) {
      this.survive(error);
    }
  }

  /** Fails the promise for a `Failure`, and throws anything else on. */
  survive(error: unknown): void {
    if (!isPromiseFailure(error)) throw error;
    this.promise.fail(error);
  }
}
