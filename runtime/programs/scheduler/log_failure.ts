import { encodeText } from "../../base/bytes.ts";
import { Failure, messageOf } from "../../base/errors.ts";
import type { Log } from "../../output/log.ts";

/** Logs whatever `work` throws, even a fault of ours: a host whose scheduler has died fetches no correction. */
export function logFailure<Result>(log: Log, work: () => Result): Result | undefined {
  try {
    return work();
  } catch (error) {
    log.error(error instanceof Failure ? error.message : `Internal fault: ${encodeText(messageOf(error))}`);
    return undefined;
  }
}
