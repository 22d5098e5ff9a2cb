/** Takes one promise as it is written through its iterations, and decides which of them run. */
import { canonify } from "../base/canonify.ts";
import { Failure } from "../base/errors.ts";
import { asLimitFailure } from "../base/limits.ts";
import { addIfNew } from "../base/sets.ts";
import { OutOfRange } from "../language/kinds.ts";
import { qualifiedName } from "../language/policy.ts";
import type { Expression, PromiseNode } from "../language/syntax_tree.ts";
import { itemsOf } from "../language/values.ts";
import { isMatchVariable } from "../language/variable_name.ts";
import { type Lack, lackFor } from "./attribute_values.ts";
import { FatalError } from "./failures.ts";
import type { Gap } from "./gaps.ts";
import type { Identity } from "./identity.ts";
import { failureFor, needsLastPass, obstacleIn } from "./judgement.ts";
import { backgroundCommands } from "./keeping/background.ts";
import type { SkipReason } from "./keeping/events.ts";
import { ExpandedPromise } from "./keeping/expanded_promise.ts";
import { evaluate, expand } from "./expansion.ts";
import { newPromiseFrame, type PromiseFrame } from "./frames.ts";
import { gather, keepGathered } from "./keeping/gathering.ts";
import { Iteration } from "./iteration.ts";
import { isSuccess, type Outcome, worseOutcome } from "./keeping/outcome.ts";
import { actFor, checkAndRepair } from "./keeping/runner.ts";
import { noteSkipped } from "./keeping/skips.ts";
import { BARE_OUTLINE, type Outline, outlineOf } from "./outline.ts";
import { acquireLock, noteUnlocked } from "./keeping/promise_locks.ts";
import type { PromiseType } from "./promise_type.ts";
import {
  addSensitivePromiser,
  isMarkedSensitive,
  redactedLabel,
  sensitivePromiser,
} from "./keeping/sensitivity.ts";
import type { Run } from "./run.ts";

const promisesDone = () => new Set<string>();
/** As in 3.21, handles belong to no namespace. */
const handlesKept = () => new Set<string>();
const backgroundPromises = (): (() => void)[] => [];

function skip(context: Run, promise: ExpandedPromise, reason: SkipReason): Outcome {
  noteSkipped(context, promise.node, promise.promiser, reason);
  return "skipped";
}

function noteHandle(context: Run, { common: { handle } }: ExpandedPromise, outcome: Outcome): void {
  if (handle === undefined || !isSuccess(outcome)) return;
  if (addIfNew(context.service(handlesKept), handle)) context.revision.count++;
}

function keepPromise(context: Run, promise: ExpandedPromise): Outcome {
  const outcome = actFor(context, promise, () => checkAndRepair(context, promise));
  context.service(backgroundCommands).finishEnded(promise);
  return outcome;
}

function keepUnderLock(context: Run, promise: ExpandedPromise, identity: Identity): Outcome {
  if (promise.type.repetition === "once-per-call") return keepPromise(context, promise);
  const release = context.ignoresLocks
    ? noteUnlocked(context, promise, identity)
    : acquireLock(context, promise, identity);
  if (typeof release === "object") return skip(context, promise, release);
  try {
    return keepPromise(context, promise);
  } finally {
    release?.();
  }
}

function putOffUntilEnd(context: Run, promise: ExpandedPromise, identity: Identity): Outcome {
  const frame = { ...context.frame, promise: promise.frame };
  const { promiser } = promise.frame;
  const bindings = new Map(promise.frame.bindings);
  context.service(backgroundPromises).push(() => {
    frame.promise.promiser = promiser;
    frame.promise.bindings = bindings;
    context.inFrame(frame, false, () => keepUnderLock(context, promise, identity));
  });
  return "skipped";
}

/** Runs the promises that `background` has put off. */
export function keepBackgroundPromises(context: Run): void {
  for (const keep of context.service(backgroundPromises).splice(0)) keep();
}

/** Keeps the promises that have waited for their type's `arrange`, and gives their worst outcome. */
export function keepArrangedPromises(context: Run, type: PromiseType): Outcome {
  let worst: Outcome = "skipped";
  keepGathered(context, type, (promise) => {
    const outcome = keepPromise(context, promise);
    noteHandle(context, promise, outcome);
    worst = worseOutcome(worst, outcome);
    if (context.abortReason !== undefined) throw new FatalError(context.abortReason);
  });
  return worst;
}

/** An error counts if the promise never gets past it. What pre-evaluation makes of an agent's bundle is only a guess. */
function noteIfStuck({ frame, outcomes, gaps }: Run, promise: ExpandedPromise): void {
  const { error } = promise.frame;
  if (error !== undefined) gaps.lose(promise);
  if (promise.type.name === "vars" && frame.staleVariables?.drop(promise.promiser)) gaps.lose(promise);
  if (error !== undefined && (frame.pass > 0 || frame.bundle?.type.text === "common")) {
    outcomes.promiseStuck(promise, error);
  }
}

function noteClassTest(
  { gaps, classes }: Run,
  { type, promiser }: ExpandedPromise,
  gap: Gap | undefined,
): void {
  if (type.decidesClass && (gap || gaps.hasUndecidedClasses)) {
    gaps.noteClassTest(classes.keyOf(canonify(promiser)), gap);
  }
}

/** Leaves the promise for a later pass, if there is one. */
function wait(context: Run, promise: ExpandedPromise, lack: Lack): Outcome {
  context.revision.distrust();
  noteClassTest(context, promise, lack.gap);
  if (needsLastPass(context, promise.type, lack)) context.frame.waiting = true;
  const failure = failureFor(context, promise.type, promise.promiser, lack);
  if (failure) return failOnce(context, promise, failure);
  noteIfStuck(context, promise);
  return skip(context, promise, { kind: "unresolved", attribute: lack.attribute, text: lack.text });
}

/** What has been seen before: in this call for an edit or a called bundle's definition, and otherwise in this run. */
function identitiesDone(context: Run, { type }: ExpandedPromise): Set<string> {
  const isPerCall = type.repetition === "once-per-call" ||
    (type.repetition === "each-pass" && context.door.underWay.length > 0);
  return isPerCall ? context.frame.done ??= new Set() : context.service(promisesDone);
}

function isNew(context: Run, promise: ExpandedPromise, key: string): boolean {
  return addIfNew(identitiesDone(context, promise), key);
}

function keyOf({ type, node, promiser }: ExpandedPromise, details: string): string {
  const kind = type.guardIsLabel ? `${type.name} ${node.guard?.text}` : type.name;
  // An edit that is written twice is meant twice, as a blank line with `preserve_all_lines` is.
  const place = type.repetition === "once-per-call"
    ? node.promiser.start
    : qualifiedName(node.section.bundle);
  return `${place}\0${kind}\0${promiser}${details}`;
}

function failOnce(context: Run, promise: ExpandedPromise, failure: Failure): Outcome {
  return isNew(context, promise, keyOf(promise, failure.message))
    ? actFor(context, promise, () => promise.fail(failure, undefined, true))
    : "skipped";
}

function define(context: Run, promise: ExpandedPromise): Outcome {
  const { mark } = context.gaps;
  promise.type.check(promise, context)?.next();
  const lack = lackFor("its test", context.gaps.take(mark));
  if (lack) return wait(context, promise, lack);
  noteClassTest(context, promise, undefined);
  noteHandle(context, promise, promise.outcome ?? "kept");
  context.outcomes.promiseDefined(promise);
  return "skipped";
}

/** `depends_on` is looked at before any other attribute's function is called. */
function unmetDependency(context: Run, handles: Expression): string | undefined {
  return itemsOf(evaluate(context, handles) ?? []).find((handle) =>
    !context.service(handlesKept).has(handle)
  );
}

function keepIteration(context: Run, promise: ExpandedPromise, gapInPromiser: Gap | undefined): Outcome {
  const { type, promiser, node } = promise;
  // Before anything can pass the promise over, since its file may hold the secret from an earlier run.
  if (promise.isSensitive && type.promiserIsPattern) {
    addSensitivePromiser(context.log.redactor, context.host.files, promiser);
  }
  if (type.isNeedless?.(promiser, node, context)) return "skipped";
  const exclusion = promise.exclusion();
  if (exclusion) {
    return exclusion.kind === "unresolved"
      ? wait(context, promise, exclusion)
      : skip(context, promise, exclusion);
  }

  const handle = promise.outline.dependsOn && unmetDependency(context, promise.outline.dependsOn);
  if (handle !== undefined) return skip(context, promise, { kind: "depends-on", handle });

  const values = promise.evaluateAttributes();
  const onlyDefines = type.repetition === "each-pass" || type.onlyDefines?.(node) === true;
  const lack = lackFor("promiser", gapInPromiser) ?? obstacleIn(context, promise, values, onlyDefines) ??
    type.lackIn?.(promise.attrs);
  if (lack) return wait(context, promise, lack);
  if (onlyDefines) return define(context, promise);

  const { identity } = values;
  promise.key = identity.key = keyOf(promise, identity.key + promise.conditionsMet);
  if (!isNew(context, promise, identity.key)) return skip(context, promise, { kind: "already-done" });
  if (promise.common.action?.background && type.canRunLater?.(promise)) {
    return putOffUntilEnd(context, promise, identity);
  }
  if (type.arrange) return gather(context, promise, identity);
  const outcome = keepUnderLock(context, promise, identity);
  noteHandle(context, promise, outcome);
  if (promise.wantsRetry) identitiesDone(context, promise).delete(identity.key);
  return outcome;
}

/** A failure to expand is logged once, however many passes meet it, and the bundle goes on. */
function afterFailure(context: Run, promise: ExpandedPromise, thrown: unknown): Outcome {
  const error = asLimitFailure(thrown);
  if (!(error instanceof Failure) || error instanceof FatalError) throw error;
  context.revision.distrust();
  if (error instanceof OutOfRange && context.frame.pass > 0) context.outcomes.tally.status = "aborted";
  if (promise.type.repetition !== "each-pass") return failOnce(context, promise, error);
  context.reportOnce(error.message);
  noteIfStuck(context, promise);
  return "skipped";
}

function survivesEmptyList(context: Run, { settings }: Outline): boolean {
  return settings.some(({ value }) =>
    value.kind === "call" && context.language.functions.get(value.name.text)?.survivesEmptyList
  );
}

/** Expands and keeps the promise for the items that its lists stand at. */
function visit(context: Run, type: PromiseType, outline: Outline, frame: PromiseFrame): Outcome {
  const { gaps, gaps: { mark } } = context;
  frame.lateValues = frame.promiser = frame.error = undefined;
  frame.awaits = type.promiserIsPattern ? isMatchVariable : type.fillsIn;
  frame.promiser = expand(context, frame.node.promiser.text);
  gaps.inspectResult(frame.promiser);
  const promise = new ExpandedPromise(context, type, outline, frame, frame.promiser);
  let outcome: Outcome;
  try {
    outcome = keepIteration(context, promise, gaps.take(mark));
  } catch (error) {
    outcome = afterFailure(context, promise, error);
  }
  gaps.take(mark);
  if (context.abortReason !== undefined) throw new FatalError(context.abortReason);
  return outcome;
}

function iterate(context: Run, type: PromiseType, outline: Outline, frame: PromiseFrame): Outcome {
  const { node } = frame;
  let outcome: Outcome = "skipped";
  const iteration = new Iteration(context, outline.iterables, frame);
  iteration.run(() => {
    outcome = worseOutcome(outcome, visit(context, type, outline, frame));
    return !context.frame.aborted;
  });
  if (iteration.count > 0) return outcome;
  // Under --strict the promise is expanded all the same, so that it fails by the variable's name.
  if (survivesEmptyList(context, outline) || (context.gaps.isStrict && iteration.emptyList === undefined)) {
    frame.bindings = iteration.leftOut;
    return visit(context, type, outline, frame);
  }
  noteSkipped(
    context,
    node,
    node.promiser.text,
    iteration.emptyList !== undefined
      ? { kind: "empty-list", variable: iteration.emptyList }
      : { kind: "unresolved", attribute: "the promise", text: `$(${iteration.missing})` },
  );
  return "skipped";
}

/** Gives the worst outcome of the promise's iterations. Its guard is taken to hold, unless that has variables. */
export function evaluatePromise(context: Run, node: PromiseNode, type: PromiseType): Outcome {
  const { frame, log, outcomes, outcomes: { observers }, gaps: { mark } } = context;
  const { withholding } = log;
  const outer = frame.promise;
  const promise = frame.promise = newPromiseFrame(node);
  for (let i = 0; i < observers.length; i++) observers[i].evaluationStarted?.(node);
  outcomes.forgetStuck(node);
  try {
    if (isMarkedSensitive(context, node)) log.withholding = redactedLabel(type, node, node.promiser.text);
    const outline = outlineOf(context, node, type);
    promise.bodyArguments = outline.bodyArguments;
    return (outline.iterables.length > 0 ? iterate : visit)(context, type, outline, promise);
  } catch (error) {
    return afterFailure(
      context,
      new ExpandedPromise(context, type, BARE_OUTLINE, promise, node.promiser.text),
      error,
    );
  } finally {
    frame.promise = outer;
    context.gaps.take(mark);
    for (let i = 0; i < observers.length; i++) {
      const { text } = node.promiser;
      observers[i].evaluationEnded?.(
        node,
        log.concealed(log.withholding === undefined ? text : sensitivePromiser(type, text)),
      );
    }
    log.withholding = withholding;
  }
}
