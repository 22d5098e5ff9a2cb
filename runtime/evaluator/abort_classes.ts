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
function triggered(context: Context, patterns: readonly string[] | undefined, info: ClassInfo): boolean {
  return patterns?.some((pattern) =>
    matchesName(pattern, info) || (!classSyntaxError(pattern) && context.classes.holds(pattern))
  ) ?? false;
}

/** From now on, and for the classes that are defined already, heeds `abortclasses` and `abortbundleclasses`. */
export function watchAbortClasses(context: Context): void {
  const { abortclasses, abortbundleclasses } = context.control(agentControl);
  if (!abortclasses && !abortbundleclasses) return;
  const watch = (info: ClassInfo): void => {
    if (triggered(context, abortclasses, info)) {
      context.abortReason ??= `cf-agent aborted on defined class '${info.key}'`;
    }
    if (!context.frame.bundle || !triggered(context, abortbundleclasses, info)) return;
    context.log.error(`Bundle '${context.frame.scope.name}' aborted on defined class '${info.key}'`);
    context.frame.aborted = true;
  };
  context.classes.visible().forEach(watch);
  context.classes.onDefined = watch;
}
