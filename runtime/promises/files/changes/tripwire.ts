/** The `changes` step. */
import { Failure } from "../../../base/errors.ts";
import type { Changes } from "../../../evaluator/promise_type.ts";
import type { FileJob, Subject } from "../job.ts";

export interface Tripwire {
  /** Takes each selected file, after its permissions are seen to. It may yield findings on earlier files. */
  watch(file: Subject): Changes;
  /** Called once, after the promised path's last step, even if that failed. */
  finish(): Changes;
}

/** One for each promised path, which with `depth_search` is the top of a tree. */
export function openTripwire(_job: FileJob, path: string): Tripwire {
  throw new Failure(`Cannot watch '${path}': changes is not supported`);
}
