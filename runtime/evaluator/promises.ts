/** Takes one promise as it is written through its iterations, and decides which of them run. */
import { canonify } from "../base/canonify.ts";
import { Failure } from "../base/errors.ts";
import { qualifiedName, qualify } from "../language/policy.ts";
import type { PromiseNode } from "../language/syntax_tree.ts";
import { hasReference } from "../language/template.ts";
import type { AttributeValues } from "./attribute_values.ts";
import { type Context, FatalError } from "./context.ts";
import type { SkipReason } from "./events.ts";
import { ExpandedPromise } from "./expanded_promise.ts";
import { expand } from "./expansion.ts";
import { LAST_PASS, type PromiseFrame } from "./frames.ts";
import { Iteration } from "./iteration.ts";
import { isSuccess, type Outcome, worseOutcome } from "./outcome.ts";
import { type Outline, outlineOf } from "./outline.ts";
import { acquireLock } from "./promise_locks.ts";
import type { PromiseType } from "./promise_type.ts";
import { keepPromise } from "./runner.ts";

const promisesDone = () => new Set<string>();
const handlesKept = () => new Set<string>();
const backgroundPromises = (): (() => void)[] => [];

function skip(context: Context, promise: ExpandedPromise, reason: SkipReason): Outcome {
  context.skipped(promise.node, promise.promiser, reason);
  return "skipped";
}

function handleKey(context: Context, handle: string): string {
  return qualify(handle, context.namespace).replace(/(?<=:).*/s, canonify);
}

function noteHandle(context: Context, { common: { handle } }: ExpandedPromise, outcome: Outcome): void {
  if (handle === undefined || !isSuccess(outcome)) return;
  const handles = context.service(handlesKept);
  if (handles.size < handles.add(handleKey(context, handle)).size) context.revision.count++;
}

function keepUnderLock(context: Context, promise: ExpandedPromise, identity: string): Outcome {
  const locks = promise.type.repetition !== "once-per-call" && !context.settings.ignoreLocks;
  const release = locks ? acquireLock(context, promise, identity) : undefined;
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
  const bindings = [...promise.frame.bindings];
  context.service(backgroundPromises).push(() => {
    frame.promise.promiser = promiser;
    for (const [name, item] of bindings) frame.promise.bindings.set(name, item);
    context.inFrame(frame, false, () => keepUnderLock(context, promise, identity));
  });
  return "skipped";
}

/** Runs the promises that `background` has put off. */
export function keepBackgroundPromises(context: Context): void {
  for (const keep of context.service(backgroundPromises).splice(0)) keep();
}

/** What is unresolved and stands in the promise's way. Without `--strict`, 3.21 goes ahead with literal text. */
function obstacle(
  context: Context,
  { promiser }: ExpandedPromise,
  values: AttributeValues,
): AttributeValues["missing"] {
  if (values.missing || !context.settings.strict) return values.missing;
  return hasReference(promiser) ? { attribute: "promiser", text: promiser } : values.unresolved;
}

/** What is unresolved and, for a type that waits, worth another pass. */
function awaited(
  context: Context,
  { type, promiser }: ExpandedPromise,
  values: AttributeValues,
): AttributeValues["missing"] {
  if (!type.waitsForVariables || context.frame.pass === LAST_PASS) return undefined;
  if (hasReference(promiser)) return { attribute: "promiser", text: promiser };
  return type.waitsForVariables === "in-attributes-too" ? values.unresolved : undefined;
}

function keepIteration(context: Context, promise: ExpandedPromise): Outcome {
  const { type, promiser, node } = promise;
  const { frame } = context;
  if (type.isNeedless?.(promiser, node, context)) return "skipped";
  const exclusion = promise.exclusion();
  if (exclusion) return skip(context, promise, exclusion);

  const values = promise.evaluateAttributes();
  const handle = promise.common.depends_on?.find((handle) =>
    !context.service(handlesKept).has(handleKey(context, handle))
  );
  if (handle !== undefined) return skip(context, promise, { kind: "depends-on", handle });

  if (type.repetition === "each-pass" || type.onlyDefines?.(node)) {
    if (values.missing) return skip(context, promise, { kind: "unresolved", ...values.missing });
    type.check(promise, context)?.next();
    noteHandle(context, promise, promise.outcome ?? "kept");
    return "skipped";
  }

  const unresolved = awaited(context, promise, values) ?? obstacle(context, promise, values);
  if (unresolved) {
    frame.waiting = true;
    if (frame.pass < LAST_PASS || !context.settings.strict) {
      return skip(context, promise, { kind: "unresolved", ...unresolved });
    }
    throw new Failure(`The ${unresolved.attribute} of '${promiser}' is unresolved: ${unresolved.text}`);
  }
  const done = type.repetition === "once-per-call" ? frame.done ??= new Set() : context.service(promisesDone);
  const kind = type.guardIsLabel ? `${type.name} ${node.guard?.text}` : type.name;
  const identity = `${qualifiedName(node.section.bundle)}\0${kind}\0${promiser}${values.fingerprint}`;
  if (done.size === done.add(identity).size) return skip(context, promise, { kind: "already-done" });

  if (promise.common.action?.background && type.canRunLater?.(promise)) {
    return putOffUntilEnd(context, promise, identity);
  }
  const outcome = keepUnderLock(context, promise, identity);
  noteHandle(context, promise, outcome);
  return outcome;
}

/** Logs a failure to expand, once, and goes on. */
function reportingFailure(context: Context, type: PromiseType, work: () => Outcome): Outcome {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof Failure) || error instanceof FatalError) throw error;
    context.reportOnce(error.message);
    return type.repetition === "each-pass" ? "skipped" : "failed";
  }
}

function survivesEmptyList(context: Context, { settings }: Outline): boolean {
  return settings.some(({ value }) =>
    value.kind === "call" && context.language.functions.get(value.name.text)?.survivesEmptyList
  );
}

function iterate(context: Context, type: PromiseType, frame: PromiseFrame): Outcome {
  const { node } = frame;
  const outline = outlineOf(context, node, type);
  frame.bodyArguments = outline.bodyArguments;
  let outcome: Outcome = "skipped";
  const visit = (): boolean => {
    frame.lateValues = frame.promiser = undefined;
    frame.promiser = expand(context, node.promiser.text);
    const promise = new ExpandedPromise(context, type, outline, frame, frame.promiser);
    outcome = worseOutcome(outcome, reportingFailure(context, type, () => keepIteration(context, promise)));
    if (context.abortReason !== undefined) throw new FatalError(context.abortReason);
    return !context.frame.aborted;
  };
  const iteration = new Iteration(context, outline.references, frame.bindings);
  iteration.run(visit);
  if (iteration.count === 0 && iteration.emptyList !== undefined) {
    if (survivesEmptyList(context, outline)) visit();
    else context.skipped(node, node.promiser.text, { kind: "empty-list", variable: iteration.emptyList });
  }
  return outcome;
}

/** Gives the worst outcome of the promise's iterations. Its guard is taken to hold, unless that has variables. */
export function evaluatePromise(context: Context, node: PromiseNode, type: PromiseType): Outcome {
  const { frame } = context;
  const outer = frame.promise;
  const promise = frame.promise = {
    node,
    bindings: new Map(),
    bodyArguments: [],
    lateValues: undefined,
    promiser: undefined,
    bypassesCache: false,
  };
  try {
    return reportingFailure(context, type, () => iterate(context, type, promise));
  } finally {
    frame.promise = outer;
  }
}
