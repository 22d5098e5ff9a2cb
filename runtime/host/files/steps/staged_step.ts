/** What the interpreter and each kind of step agree on. */
import type { FileSystem, Location, StagedFile } from "../file_system.ts";
import type { Install } from "./steps.ts";

/** What only a real run has. */
export interface Guards {
  /** Throws if the file at this path must not go live. */
  readonly validate: ((candidate: string) => void) | undefined;
  /** Keeps other agents from replacing files until it is disposed of. */
  turnToCommit(): Disposable | undefined;
  /** Hands over the step's content, if a batch has staged it ahead. */
  stagedAhead?(step: Install): StagedFile | undefined;
}

/** The taking of one change's steps. */
export interface Attempt {
  readonly files: FileSystem;
  /** What stays open until it ends. */
  readonly held: DisposableStack;
  readonly guards: Guards | undefined;
  /** What takes back the work so far, if more of it fails. A step empties it once the old content has gone. */
  readonly undos: (() => void)[];
}

/** A step for which all is ready, and of which nothing shows yet. */
export interface StagedStep {
  /** The last chance to back out, once all steps are staged. */
  isStale?(): boolean;
  commit(): "needless" | void;
}

/** For a step that leaves an empty file at `location`. */
export function validateEmpty({ files, guards }: Attempt, location: Location, mode?: number): void {
  if (!guards?.validate) return;
  using empty = files.stageFile(location, mode);
  guards.validate(empty.reveal());
}
