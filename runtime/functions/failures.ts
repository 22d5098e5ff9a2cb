import { Failure } from "../base/errors.ts";
import { FatalError } from "../evaluator/failures.ts";
import type { FunctionContext } from "../evaluator/function_definition.ts";

/** For the tests that 3.21 takes to be false after an error, so that `not` of them holds. */
export function falseOnFailure(context: FunctionContext, test: () => boolean): boolean {
  try {
    return test();
  } catch (error) {
    if (!(error instanceof Failure) || error instanceof FatalError) throw error;
    context.reportOnce(error.message);
    return false;
  }
}
