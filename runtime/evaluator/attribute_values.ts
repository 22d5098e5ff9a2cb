/** Evaluates the attributes of one iteration of a promise, or of a control body. */
import { Failure } from "../base/errors.ts";
import { isListType } from "../language/check/values.ts";
import { OutOfRange } from "../language/kinds.ts";
import type { BundleCall } from "../language/schema.ts";
import { asReference, type Expression, expressionText } from "../language/syntax_tree.ts";
import { hasReference, listReferenceIn } from "../language/template.ts";
import { Data, isUnresolved, itemsOf, type Value, valueText } from "../language/values.ts";
import type { Setting } from "./bodies.ts";
import type { Evaluation } from "./evaluation.ts";
import { evaluate, evaluateArgument, evaluateList, expand } from "./expansion.ts";
import { FatalError } from "./failures.ts";
import type { Gap } from "./gaps.ts";
import { Identity } from "./identity.ts";
import { findCollection, findVariable, parseInlineJson } from "./lookup.ts";

/** A promise can do without these when their function has no result. */
const DISPENSABLE = new Set(["comment", "handle", "meta", "log_string"]);

function evaluateData(context: Evaluation, expression: Expression): Value | undefined {
  const value = evaluate(context, expression);
  if (expression.kind !== "scalar" || typeof value !== "string") return value;
  if (hasReference(value)) return undefined;
  if (value.startsWith("---")) return context.readAs("parseyaml", [value]);
  const name = listReferenceIn(value);
  if (name === undefined) return new Data(parseInlineJson(context, value));
  const json = findCollection(context, value);
  const isString = typeof json === "string" && findVariable(context, name)?.type !== "data";
  return json === undefined || isString ? undefined : new Data(json);
}

function evaluateSetting(context: Evaluation, { kind, value }: Setting): Value | undefined {
  if (kind?.type === "data") return evaluateData(context, value);
  if (kind?.type === "clist" && value.kind === "list") return evaluateList(context, value, true);
  if (kind?.dropsFailedCalls && value.kind === "list") {
    return value.items.flatMap((item) => evaluateList(context, { ...value, items: [item] }) ?? []);
  }
  return kind ? evaluate(context, value) : evaluateArgument(context, value);
}

/** As `evaluateArgument`, but `@(container[key])` may be a single value too. */
function evaluateBundleArgument(context: Evaluation, expression: Expression): Value | undefined {
  const value = evaluateArgument(context, expression);
  const name = typeof value === "string" ? listReferenceIn(value) : undefined;
  const element = name === undefined ? undefined : findVariable(context, name)?.value;
  return element instanceof Data ? element : value;
}

function namesMissingList(value: Value): boolean {
  return !(value instanceof Data) && itemsOf(value).some((item) => listReferenceIn(item) !== undefined);
}

function isPlainText(value: Expression): boolean {
  return value.kind === "scalar" && !value.text.includes("$") && !value.text.includes("@");
}

/** A bare word in data may name a variable. */
function isConstant({ kind, value }: Setting): boolean {
  return kind?.type !== "data" &&
    (value.kind === "list" ? value.items.every(isPlainText) : isPlainText(value));
}

/** A bundle's name and arguments. Undefined when an argument's function has no result. */
export function evaluateBundleCall(
  context: Evaluation,
  value: Expression,
  types: readonly string[],
  namespace = context.namespace,
): BundleCall | undefined {
  const reference = asReference(value);
  if (!reference) return undefined;
  const name = expand(context, reference.name.text);
  const args = reference.args.map((arg) => evaluateBundleArgument(context, arg));
  if (!args.every((arg) => arg !== undefined)) return undefined;
  const bundle = context.policy.findBundle(name, namespace, types) ??
    context.policy.findBundle(name, context.namespace, types);
  return { name, bundle, args };
}

/** What a promise lacks, and where. */
export interface Lack {
  readonly attribute: string;
  readonly text: string;
  readonly gap?: Gap;
  /** If the value never comes, the promise fails. */
  readonly isVital?: boolean;
}

export function lackFor(attribute: string, gap: Gap | undefined): Lack | undefined {
  return gap && { attribute, text: `$(${gap.name})`, gap };
}

export class AttributeValues {
  /** The first attribute in which a variable was missed. */
  gap: Lack | undefined;
  /** The first attribute that has no value for lack of a variable or of a function's result. */
  missing: Lack | undefined;
  /** The first attribute that has a value, but with a `$(…)` left in it. */
  unresolved: Lack | undefined;
  readonly identity = new Identity();

  /** Promises that are evaluated in each pass need no identity, and cope with unresolved text themselves. */
  constructor(private readonly context: Evaluation, private readonly inspects: boolean) {}

  /** Adds the setting's converted value to `target`. Throws `Failure` if it is not valid. */
  assign(target: Record<string, unknown>, setting: Setting): void {
    const { name, kind, constant } = setting;
    if (constant) {
      if (this.tellsApart(setting)) this.identity.add(name, constant.value);
      target[name] = constant.converted;
      return;
    }
    const { context, context: { gaps, gaps: { mark } } } = this;
    let value: Value | undefined;
    try {
      if (kind?.type === "bundle") return this.assignBundle(target, setting);
      value = evaluateSetting(context, setting);
      if (value === undefined) return this.lack(setting);
      // Without a kind to refuse it, a module would get the reference as text.
      if (!kind && namesMissingList(value)) this.lack(setting);
      gaps.inspectResult(value, !this.inspects);
      if (this.tellsApart(setting)) this.note(name, value);
      if (typeof value === "string" && kind && isListType(kind.type) && !kind.acceptsScalar) {
        throw new OutOfRange(`expected a list, not the single value '${value}'`);
      }
      target[name] = kind ? (kind.readExpanded ?? kind.read)(value) : value;
      if (constant === undefined) {
        setting.constant = isConstant(setting) && { value, converted: target[name] };
      }
    } catch (error) {
      if (!(error instanceof Failure) || error instanceof FatalError) throw error;
      if (value === undefined || !isUnresolved(value)) {
        error.message = `In attribute '${name}': ${error.message}`;
        throw error;
      }
      this.missing ??= { attribute: name, text: valueText(value) };
    } finally {
      const gap = gaps.take(mark);
      if (gap && !DISPENSABLE.has(name)) this.gap ??= lackFor(name, gap);
    }
  }

  assignAll(settings: readonly Setting[]): Record<string, unknown> {
    const values: Record<string, unknown> = {};
    for (let i = 0; i < settings.length; i++) this.assign(values, settings[i]);
    return values;
  }

  /** Time ranges and data often hold the time or the whole state, which would make each pass a new promise. */
  private tellsApart({ name, kind }: Setting): boolean {
    return this.inspects && name !== "log_string" && kind?.type !== "irange" && kind?.type !== "data";
  }

  private assignBundle(target: Record<string, unknown>, setting: Setting): void {
    const call = evaluateBundleCall(
      this.context,
      setting.value,
      setting.kind?.bundleTypes ?? [],
      setting.namespace,
    );
    if (!call) return this.lack(setting);
    for (let i = -1; i < call.args.length; i++) {
      const value = i < 0 ? call.name : call.args[i];
      this.context.gaps.inspectResult(value);
      this.note(setting.name, value);
    }
    target[setting.name] = call;
  }

  private lack({ name, value }: Setting): void {
    if (!DISPENSABLE.has(name)) {
      this.missing ??= { attribute: name, text: expand(this.context, expressionText(value)) };
    }
  }

  private note(attribute: string, value: Value): void {
    this.identity.add(attribute, value);
    if (!this.unresolved && !DISPENSABLE.has(attribute) && isUnresolved(value)) {
      this.unresolved = { attribute, text: valueText(value) };
    }
  }
}
