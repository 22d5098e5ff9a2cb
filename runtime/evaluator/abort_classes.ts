import { classSyntaxError } from "../../wasm-core/classes.ts";
import { compileRegex } from "../../wasm-core/regex.ts";
import { Failure } from "../base/errors.ts";
import type { ClassInfo } from "./classes.ts";
import type { Context } from "./context.ts";
import { agentControl } from "./controls/agent.ts";

function matchesName(pattern: string, { key, name }: ClassInfo): boolean {
  try {
    const regex = compileRegex(pattern);
    return regex.matches(key) || regex.matches(name);
  } catch (error) {
    if (error instanceof Failure) return false;
    throw error;
  }
}

/** Each pattern is both a regex on the new class's name and a class expression. */
function trigger(
  context: Context,
  patterns: readonly string[] | undefined,
  info: ClassInfo,
): string | undefined {
  return patterns?.find((pattern) =>
    matchesName(pattern, info) || (!classSyntaxError(pattern) && context.classes.holds(pattern))
  );
}

/** From now on, and for the classes that are defined already, heeds `abortclasses` and `abortbundleclasses`. */
export function watchAbortClasses(context: Context): void {
  const { abortclasses, abortbundleclasses } = context.control(agentControl);
  if (!abortclasses && !abortbundleclasses) return;
  const watch = (info: ClassInfo): void => {
    const ofRun = trigger(context, abortclasses, info);
    const ofBundle = context.frame.bundle && !context.frame.aborted
      ? trigger(context, abortbundleclasses, info)
      : undefined;
    const pattern = ofRun ?? ofBundle;
    if (pattern === undefined || context.abortReason !== undefined) return;
    context.log.error(`Setting abort for '${pattern}' when setting class '${info.key}'`);
    if (ofRun !== undefined) context.abortReason = `cf-agent aborted on defined class '${info.key}'`;
    else context.frame.aborted = true;
  };
  context.classes.visible().forEach(watch);
  context.classes.onDefined = watch;
}
