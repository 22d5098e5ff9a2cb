/** The one place where changes are made, and so the one place that knows of dry runs. */
import { Failure, messageOf, SystemError } from "../base/errors.ts";
import { overlay } from "../host/files/overlay.ts";
import { type Context, FatalError } from "./context.ts";
import type { ExpandedPromise } from "./expanded_promise.ts";
import type { Outcome } from "./outcome.ts";
import type { Change } from "./promise_type.ts";

function isPromiseFailure(error: unknown): error is Failure {
  return error instanceof Failure && !(error instanceof FatalError);
}

/** Makes or rehearses the change. Undefined when it can be neither. */
function attempt(context: Context, promise: ExpandedPromise, change: Change): Outcome | undefined {
  if ("write" in change) return change.write(context.rehearsal ?? context.realHost.files) ?? "repaired";
  if ("edit" in change) return promise.onlyWarns ? undefined : change.edit() ?? "repaired";
  return promise.warnOnly ? undefined : change.apply(context.realHost) ?? "repaired";
}

function announce(context: Context, promise: ExpandedPromise, change: Change, outcome: Outcome): Outcome {
  if (outcome !== "repaired") return outcome;
  if (!promise.warnOnly) {
    if (change.done !== undefined) context.log.info(change.done);
    return outcome;
  }
  if (change.warning !== null) {
    const reason = context.isDryRun ? "" : ", but only warning promised";
    context.log.warning(change.warning ?? `Should ${change.intent}${reason}`);
  }
  return context.settings.mode === "predict" && !promise.onlyWarns ? outcome : "warned";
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
    promise.fail(`Could not ${change.intent}: ${messageOf(error)}`, outcome);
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

export function keepPromise(context: Context, promise: ExpandedPromise): Outcome {
  const { rehearsal, log, observers } = context;
  const outerLevel = log.level;
  const wanted = promise.common.action?.report_level;
  if (wanted === "inform" || wanted === "verbose") log.raise(wanted === "inform" ? "info" : wanted);
  // What a promise only warns of is rehearsed for that promise alone.
  if (promise.onlyWarns) context.rehearsal = overlay(context.host.files);
  const started = performance.now();
  for (const observer of observers) observer.promiseStarted?.(promise);
  try {
    checkAndRepair(context, promise);
    if (!promise.outcome) promise.record("kept");
  } catch (error) {
    if (error instanceof FatalError) throw error;
    // A fault of ours in one promise must not keep the others from running.
    if (error instanceof Error) log.debug(error.stack ?? "");
    promise.fail(isPromiseFailure(error) ? error : `Internal fault: ${messageOf(error)}`);
  } finally {
    context.rehearsal = rehearsal;
    log.level = outerLevel;
  }
  const outcome = promise.outcome ?? "kept";
  for (const observer of observers) observer.promiseEnded?.(promise, outcome, performance.now() - started);
  return outcome;
}
