/** Evaluates the attributes of one iteration of a promise, or of a control body. */
import { Failure } from "../base/errors.ts";
import { isListType } from "../language/check/values.ts";
import { OutOfRange } from "../language/kinds.ts";
import type { BundleCall } from "../language/schema.ts";
import { asReference, type Expression, expressionText } from "../language/syntax_tree.ts";
import { hasReference, listReferenceIn } from "../language/template.ts";
import { Data, isUnresolved, type Value, valueText } from "../language/values.ts";
import type { Setting } from "./bodies.ts";
import { type Context, FatalError } from "./open_run.ts";
import { evaluate, evaluateArgument, evaluateList, expand } from "./expansion.ts";
import { applyFunction } from "./function_calls.ts";
import { findCollection, parseInlineJson } from "./lookup.ts";
import { unresolvedIn } from "./gaps.ts";

/** A promise can do without these when their function has no result. */
const DISPENSABLE = new Set(["comment", "handle", "meta", "log_string"]);

function evaluateData(context: Context, expression: Expression): Value | undefined {
  const value = evaluate(context, expression);
  if (expression.kind !== "scalar" || typeof value !== "string") return value;
  if (hasReference(value)) return undefined;
  if (value.startsWith("---")) return applyFunction(context, "parseyaml", [value]);
  const json = listReferenceIn(value) === undefined
    ? parseInlineJson(context, value)
    : findCollection(context, value);
  return json === undefined ? undefined : new Data(json);
}

function evaluateSetting(context: Context, { kind, value }: Setting): Value | undefined {
  if (kind?.type === "data") return evaluateData(context, value);
  if (kind?.type === "clist" && value.kind === "list") return evaluateList(context, value, true);
  if (kind?.dropsFailedCalls && value.kind === "list") {
    return value.items.flatMap((item) => evaluateList(context, { ...value, items: [item] }) ?? []);
  }
  return kind ? evaluate(context, value) : evaluateArgument(context, value);
}

/** A bundle's name and arguments. Undefined when an argument's function has no result. */
export function evaluateBundleCall(
  context: Context,
  value: Expression,
  types: readonly string[],
  namespace = context.namespace,
): BundleCall | undefined {
  const reference = asReference(value);
  if (!reference) return undefined;
  const name = expand(context, reference.name.text);
  const args = reference.args.map((arg) => evaluateArgument(context, arg));
  if (!args.every((arg) => arg !== undefined)) return undefined;
  const bundle = context.policy.findBundle(name, namespace, types) ??
    context.policy.findBundle(name, context.namespace, types);
  return { name, bundle, args };
}

export class AttributeValues {
  /** The first attribute that has no value for lack of a variable or of a function's result. */
  missing: { attribute: string; text: string } | undefined;
  /** The first attribute that has a value, but with a `$(…)` left in it. */
  unresolved: { attribute: string; text: string } | undefined;
  /** Tells this expansion from others of the same promise. */
  fingerprint = "";

  /** Promises that are evaluated in each pass need no fingerprint, and cope with unresolved text themselves. */
  constructor(private readonly context: Context, private readonly inspects: boolean) {}

  /** Adds the setting's converted value to `target`. Throws `Failure` if it is not valid. */
  assign(target: Record<string, unknown>, setting: Setting): void {
    const { name, kind } = setting;
    let value: Value | undefined;
    try {
      if (kind?.type === "bundle") return this.assignBundle(target, setting);
      value = evaluateSetting(this.context, setting);
      if (value === undefined) return this.lack(setting);
      // Time ranges and data often hold the time or the whole state, which would make each pass a new promise.
      if (this.inspects && name !== "log_string" && kind?.type !== "irange" && kind?.type !== "data") {
        this.note(name, value);
      }
      if (typeof value === "string" && kind && isListType(kind.type) && !kind.acceptsScalar) {
        throw new OutOfRange(`expected a list, not the single value '${value}'`);
      }
      target[name] = kind ? (kind.readExpanded ?? kind.read)(value) : value;
    } catch (error) {
      if (!(error instanceof Failure) || error instanceof FatalError) throw error;
      if (value === undefined || !isUnresolved(value)) {
        error.message = `In attribute '${name}': ${error.message}`;
        throw error;
      }
      this.missing ??= { attribute: name, text: valueText(value) };
    }
  }

  assignAll(settings: readonly Setting[]): Record<string, unknown> {
    const values: Record<string, unknown> = {};
    for (const setting of settings) this.assign(values, setting);
    return values;
  }

  private assignBundle(target: Record<string, unknown>, setting: Setting): void {
    const call = evaluateBundleCall(
      this.context,
      setting.value,
      setting.kind?.bundleTypes ?? [],
      setting.namespace,
    );
    if (!call) return this.lack(setting);
    for (const value of [call.name, ...call.args]) this.note(setting.name, value);
    target[setting.name] = call;
  }

  private lack({ name, value }: Setting): void {
    if (!DISPENSABLE.has(name)) {
      this.missing ??= { attribute: name, text: expand(this.context, expressionText(value)) };
    }
  }

  private note(attribute: string, value: Value): void {
    const text = valueText(value);
    this.fingerprint += `\0${attribute}\0${text}`;
    const lacks = this.context.settings.strict
      ? unresolvedIn(this.context, text) !== undefined
      : isUnresolved(value);
    if (!this.unresolved && !DISPENSABLE.has(attribute) && lacks) {
      this.unresolved = { attribute, text };
    }
  }
}
