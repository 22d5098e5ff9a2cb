/** Takes one expanded promise through its check, and each of its changes through the door. */
import { messageOf } from "../../base/errors.ts";
import { asLimitFailure } from "../../base/limits.ts";
import type { Changes } from "../change.ts";
import { FatalError, FaultyValue, isPromiseFailure } from "../failures.ts";
import { UnresolvedVariable } from "../gaps.ts";
import type { Run } from "../run.ts";
import type { KeptPromise } from "./kept_promise.ts";
import type { Outcome } from "./outcome.ts";
import { redactedLabel } from "./sensitivity.ts";

/** Whatever the check has expanded for itself, such as a template, is judged before anything is made of it. */
function refuseGaps({ gaps }: Run, { type }: KeptPromise, mark: number): void {
  const gap = gaps.take(mark);
  if (gap) throw new UnresolvedVariable(gap, `a ${type.name} promise`);
}

function repair(run: Run, promise: KeptPromise, changes: Changes, mark: number): void {
  try {
    for (let step = changes.next(); !step.done;) {
      const change = step.value;
      refuseGaps(run, promise, mark);
      if (promise.awaited) throw promise.awaited;
      if ("ahead" in change) {
        run.door.inBatch(promise, change.ahead, () => repair(run, promise, change.changes, mark));
        step = changes.next(true);
        continue;
      }
      const goesOn = run.door.make(promise, change);
      run.gaps.take(mark);
      if (!change.isReport || "steps" in change) {
        run.revision.count++;
        run.epoch++;
      }
      step = changes.next(goesOn);
    }
  } finally {
    changes.return();
  }
}

export function checkAndRepair(run: Run, promise: KeptPromise): void {
  const { mark } = run.gaps;
  const changes = promise.type.check(promise, run);
  if (changes) repair(run, promise, changes, mark);
  refuseGaps(run, promise, mark);
  if (!promise.outcome) promise.record("kept");
}

/** Runs `work` as the promise's turn: under its log settings and its secrecy, and with its outcome told after. */
export function actFor(
  run: Run,
  promise: KeptPromise,
  work: () => Outcome | void,
  startedAt?: number,
): Outcome {
  const { log, door, outcomes } = run;
  const { level, withholding } = log;
  outcomes.promiseEntered(promise, startedAt);
  const wanted = promise.common.action?.report_level;
  if (wanted === "inform" || wanted === "verbose") log.raise(wanted === "inform" ? "info" : wanted);
  if (promise.isSensitive) log.withholding = redactedLabel(promise.type, promise.node, promise.promiser);
  // A sensitive edit would show in the diff of its file.
  if (promise.isSensitive && promise.type.counts === "with-caller") door.underWay.at(-1)!.isSensitive = true;
  door.enter(promise);
  let outcome: Outcome = "failed";
  try {
    outcome = work() ?? promise.outcome ?? "kept";
  } catch (thrown) {
    const error = asLimitFailure(thrown);
    if (error instanceof FatalError) {
      outcomes.promiseAborted(promise, error.message);
      throw error;
    }
    if (error instanceof FaultyValue) outcomes.tally.status = "aborted";
    // A fault of ours in one promise must not keep the others from running.
    if (!isPromiseFailure(error) && error instanceof Error) log.debug(error.stack ?? "");
    promise.fail(isPromiseFailure(error) ? error : `Internal fault: ${messageOf(error)}`);
    outcome = promise.outcome ?? "failed";
  } finally {
    door.leave();
    log.level = level;
    log.withholding = withholding;
    outcomes.promiseLeft(promise, outcome);
  }
  return outcome;
}
