/** Takes one promise as it is written through its iterations, and decides which of them run. */
import { Failure } from "../base/errors.ts";
import { asLimitFailure } from "../base/limits.ts";
import { OutOfRange } from "../language/kinds.ts";
import { qualifiedName } from "../language/policy.ts";
import type { Expression, PromiseNode } from "../language/syntax_tree.ts";
import { hasReference } from "../language/template.ts";
import { itemsOf } from "../language/values.ts";
import type { AttributeValues } from "./attribute_values.ts";
import { type Context, FatalError } from "./open_run.ts";
import type { SkipReason } from "./keeping/events.ts";
import { ExpandedPromise } from "./keeping/expanded_promise.ts";
import { evaluate, expand } from "./expansion.ts";
import { LAST_PASS, type PromiseFrame } from "./frames.ts";
import { gather, keepGathered } from "./keeping/gathering.ts";
import { Iteration } from "./iteration.ts";
import { isSuccess, type Outcome, worseOutcome } from "./keeping/outcome.ts";
import { BARE_OUTLINE, type Outline, outlineOf } from "./outline.ts";
import { acquireLock, noteUnlocked } from "./keeping/promise_locks.ts";
import type { PromiseType } from "./promise_type.ts";
import { keepPromise } from "./keeping/runner.ts";
import { isMarkedSensitive, veilOf } from "./keeping/sensitivity.ts";
import { unresolvedIn, UnresolvedVariable } from "./gaps.ts";

const promisesDone = () => new Set<string>();
/** As in 3.21, handles belong to no namespace. */
const handlesKept = () => new Set<string>();
const backgroundPromises = (): (() => void)[] => [];

function skip(context: Context, promise: ExpandedPromise, reason: SkipReason): Outcome {
  context.skipped(promise.node, promise.promiser, reason);
  return "skipped";
}

function noteHandle(context: Context, { common: { handle } }: ExpandedPromise, outcome: Outcome): void {
  if (handle === undefined || !isSuccess(outcome)) return;
  const handles = context.service(handlesKept);
  if (handles.size < handles.add(handle).size) context.revision.count++;
}

function keepUnderLock(context: Context, promise: ExpandedPromise, identity: string): Outcome {
  if (promise.type.repetition === "once-per-call") return keepPromise(context, promise);
  const release = context.settings.ignoreLocks
    ? noteUnlocked(context, promise, identity)
    : acquireLock(context, promise, identity);
  if (typeof release === "object") return skip(context, promise, release);
  try {
    return keepPromise(context, promise);
  } finally {
    release?.();
  }
}

function putOffUntilEnd(context: Context, promise: ExpandedPromise, identity: string): Outcome {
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
export function keepBackgroundPromises(context: Context): void {
  for (const keep of context.service(backgroundPromises).splice(0)) keep();
}

/** Keeps the promises that have waited for their type's `arrange`, and gives their worst outcome. */
export function keepArrangedPromises(context: Context, type: PromiseType): Outcome {
  let worst: Outcome = "skipped";
  keepGathered(context, type, (promise) => {
    const outcome = keepPromise(context, promise);
    noteHandle(context, promise, outcome);
    worst = worseOutcome(worst, outcome);
    if (context.abortReason !== undefined) throw new FatalError(context.abortReason);
  });
  return worst;
}

type Gap = NonNullable<AttributeValues["missing"]>;

/** What keeps the promise from running in this pass. Without `--strict`, 3.21 goes ahead with literal text. */
function gapIn(
  context: Context,
  { type, promiser }: ExpandedPromise,
  values: AttributeValues,
): Gap | undefined {
  const inPromiser = { attribute: "promiser", text: promiser };
  if (context.settings.strict) {
    if (unresolvedIn(context, promiser) !== undefined) return inPromiser;
    // The matches of a pattern are not known yet; `focusOn` looks again.
    const awaitsMatch = values.unresolved &&
      unresolvedIn(context, values.unresolved.text)?.startsWith("match.");
    return values.missing ?? (awaitsMatch ? undefined : values.unresolved);
  }
  if (values.missing || !type.waitsForVariables || context.frame.pass === LAST_PASS) return values.missing;
  if (hasReference(promiser)) return inPromiser;
  return type.waitsForVariables === "in-attributes-too" ? values.unresolved : undefined;
}

/** Why a gap that is still there in the last pass fails the promise. As in 3.21, most only have it passed over. */
function failureFor(
  context: Context,
  { type, promiser }: ExpandedPromise,
  { attribute, text }: Gap,
): Failure | undefined {
  const { strict } = context.settings;
  const name = strict ? unresolvedIn(context, text) : undefined;
  if (name !== undefined) return new UnresolvedVariable(name, `'${attribute}' of a ${type.name} promise`);
  if (type.takesAnyAttribute) {
    return new Failure(
      `${type.name} promise with promiser '${promiser}' has unresolved/unexpanded variables: ${text}`,
    );
  }
  const isValueOfRepair = type.repetition !== "each-pass" && attribute !== "if" && attribute !== "unless";
  return (strict && isValueOfRepair) || type.failsWithout?.includes(attribute)
    ? new Failure(`Attribute '${attribute}' of the ${type.name} promise '${promiser}' has no value: ${text}`)
    : undefined;
}

/** Leaves the promise for a later pass, if there is one. */
function wait(context: Context, promise: ExpandedPromise, gap: Gap): Outcome {
  const { frame, settings } = context;
  context.revision.distrust();
  if (settings.strict || promise.type.repetition !== "each-pass") frame.waiting = true;
  const failure = frame.pass === LAST_PASS ? failureFor(context, promise, gap) : undefined;
  return failure
    ? failOnce(context, promise, failure)
    : skip(context, promise, { kind: "unresolved", ...gap });
}

/** What has been seen before: in this call for an edit, and in this run for any other promise. */
function identitiesDone(context: Context, { type }: ExpandedPromise): Set<string> {
  return type.repetition === "once-per-call"
    ? context.frame.done ??= new Set()
    : context.service(promisesDone);
}

function isNew(context: Context, promise: ExpandedPromise, identity: string): boolean {
  const done = identitiesDone(context, promise);
  return done.size < done.add(identity).size;
}

function identityOf({ type, node, promiser }: ExpandedPromise, details: string): string {
  const kind = type.guardIsLabel ? `${type.name} ${node.guard?.text}` : type.name;
  // An edit that is written twice is meant twice, as a blank line with `preserve_all_lines` is.
  const place = type.repetition === "once-per-call"
    ? node.promiser.start
    : qualifiedName(node.section.bundle);
  return `${place}\0${kind}\0${promiser}${details}`;
}

function failOnce(context: Context, promise: ExpandedPromise, failure: Failure): Outcome {
  return isNew(context, promise, identityOf(promise, failure.message))
    ? keepPromise(context, promise, failure)
    : "skipped";
}

function define(context: Context, promise: ExpandedPromise): Outcome {
  promise.type.check(promise, context)?.next();
  noteHandle(context, promise, promise.outcome ?? "kept");
  const { observers } = context;
  for (let i = 0; i < observers.length; i++) observers[i].promiseDefined?.(promise);
  return "skipped";
}

/** `depends_on` is looked at before any other attribute's function is called. */
function unmetDependency(context: Context, handles: Expression): string | undefined {
  return itemsOf(evaluate(context, handles) ?? []).find((handle) =>
    !context.service(handlesKept).has(handle)
  );
}

function keepIteration(context: Context, promise: ExpandedPromise): Outcome {
  const { type, promiser, node } = promise;
  if (type.isNeedless?.(promiser, node, context)) return "skipped";
  const exclusion = promise.exclusion();
  if (exclusion) {
    return exclusion.kind === "unresolved" && context.settings.strict
      ? wait(context, promise, exclusion)
      : skip(context, promise, exclusion);
  }

  const handle = promise.outline.dependsOn && unmetDependency(context, promise.outline.dependsOn);
  if (handle !== undefined) return skip(context, promise, { kind: "depends-on", handle });

  const values = promise.evaluateAttributes();
  const onlyDefines = type.repetition === "each-pass" || type.onlyDefines?.(node);
  const gap = onlyDefines && !context.settings.strict ? values.missing : gapIn(context, promise, values);
  if (gap) return wait(context, promise, gap);
  if (onlyDefines) return define(context, promise);

  const identity = identityOf(promise, values.fingerprint + promise.conditionsMet);
  if (!isNew(context, promise, identity)) return skip(context, promise, { kind: "already-done" });
  if (promise.common.action?.background && type.canRunLater?.(promise)) {
    return putOffUntilEnd(context, promise, identity);
  }
  if (type.arrange) return gather(context, promise, identity);
  const outcome = keepUnderLock(context, promise, identity);
  noteHandle(context, promise, outcome);
  if (promise.wantsRetry) identitiesDone(context, promise).delete(identity);
  return outcome;
}

/** A failure to expand is logged once, however many passes meet it, and the bundle goes on. */
function afterFailure(context: Context, promise: ExpandedPromise, thrown: unknown): Outcome {
  const error = asLimitFailure(thrown);
  if (!(error instanceof Failure) || error instanceof FatalError) throw error;
  context.revision.distrust();
  if (error instanceof OutOfRange && context.frame.pass > 0) context.hasFaultyValues = true;
  if (promise.type.repetition !== "each-pass") return failOnce(context, promise, error);
  context.reportOnce(error.message);
  return "skipped";
}

function survivesEmptyList(context: Context, { settings }: Outline): boolean {
  return settings.some(({ value }) =>
    value.kind === "call" && context.language.functions.get(value.name.text)?.survivesEmptyList
  );
}

/** Expands and keeps the promise for the items that its lists stand at. */
function visit(context: Context, type: PromiseType, outline: Outline, frame: PromiseFrame): Outcome {
  frame.lateValues = frame.promiser = frame.misses = undefined;
  frame.promiser = expand(context, frame.node.promiser.text);
  const promise = new ExpandedPromise(context, type, outline, frame, frame.promiser);
  let outcome: Outcome;
  try {
    outcome = keepIteration(context, promise);
  } catch (error) {
    outcome = afterFailure(context, promise, error);
  }
  if (context.abortReason !== undefined) throw new FatalError(context.abortReason);
  return outcome;
}

function iterate(context: Context, type: PromiseType, outline: Outline, frame: PromiseFrame): Outcome {
  const { node } = frame;
  let outcome: Outcome = "skipped";
  const iteration = new Iteration(context, outline.iterables, frame);
  iteration.run(() => {
    outcome = worseOutcome(outcome, visit(context, type, outline, frame));
    return !context.frame.aborted;
  });
  if (iteration.count > 0) return outcome;
  // Under --strict the promise is expanded all the same, so that it fails by the variable's name.
  if (survivesEmptyList(context, outline) || (context.settings.strict && iteration.emptyList === undefined)) {
    return visit(context, type, outline, frame);
  }
  context.skipped(
    node,
    node.promiser.text,
    iteration.emptyList !== undefined
      ? { kind: "empty-list", variable: iteration.emptyList }
      : { kind: "unresolved", attribute: "the promise", text: `$(${iteration.missing})` },
  );
  return "skipped";
}

/** Gives the worst outcome of the promise's iterations. Its guard is taken to hold, unless that has variables. */
export function evaluatePromise(context: Context, node: PromiseNode, type: PromiseType): Outcome {
  const { frame, log, observers } = context;
  const { withholding } = log;
  const outer = frame.promise;
  const promise: PromiseFrame = frame.promise = {
    node,
    bindings: undefined,
    bodyArguments: BARE_OUTLINE.bodyArguments,
    lateValues: undefined,
    promiser: undefined,
    misses: undefined,
    bypassesCache: false,
  };
  for (let i = 0; i < observers.length; i++) observers[i].evaluationStarted?.(node);
  try {
    if (isMarkedSensitive(context, node)) log.withholding = veilOf(node, node.promiser.text);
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
    for (let i = 0; i < observers.length; i++) observers[i].evaluationEnded?.(node);
    log.withholding = withholding;
  }
}
