/** The one place where changes are made, and so the one place that knows of dry runs. */
import { onDemand } from "../../base/on_demand.ts";
import { Failure, messageOf, SystemError } from "../../base/errors.ts";
import { asLimitFailure } from "../../base/limits.ts";
import { overlay } from "../../host/files/overlay.ts";
import { type Context, FatalError } from "../open_run.ts";
import type { ExpandedPromise } from "./expanded_promise.ts";
import type { Outcome } from "./outcome.ts";
import type { Change } from "../promise_type.ts";
import { veilOf } from "./sensitivity.ts";

function isPromiseFailure(error: unknown): error is Failure {
  return error instanceof Failure && !(error instanceof FatalError);
}

/** Makes or rehearses the change. Undefined when it can be neither. */
function attempt(context: Context, promise: ExpandedPromise, change: Change): Outcome | undefined {
  if ("write" in change) return change.write(context.rehearsal ?? context.realHost.files) ?? "repaired";
  if ("edit" in change) return promise.onlyWarns ? undefined : change.edit() ?? "repaired";
  return promise.warnOnly ? undefined : change.apply(context.realHost) ?? "repaired";
}

function warningOf({ isDryRun, settings }: Context, promise: ExpandedPromise, change: Change): string | null {
  if (change.warning !== undefined) return change.warning;
  const isByPolicy = promise.onlyWarns && (!isDryRun || settings.simulates);
  return `Should ${change.intent}${isByPolicy ? ", but only warning promised" : ""}`;
}

function announce(context: Context, promise: ExpandedPromise, change: Change, outcome: Outcome): Outcome {
  if (outcome !== "repaired") return outcome;
  const { log, settings } = context;
  const isMade = "apply" in change && !change.packages ? !promise.warnOnly : promise.isToldAsMade;
  let message = isMade ? change.done : warningOf(context, promise, change);
  if (typeof message === "string") {
    if (promise.isSensitive) {
      message = `${veilOf(promise.node, promise.promiser)}: ${
        isMade ? "made" : "needs"
      } the change '${change.kind}'`;
    }
    log.disclose(isMade ? "info" : "warning", message);
  }
  const isForeseen = settings.mode === "predict" && !settings.simulates && !promise.onlyWarns;
  return isMade || isForeseen ? outcome : "warned";
}

function makeChange(context: Context, promise: ExpandedPromise, change: Change): boolean {
  for (const observer of context.observers) observer.changeProposed?.(promise, change);
  let attempted: Outcome | undefined;
  let outcome: Outcome;
  try {
    attempted = attempt(context, promise, change);
    promise.record(outcome = announce(context, promise, change, attempted ?? "repaired"));
  } catch (error) {
    if (!isPromiseFailure(error)) throw error;
    outcome = error instanceof SystemError && error.isDenial ? "denied" : "failed";
    promise.fail(promise.isSensitive ? error : `Could not ${change.intent}: ${error.message}`, outcome);
  }
  context.revision.count++;
  // Any command may have changed the accounts, and so may an edit of the system's own files.
  if ("apply" in change || change.target.startsWith("/etc/")) context.realHost.accounts.forget();
  for (const observer of context.observers) observer.changeEnded?.(promise, change, outcome);
  return attempted === "repaired" || attempted === "kept";
}

function checkAndRepair(context: Context, promise: ExpandedPromise): void {
  const changes = promise.type.check(promise, context);
  if (!changes) return;
  try {
    for (let step = changes.next(); !step.done;) {
      step = changes.next(makeChange(context, promise, step.value));
    }
  } finally {
    changes.return();
  }
}

/** Puts into force what the promise asks of the log and of the files, and gives what undoes that. */
function enter(context: Context, promise: ExpandedPromise): () => void {
  const { rehearsal, log, underWay } = context;
  const { level, withholding } = log;
  const wanted = promise.common.action?.report_level;
  if (wanted === "inform" || wanted === "verbose") log.raise(wanted === "inform" ? "info" : wanted);
  // What a promise only warns of is rehearsed for that promise alone.
  if (promise.onlyWarns) context.rehearsal = onDemand(overlay)(context.host.files);
  if (promise.isSensitive) log.withholding = veilOf(promise.node, promise.promiser);
  // A sensitive edit would show in the diff of its file.
  if (promise.isSensitive && promise.type.repetition === "once-per-call") {
    underWay[underWay.length - 1].isSensitive = true;
  }
  underWay.push(promise);
  return () => {
    underWay.pop();
    context.rehearsal = rehearsal;
    log.level = level;
    log.withholding = withholding;
  };
}

/** With `obstacle`, the promise could not be expanded: it fails for that reason, without being checked. */
export function keepPromise(context: Context, promise: ExpandedPromise, obstacle?: Failure): Outcome {
  const started = performance.now();
  for (const observer of context.observers) observer.promiseStarted?.(promise);
  const leave = enter(context, promise);
  try {
    if (obstacle) throw obstacle;
    checkAndRepair(context, promise);
    if (!promise.outcome) promise.record("kept");
  } catch (thrown) {
    const error = asLimitFailure(thrown);
    if (error instanceof FatalError) throw error;
    // A fault of ours in one promise must not keep the others from running.
    if (!isPromiseFailure(error) && error instanceof Error) context.log.debug(error.stack ?? "");
    promise.fail(
      isPromiseFailure(error) ? error : `Internal fault: ${messageOf(error)}`,
      undefined,
      error === obstacle,
    );
  } finally {
    leave();
  }
  const outcome = promise.outcome ?? "kept";
  for (const observer of context.observers) {
    observer.promiseEnded?.(promise, outcome, performance.now() - started);
  }
  return outcome;
}
