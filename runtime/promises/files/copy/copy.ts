/** The `copy_from` step. */
import { Failure } from "../../../base/errors.ts";
import type { Changes } from "../../../evaluator/promise_type.ts";
import type { FileJob } from "../job.ts";

/** Called once for each promised path, which need not exist. With `depth_search` it walks the source itself. */
export function keepCopy(_job: FileJob, path: string): Changes {
  throw new Failure(`Cannot copy to '${path}': copy_from is not supported`);
}
