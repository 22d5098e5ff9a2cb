/** What the interpreter and each kind of step agree on. */

/** What only a real run has. */
export interface Guards {
  /** Throws if the file at this path must not go live. */
  readonly validate: ((candidate: string) => void) | undefined;
  /** Keeps other agents from replacing files until it is disposed of. */
  turnToCommit(): Disposable | undefined;
}

/** A step for which all is ready, and of which nothing shows yet. */
export interface StagedStep {
  /** The last chance to back out, once all steps are staged. */
  isStale?(): boolean;
  commit(): "needless" | void;
  /** Takes `commit` back, when a later step has failed. */
  undo?(): void;
  /** What cannot be taken back, once all steps have succeeded. */
  finish?(): void;
}
