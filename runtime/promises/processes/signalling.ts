import { hasCode } from "../../base/errors.ts";
import type { Action, Changes } from "../../evaluator/change.ts";
import type { ActivePromise, CheckContext } from "../../evaluator/promise_type.ts";
import { processLine } from "../../host/processes/process_line.ts";
import { type ProcessEntry, stillRuns } from "../../host/processes/process_table.ts";
import { type SignalName, SIGNALS } from "../../host/processes/signals.ts";
import { comesTrueWithin } from "../../host/processes/waiting.ts";
import type { SignalStep } from "./schema.ts";
import { ownerOf } from "./selection.ts";

const INIT = 1;
const SECONDS_TO_END = 5;

/** A pattern that happens to match the agent or init must not end them; init may be told to reload. */
function maySignal({ pid }: ProcessEntry, steps: readonly SignalStep[], { self }: CheckContext): boolean {
  return pid !== self.pid && (pid !== INIT || steps.every((step) => step === "hup"));
}

/** Ends early once there is nothing left to wait for. */
function pause(seconds: number, targets: readonly ProcessEntry[]): void {
  comesTrueWithin(seconds, () => !targets.some(stillRuns));
}

/** Gives processes that were told to end the time to do so, and names those that have not. */
export function survivorsOf(targets: readonly ProcessEntry[]): string | undefined {
  pause(SECONDS_TO_END, targets);
  const pids = targets.filter(stillRuns).map(({ pid }) => pid);
  return pids.length === 0
    ? undefined
    : `process ${pids.join(", ")} still runs after ${SECONDS_TO_END} seconds`;
}

function signalChange(entry: ProcessEntry, name: SignalName, context: CheckContext): Action {
  const line = processLine(entry, ownerOf(entry, context), context.host.now());
  return {
    kind: "signal",
    target: String(entry.pid),
    after: name,
    intent: `send signal '${name}' to process ${entry.pid} (${entry.command})`,
    done: `Signalled '${name}' (${SIGNALS[name]}) to process ${entry.pid} (${line})`,
    apply(host) {
      try {
        host.signal(entry.pid, name);
      } catch (error) {
        if (hasCode(error, "ESRCH")) return "kept";
        throw error;
      }
    },
  };
}

const isEnding = (step: SignalStep) => step === "term" || step === "kill";

/** Returns whether any process was ended. */
export function* sendSignals(
  promise: Pick<ActivePromise, "chore">,
  matches: readonly ProcessEntry[],
  steps: readonly SignalStep[],
  context: CheckContext,
): Changes<boolean> {
  const targets = matches.filter((entry) => maySignal(entry, steps, context));
  const spared = new Set<ProcessEntry>();
  let ended = false;
  for (const [index, step] of steps.entries()) {
    if (typeof step === "number") {
      promise.chore(() => pause(step, targets));
      continue;
    }
    const isLastChance = isEnding(step) && index === steps.length - 1;
    // An id may by now belong to another process.
    const living = targets.filter((entry) => !spared.has(entry) && stillRuns(entry));
    for (const entry of living) {
      if (!stillRuns(entry)) continue;
      // All get the signal before any is waited for.
      const shortfall = isLastChance && entry === living.at(-1) ? () => survivorsOf(living) : undefined;
      const isDone = yield { ...signalChange(entry, step, context), shortfall };
      if (isEnding(step) && (isDone || shortfall)) ended = isDone;
      if (isDone && context.release.stopsAtFirstSignal) spared.add(entry);
    }
  }
  return ended;
}
