import { hasCode } from "../../base/errors.ts";
import type { Change, Changes } from "../../evaluator/change.ts";
import type { ActivePromise, CheckContext } from "../../evaluator/promise_type.ts";
import { processLine } from "../../host/processes/process_line.ts";
import { type ProcessEntry, stillRuns } from "../../host/processes/process_table.ts";
import { type SignalName, SIGNALS, sleep } from "../../host/processes/signals.ts";
import type { SignalStep } from "./schema.ts";
import { ownerOf } from "./selection.ts";

const INIT = 1;
const PAUSE_CHECK_MS = 50;

/** A pattern that happens to match the agent or init must not end them; init may be told to reload. */
function maySignal({ pid }: ProcessEntry, steps: readonly SignalStep[], { self }: CheckContext): boolean {
  return pid !== self.pid && (pid !== INIT || steps.every((step) => step === "hup"));
}

/** Ends early once there is nothing left to wait for. */
function pause(seconds: number, targets: readonly ProcessEntry[]): void {
  const until = performance.now() + seconds * 1000;
  while (performance.now() < until && targets.some(stillRuns)) sleep(PAUSE_CHECK_MS);
}

function signalChange(entry: ProcessEntry, name: SignalName, context: CheckContext): Change {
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

/** Returns whether any process was sent `term` or `kill`. */
export function* sendSignals(
  promise: Pick<ActivePromise, "chore">,
  matches: readonly ProcessEntry[],
  steps: readonly SignalStep[],
  context: CheckContext,
): Changes<boolean> {
  const targets = new Set(matches.filter((entry) => maySignal(entry, steps, context)));
  let ended = false;
  for (const step of steps) {
    if (typeof step === "number") {
      promise.chore(() => pause(step, [...targets]));
      continue;
    }
    for (const entry of targets) {
      // Its id may by now belong to another process.
      if (!stillRuns(entry)) continue;
      const delivered = yield signalChange(entry, step, context);
      if (delivered && (step === "term" || step === "kill")) ended = true;
      if (delivered && context.release.stopsAtFirstSignal) targets.delete(entry);
    }
  }
  return ended;
}
