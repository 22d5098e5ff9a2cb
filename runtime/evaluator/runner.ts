/** The one place where changes are made, and so the one place that knows of dry runs. */
import { onDemand } from "../base/on_demand.ts";
import { Failure, messageOf, SystemError } from "../base/errors.ts";
import { overlay } from "../host/files/overlay.ts";
import { lineOfPromise } from "../language/positions.ts";
import { type Context, FatalError } from "./context.ts";
import type { ExpandedPromise } from "./expanded_promise.ts";
import type { Outcome } from "./outcome.ts";
import type { Change } from "./promise_type.ts";

function veilOf({ type, shownPromiser, node }: ExpandedPromise): string {
  return `Sensitive ${type.name} promise '${shownPromiser}' at ${node.section.bundle.file.path}:${
    lineOfPromise(node)
  }`;
}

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
  const { log, settings } = context;
  const isSimulated = settings.simulates && !promise.onlyWarns && (!("apply" in change) || "packages" in change);
  const warnOnly = promise.warnOnly && !isSimulated;
  const message = !warnOnly
    ? change.done
    : change.warning === undefined
    ? `Should ${change.intent}${context.isDryRun ? "" : ", but only warning promised"}`
    : change.warning;
  if (typeof message === "string") {
    const veiled = `${veilOf(promise)}: ${warnOnly ? "needs" : "made"} the change '${change.kind}'`;
    log.disclose(warnOnly ? "warning" : "info", promise.isSensitive ? veiled : message);
  }
  const isForeseen = settings.mode === "predict" && !settings.simulates && !promise.onlyWarns;
  return !warnOnly || isForeseen ? outcome : "warned";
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
  if (promise.isSensitive) log.withholding = veilOf(promise);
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
  } catch (error) {
    if (error instanceof FatalError) throw error;
    // A fault of ours in one promise must not keep the others from running.
    if (error instanceof Error) context.log.debug(error.stack ?? "");
    promise.fail(isPromiseFailure(error) ? error : `Internal fault: ${messageOf(error)}`);
  } finally {
    leave();
  }
  const outcome = promise.outcome ?? "kept";
  for (const observer of context.observers) {
    observer.promiseEnded?.(promise, outcome, performance.now() - started);
  }
  return outcome;
}
