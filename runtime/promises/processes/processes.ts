import { canonify } from "../../base/canonify.ts";
import { Failure } from "../../base/errors.ts";
import type { Action, Change } from "../../evaluator/change.ts";
import { type ActivePromise, type CheckContext, definePromiseType } from "../../evaluator/promise_type.ts";
import { splitCommandLine } from "../../host/processes/command_line.ts";
import { objectionsToRunning } from "../../host/processes/executable.ts";
import { PROCESS_ATTRIBUTES } from "./schema.ts";
import { selectProcesses } from "./selection.ts";
import { sendSignals, survivorsOf } from "./signalling.ts";

type ProcessPromise = ActivePromise<typeof PROCESS_ATTRIBUTES>;

/** Defines the classes of `process_count`. True when the count is as promised. */
function countIsInRange(promise: ProcessPromise, count: number, context: CheckContext): boolean {
  const { match_range: range, in_range_define, out_of_range_define } = promise.attrs.process_count ?? {};
  if (!range) {
    context.reportOnce("process_count used without match_range, so it defines no class");
    return false;
  }
  const inRange = count >= range.min && count <= range.max;
  context.log.verbose(
    `Process count for '${promise.promiser}' is ${count}, ${inRange ? "in" : "out of"} the promised range`,
  );
  for (const name of (inRange ? in_range_define : out_of_range_define) ?? []) context.classes.define(name);
  // 3.21 counts raising the alarm as the repair.
  promise.record(inRange ? "kept" : "repaired");
  return inRange;
}

function stopChange(promiser: string, commandLine: string, context: CheckContext): Action {
  const argv = splitCommandLine(commandLine);
  const objections = objectionsToRunning(context.host.files, argv[0] ?? "");
  if (objections) {
    objections.forEach((objection) => context.log.error(objection));
    throw new Failure(
      `Process promise to stop '${promiser}' could not be kept because '${commandLine}' is not executable`,
    );
  }
  return {
    kind: "stop",
    target: promiser,
    intent: `stop '${promiser}' with '${commandLine}'`,
    done: `Promise to stop '${promiser}' repaired, '${commandLine}' returned zero`,
    apply(host) {
      if (host.commands.run({ argv, onLine: (line) => context.log.print(line) }).exitCode === 0) return;
      context.log.error(`Promise to stop '${promiser}' failed, '${commandLine}' returned nonzero`);
      return "failed";
    },
  };
}

/** Defining the class repairs nothing, so it adds no outcome of its own. */
function restartRequest(promise: ProcessPromise, name: string, context: CheckContext): Change {
  return {
    kind: "restart",
    target: promise.promiser,
    intent: `define the class '${name}'`,
    warning: `Need to keep restart promise for '${promise.promiser}', but only a warning is promised`,
    edit() {
      context.classes.define(canonify(name), { tags: ["source=promise"] });
      return promise.outcome ? "skipped" : "kept";
    },
  };
}

export const processes = definePromiseType({
  name: "processes",
  doc:
    "Counts, stops or signals processes. The promiser is a regex that is searched for in each command line.",
  attributes: PROCESS_ATTRIBUTES,
  *check(promise, context) {
    const {
      promiser,
      attrs: { process_select = {}, process_count, process_stop, signals = [], restart_class },
    } = promise;
    const acts = signals.length > 0 || process_stop !== undefined;
    if (acts && promiser.trim() === "" && Object.keys(process_select).length === 0) {
      throw new Failure("An empty pattern would stop or signal every process; write '.*' if that is meant");
    }
    const matches = selectProcesses(promiser, process_select, context);
    if (process_count && countIsInRange(promise, matches.length, context)) return;
    if (matches.length > 0 && process_stop !== undefined) {
      const others = matches.filter(({ pid }) => pid !== context.self.pid);
      const isJudged = signals.length === 0 && !context.release.trustsCommandsOfPolicy;
      const shortfall = isJudged ? () => survivorsOf(others) : undefined;
      yield { ...stopChange(promiser, process_stop, context), shortfall };
    }
    const ended = yield* sendSignals(promise, matches, signals, context);
    if (restart_class !== undefined && (matches.length === 0 || ended)) {
      yield restartRequest(promise, restart_class, context);
    }
  },
});
