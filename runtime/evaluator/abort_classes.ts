import { classSyntaxError } from "../../wasm-core/classes.ts";
import { compileRegex } from "../../wasm-core/regex.ts";
import { Failure } from "../base/errors.ts";
import type { ClassInfo } from "./classes.ts";
import { agentControl } from "../controls/agent.ts";
import type { Run } from "./run.ts";

function matchesName(pattern: string, { key, name }: ClassInfo): boolean {
  try {
    const regex = compileRegex(pattern);
    return regex.matches(key) || regex.matches(name);
  } catch (error) {
    if (error instanceof Failure) return false;
    throw error;
  }
}

/** Unlike those of `abortclasses`, each pattern is a class expression as well as a regex. */
function abortBundle(context: Run, patterns: readonly string[], info: ClassInfo): void {
  const { frame, classes, log } = context;
  if (!frame.bundle || frame.aborted) return;
  if (patterns.some((pattern) => matchesName(pattern, info))) {
    log.error(`Bundle '${frame.scope.name}' aborted on defined class '${info.key}'`);
  } else {
    const expression = patterns.find((pattern) => !classSyntaxError(pattern) && classes.holds(pattern));
    if (expression === undefined) return;
    log.error(`Setting abort for '${expression}' when setting class '${info.key}'`);
  }
  frame.aborted = true;
}

/** From now on, and for the classes that are defined already, heeds `abortclasses` and `abortbundleclasses`. */
export function watchAbortClasses(context: Run): void {
  const { abortclasses = [], abortbundleclasses = [] } = context.control(agentControl);
  if (abortclasses.length + abortbundleclasses.length === 0) return;
  const watch = (info: ClassInfo): void => {
    if (context.abortReason !== undefined) return;
    if (abortclasses.some((pattern) => matchesName(pattern, info))) {
      context.abortReason = `cf-agent aborted on defined class '${info.key}'`;
    } else abortBundle(context, abortbundleclasses, info);
  };
  context.classes.visible().forEach(watch);
  context.classes.onDefined = watch;
}
