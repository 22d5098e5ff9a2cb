/** The `this` variables, worked out when they are asked for. */
import { canonify } from "../base/canonify.ts";
import { basename } from "../base/paths.ts";
import { qualifiedName } from "../language/policy.ts";
import { lineOfPromise } from "../language/positions.ts";
import { hasFacts } from "../language/releases.ts";
import { type Expression, type PromiseNode, valueOf } from "../language/syntax_tree.ts";
import { isUnresolved, type Value } from "../language/values.ts";
import type { Evaluation } from "./evaluation.ts";
import { LAST_PASS, type PromiseFrame } from "./frames.ts";

/** Evaluates at most once an iteration, and gives undefined to an expression that refers to itself. */
export function lateValue(
  context: Evaluation,
  promise: PromiseFrame,
  expression: Expression | undefined,
): Value | undefined {
  if (!expression) return undefined;
  const values = promise.lateValues ??= new Map();
  if (!values.has(expression)) {
    const { mark } = context.gaps;
    values.set(expression, undefined);
    const value = context.evaluate(expression);
    // A value with a gap is not kept, so that each use of it meets the gap.
    if (context.gaps.mark > mark) values.delete(expression);
    else values.set(expression, value);
    return value;
  }
  return values.get(expression);
}

export function defaultHandle(node: PromiseNode): string {
  return `promise_${canonify(basename(node.section.bundle.file.path))}_${lineOfPromise(node)}`;
}

function handle(context: Evaluation, promise: PromiseFrame): string {
  const written = lateValue(context, promise, valueOf(promise.node, "handle"));
  return typeof written === "string" ? canonify(written) : defaultHandle(promise.node);
}

function withValue(context: Evaluation, promise: PromiseFrame): string | undefined {
  const value = lateValue(context, promise, valueOf(promise.node, "with"));
  return typeof value === "string" && (context.frame.pass === LAST_PASS || !isUnresolved(value))
    ? value
    : undefined;
}

function servicePolicy(context: Evaluation, promise: PromiseFrame): string | undefined {
  if (promise.node.section.type.text !== "services") return undefined;
  const value = lateValue(context, promise, valueOf(promise.node, "service_policy")) ?? "start";
  return typeof value === "string" ? value : undefined;
}

export function thisVariable(context: Evaluation, name: string): string | undefined {
  const { promise, file, bundle } = context.frame;
  switch (name) {
    case "promiser":
      return promise?.promiser;
    case "with":
      return promise && withValue(context, promise);
    case "handle":
      return promise && handle(context, promise);
    case "service_policy":
      return promise && servicePolicy(context, promise);
    case "bundle":
      return bundle?.name.text;
    case "calling_bundle": {
      const caller = hasFacts(context.release, "inventory") && context.frames.at(-2)?.bundle;
      return caller ? qualifiedName(caller) : undefined;
    }
    case "namespace":
      return context.namespace;
    case "promise_filename":
      return file?.absolutePath;
    case "promise_dirname":
      return file && (file.absolutePath.slice(0, file.absolutePath.search(/\/+[^/]*$/)) || "/");
    case "promise_linenumber":
      return promise && String(lineOfPromise(promise.node));
    case "promiser_uid":
      return String(context.self.uid);
    case "promiser_gid":
      return String(context.self.gid);
    case "promiser_pid":
      return String(context.self.pid);
    case "promiser_ppid":
      return String(context.self.ppid);
    default:
      return context.thisExtras.get(name);
  }
}
