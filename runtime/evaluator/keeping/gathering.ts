/** Holds back the promises of a type that wants to see them all before it keeps any. */
import type { Identity } from "../identity.ts";
import type { Run } from "../run.ts";
import type { ExpandedPromise } from "./expanded_promise.ts";
import type { Frame } from "../frames.ts";
import type { Outcome } from "./outcome.ts";
import { acquireLock } from "./promise_locks.ts";
import type { ActivePromise, PromiseType } from "../promise_type.ts";
import { noteSkipped } from "./skips.ts";

interface Gathered {
  readonly promise: ExpandedPromise;
  readonly identity: Identity;
  readonly bindings: Map<string, string>;
}

const gatheredByFrame = () => new WeakMap<Frame, Gathered[]>();

export function gather(context: Run, promise: ExpandedPromise, identity: Identity): Outcome {
  const byFrame = context.service(gatheredByFrame);
  if (!byFrame.has(context.frame)) byFrame.set(context.frame, []);
  byFrame.get(context.frame)!.push({ promise, identity, bindings: new Map(promise.frame.bindings) });
  return "skipped";
}

/** The iterations of a promise share one frame, which has moved on since. */
function resume(context: Run, { promise, bindings }: Gathered): void {
  const frame = context.frame.promise = promise.frame;
  frame.promiser = promise.promiser;
  frame.lateValues = undefined;
  frame.bindings = bindings;
}

/** Hands each gathered promise whose lock can be had to `keep`, in the order that its type gives. */
export function keepGathered(
  context: Run,
  type: PromiseType,
  keep: (promise: ExpandedPromise) => void,
): void {
  const { frame } = context;
  const outer = frame.promise;
  const admitted = new Map<ActivePromise, Gathered>();
  const releases: (() => void)[] = [];
  try {
    for (const gathered of context.service(gatheredByFrame).get(frame)?.splice(0) ?? []) {
      const { promise, identity } = gathered;
      const lock = context.ignoresLocks ? undefined : acquireLock(context, promise, identity);
      if (typeof lock === "object") noteSkipped(context, promise.node, promise.promiser, lock);
      else admitted.set(promise, gathered);
      if (typeof lock === "function") releases.push(lock);
    }
    if (admitted.size === 0 || frame.aborted) return;
    for (const promise of type.arrange!([...admitted.keys()], context)) {
      const gathered = admitted.get(promise)!;
      resume(context, gathered);
      if (!frame.aborted) keep(gathered.promise);
    }
  } finally {
    frame.promise = outer;
    for (const release of releases) release();
  }
}
