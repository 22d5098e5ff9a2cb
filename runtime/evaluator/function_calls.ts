import { Failure, Unanswered } from "../base/errors.ts";
import { asLimitFailure, LimitExceeded } from "../base/limits.ts";
import { isContainer, type Json } from "../base/json.ts";
import { arityProblem } from "../language/check/calls.ts";
import { realText } from "../language/numbers.ts";
import { hasWord } from "../language/releases.ts";
import { type Call, type Expression, valueOf } from "../language/syntax_tree.ts";
import { awaitsVariable, hasReference } from "../language/template.ts";
import { Data, isList, type Value, valueText } from "../language/values.ts";
import type { Parameter } from "../language/vocabulary.ts";
import { subexpressions } from "../language/walk.ts";
import { evaluate, evaluateArgument, expand, expandLeniently } from "./expansion.ts";
import { FatalError } from "./failures.ts";
import type { FunctionDefinition, Template } from "./function_definition.ts";
import { refusesBadCollections } from "./judgement.ts";
import { findCollection } from "./lookup.ts";
import type { Run } from "./run.ts";

type Argument = Value | Template;

const EFFECTS = ["none", "reads-host", "simulate-safe", "runs-command"];

/** Stands for an argument whose call has no result. No byte string can equal it. */
const NO_RESULT = "\u2205";

const resultCache = () => new Map<string, Value | Failure>();

function isValue(argument: Argument): argument is Value {
  return typeof argument !== "function";
}

/** Text is expanded now too, so that a template may come from a variable. */
function templateOf(context: Run, expression: Expression, fills: readonly string[] = []): Template {
  if (expression.kind !== "scalar") return () => evaluate(context, expression);
  // Otherwise `$(this.v)` would be the bundle's own variable `v`.
  const kept = Object.fromEntries(fills.map((name) => [name, `$(this.${name})`]));
  const text = context.withThis(kept, () => expandLeniently(context, expression.text));
  return () => expand(context, text);
}

/** 3.21 ends the run, or fails the validation, on text out of range. A guard can keep that from being met. */
function checkWrittenText(name: string, param: Parameter | undefined, expression: Expression): void {
  if (param?.type !== "string" || param.collects || expression.kind !== "scalar") return;
  try {
    if (!expression.text.startsWith("@")) param.read(expression.text);
  } catch (error) {
    throw error instanceof Failure ? new FatalError(`${name}(): ${error.message}`) : error;
  }
}

function isSimulateSafe(context: Run): boolean {
  const meta = context.frame.promise && valueOf(context.frame.promise.node, "meta");
  return meta?.kind === "list" &&
    meta.items.some((tag) => tag.kind === "scalar" && tag.text === "simulate_safe");
}

export function mayHave(context: Run, effects: FunctionDefinition["effects"]): boolean {
  const { allowedEffects } = context;
  return allowedEffects === "runs-command" || EFFECTS.indexOf(effects) <= EFFECTS.indexOf(allowedEffects) ||
    (allowedEffects === "simulate-safe" && isSimulateSafe(context));
}

function collectionArgument(context: Run, text: string, isUnstored: boolean): Json | undefined {
  try {
    return findCollection(context, text, isUnstored);
  } catch (error) {
    if (!(error instanceof Failure) || refusesBadCollections(context)) {
      throw error;
    }
    context.log.verbose(`The argument '${text}' is no collection: ${error.message}`);
    return undefined;
  }
}

function readArguments(
  context: Run,
  definition: FunctionDefinition,
  args: readonly Argument[],
): unknown[] | undefined {
  const read: unknown[] = [];
  for (let i = 0; i < args.length; i++) {
    const param = definition.params[i] ?? definition.rest;
    if (!param || !hasWord(context.release, param)) break;
    let value = args[i];
    if (typeof value === "function") {
      read.push(value);
      continue;
    }
    if (param.collects && !param.keepsName && typeof value === "string") {
      const json = collectionArgument(context, value, definition.returns !== "data");
      if (json === undefined || (param.needsContainer && !isContainer(json))) return undefined;
      value = new Data(json);
    }
    context.gaps.inspectInput(value);
    // The range of a string binds only what is written out: see `checkWrittenText`.
    read.push(
      param.type === "string" && typeof value === "string"
        ? value
        : (param.readExpanded ?? param.read)(value),
    );
  }
  return read;
}

function run(context: Run, definition: FunctionDefinition, args: readonly Argument[]): Value | undefined {
  const read = readArguments(context, definition, args);
  if (!read) return undefined;
  if (definition.effects === "runs-command") context.revision.count++;
  const result = context.door.forFunctions(() =>
    definition.run(read, context, read.slice(definition.params.length))
  );
  if (typeof result === "boolean") return result ? "any" : "!any";
  if (typeof result === "number") return definition.returns === "real" ? realText(result) : String(result);
  return result;
}

function runCached(
  context: Run,
  name: string,
  definition: FunctionDefinition,
  args: readonly Argument[],
): Value | undefined {
  const cache = context.service(resultCache);
  const key = JSON.stringify([name, ...args.filter(isValue).map(valueText)]);
  const reuses = context.controls.get("common")?.cache_system_functions !== false &&
    !context.frame.promise?.bypassesCache;
  const known = reuses ? cache.get(key) : undefined;
  if (known instanceof Failure) throw known;
  try {
    const result = known ?? run(context, definition, args);
    if (result !== undefined) cache.set(key, result);
    return result;
  } catch (thrown) {
    // The work was done, up to the limit. Other failures, such as a missing program, may be mended in this run.
    const error = asLimitFailure(thrown);
    if (error instanceof LimitExceeded) cache.set(key, error);
    throw error;
  }
}

/** Calls a function on evaluated arguments. Undefined when it has no result; a failure is logged. */
export function applyFunction(context: Run, name: string, args: readonly Argument[]): Value | undefined {
  const definition = context.language.functions.get(name);
  const problem = definition ? arityProblem(name, definition, args.length) : `Unknown function '${name}'`;
  // Before the run, the name or a list among the arguments may not be what it will be.
  if (problem && context.frame.pass > 0 && !hasReference(name)) context.reportOnce(problem);
  if (!definition || problem) return undefined;
  if (definition.effects !== "none") context.revision.distrust();
  if (!mayHave(context, definition.effects)) {
    if (context.allowedEffects === "simulate-safe") {
      context.reportOnce(`Not calling unsafe function '${name}' in simulate mode`, "warning");
    }
    return undefined;
  }
  try {
    return definition.cached ? runCached(context, name, definition, args) : run(context, definition, args);
  } catch (thrown) {
    const error = asLimitFailure(thrown);
    if (error instanceof FatalError) throw new FatalError(`${name}(): ${error.message}`);
    if (!(error instanceof Failure) || error instanceof Unanswered) throw error;
    context.reportOnce(`${name}(): ${error.message}`);
    return undefined;
  }
}

/** A `$(…)` in text from a file or a command is seldom a variable to wait for. */
function readsHost(context: Run, call: Call): boolean {
  return subexpressions(call).some((part) =>
    part.kind === "call" && context.language.functions.get(part.name.text)?.effects !== "none"
  );
}

export function callFunction(context: Run, call: Call): Value | undefined {
  const name = expand(context, call.name.text);
  const definition = context.language.functions.get(name);
  const args: Argument[] = [];
  const { mark } = context.gaps;
  let unresolved = false;
  for (let i = 0; i < call.args.length; i++) {
    const expression = call.args[i];
    const param = definition?.params[args.length] ?? definition?.rest;
    checkWrittenText(name, param, expression);
    if (param?.isTemplate) {
      args.push(templateOf(context, expression, param.fills));
      continue;
    }
    // Where no collection is expected, `@(name)` is plain text.
    let value = (param?.collects ? evaluateArgument : evaluate)(context, expression);
    if (value === undefined) {
      if (i === 0 || !definition?.takesUnresolved?.(call.args.length)) return undefined;
      value = NO_RESULT;
      unresolved = true;
    }
    // 3.21 expands arguments twice, which resolves references that a variable's value brought in.
    if (typeof value === "string" && expression.kind === "scalar" && hasReference(value)) {
      value = expandLeniently(context, value);
      unresolved ||= awaitsVariable(value);
    } else if (typeof value === "string" && expression.kind === "call" && awaitsVariable(value)) {
      unresolved ||= !readsHost(context, expression);
    }
    // Where single values are expected, each item of a list counts as an argument.
    if (isList(value) && !param?.collects) value.forEach((item) => args.push(item));
    else args.push(value);
  }
  if (!unresolved) return applyFunction(context, name, args);
  const values = args.filter(isValue);
  if (!definition?.takesUnresolved?.(args.length)) {
    return void values.forEach((value) => context.gaps.inspectInput(value));
  }
  const result = applyFunction(context, name, args);
  if (result === NO_RESULT) return undefined;
  context.gaps.keepThoseIn(mark, result);
  return result;
}
