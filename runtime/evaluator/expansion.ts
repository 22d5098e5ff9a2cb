/** From expressions to values. */
import { Failure } from "../base/errors.ts";
import { enforceLimit, limitMessage, LIMITS } from "../base/limits.ts";
import { type Expression, expressionText, type List } from "../language/syntax_tree.ts";
import { listReferenceIn, parseTemplate, type Reference, type Template } from "../language/template.ts";
import { Data, isList, isUnresolved, itemsOf, type Value } from "../language/values.ts";
import { parseVariableName, type VariableName } from "../language/variable_name.ts";
import type { Context } from "./open_run.ts";
import { callFunction } from "./function_calls.ts";
import { findValue } from "./lookup.ts";

export function nameOf(context: Context, reference: Reference): VariableName {
  return reference.name ?? parseVariableName(fill(context, reference.inner));
}

function noteMiss({ frame: { promise }, language }: Context, name: VariableName): void {
  const type = promise && language.promiseTypes.get(promise.node.section.type.text);
  if (promise && !type?.placeholders?.includes(name.key)) (promise.misses ??= new Set()).add(name.text);
}

function fill(context: Context, template: Template): string {
  let text = "";
  for (let i = 0; i < template.length; i++) {
    const part = template[i];
    if (typeof part === "string") {
      text += part;
      continue;
    }
    const name = nameOf(context, part);
    const value = context.frame.promise?.bindings?.get(name.text) ?? findValue(context, name);
    text += typeof value === "string" ? value : part.opener + name.text + part.closer;
    if (typeof value !== "string" && context.settings.strict) noteMiss(context, name);
    if (text.length > LIMITS.expandedTextBytes) throw new Failure(limitMessage("expandedTextBytes"));
  }
  return text;
}

/** Fills in the references that stand for single values, and leaves the others as they are. */
export function expand(context: Context, text: string): string {
  return text.includes("$") ? fill(context, parseTemplate(text)) : text;
}

/**
 * 3.21 expands a string or list once more when it stores it, so that text from a file or a command can name
 * variables. What stays unresolved may be meant literally, so `--strict` does not hear of it.
 */
export function expandAgain(context: Context, value: Value): Value {
  if (value instanceof Data || !isUnresolved(value)) return value;
  const { promise } = context.frame;
  const misses = promise?.misses && new Set(promise.misses);
  const expanded = isList(value) ? value.map((item) => expand(context, item)) : expand(context, value);
  if (promise) promise.misses = misses;
  return expanded;
}

/** The list or container that a text of the form `@(name)` stands for; any other text as it is. */
export function dereference(context: Context, text: string): Value {
  const name = listReferenceIn(text);
  const value = name === undefined ? undefined : findValue(context, name);
  return value === undefined || typeof value === "string" ? text : value;
}

/** With `keepFailedCalls`, a call without a result stays in the list as text; otherwise the list has no value. */
export function evaluateList(context: Context, list: List, keepFailedCalls = false): string[] | undefined {
  let items: string[] = [];
  for (let i = 0; i < list.items.length; i++) {
    const item = list.items[i];
    const value = evaluateArgument(context, item) ??
      (keepFailedCalls ? `$(${expressionText(item)})` : undefined);
    if (value === undefined) return undefined;
    if (typeof value === "string" && items.length < LIMITS.listItems) {
      items.push(value);
      continue;
    }
    const added = itemsOf(value);
    enforceLimit("listItems", items.length + added.length);
    // One copy of both is far quicker than pushing, unless it would mostly copy what is there already.
    if (added.length > 1 && added.length >= items.length) items = items.concat(added);
    else for (const inner of added) items.push(inner);
  }
  return items;
}

/** Undefined when a function has no result, or cannot be called yet. */
export function evaluate(context: Context, expression: Expression): Value | undefined {
  if (expression.kind === "scalar") return expand(context, expression.text);
  return expression.kind === "call" ? callFunction(context, expression) : evaluateList(context, expression);
}

/** As `evaluate`, but `@(name)` stands for its list or container. */
export function evaluateArgument(context: Context, expression: Expression): Value | undefined {
  return expression.kind === "scalar"
    ? dereference(context, expand(context, expression.text))
    : evaluate(context, expression);
}
