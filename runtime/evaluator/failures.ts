import { Failure } from "../base/errors.ts";

/** Ends the whole run, unlike a `Failure` in a promise, which ends that promise. */
export class FatalError extends Failure {}

/** A variable gave a value that cannot be used. 3.21 stops there; we go on, and the run ends as aborted. */
export class FaultyValue extends Failure {}

export function isPromiseFailure(error: unknown): error is Failure {
  return error instanceof Failure && !(error instanceof FatalError);
}
