import { Failure } from "../base/errors.ts";
import { type Context, FatalError } from "../evaluator/open_run.ts";

/** For the tests that 3.21 takes to be false after an error, so that `not` of them holds. */
export function falseOnFailure(context: Context, test: () => boolean): boolean {
  try {
    return test();
  } catch (error) {
    if (!(error instanceof Failure) || error instanceof FatalError) throw error;
    context.reportOnce(error.message);
    return false;
  }
}
