/** From expressions to values. */
import { Failure } from "../base/errors.ts";
import { enforceLimit, limitMessage, LIMITS } from "../base/limits.ts";
import { rememberedForLarge } from "../base/remembered.ts";
import { type Expression, expressionText, type List } from "../language/syntax_tree.ts";
import { listReferenceIn, parseTemplate, type Reference, type Template } from "../language/template.ts";
import { Data, isList, isUnresolved, itemsOf, type Value } from "../language/values.ts";
import { parseVariableName, type VariableName } from "../language/variable_name.ts";
import type { Evaluation } from "./evaluation.ts";
import { findValue } from "./lookup.ts";

export function nameOf(context: Evaluation, reference: Reference): VariableName {
  return reference.name ?? parseVariableName(fill(context, reference.inner));
}

function fill(context: Evaluation, template: Template, place?: string): string {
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
    if (typeof value !== "string" && !context.frame.promise?.awaits?.(name)) {
      context.gaps.missing(name.text, place);
    }
    if (text.length > LIMITS.expandedTextBytes) throw new Failure(limitMessage("expandedTextBytes"));
  }
  return text;
}

/** Fills in the references that stand for single values, and leaves the others as they are. */
export function expand(context: Evaluation, text: string): string {
  return text.includes("$") ? fill(context, parseTemplate(text)) : text;
}

/** Expands text from outside the promise, such as a line of a template, which `place` names. */
export function expandAt(context: Evaluation, text: string, place: string): string {
  if (!text.includes("$")) return text;
  const expanded = fill(context, parseTemplate(text), place);
  context.gaps.inspectInput(expanded, place);
  return expanded;
}

/** For text in which an unresolved reference may be meant literally, or is filled in later. */
export function expandLeniently(context: Evaluation, text: string): string {
  const { mark } = context.gaps;
  const expanded = expand(context, text);
  context.gaps.take(mark);
  return expanded;
}

/**
 * 3.21 expands a string or list once more when it stores it, so that text from a file or a command can name
 * variables.
 */
export function expandAgain(context: Evaluation, value: Value): Value {
  if (value instanceof Data || !isUnresolved(value)) return value;
  return isList(value)
    ? value.map((item) => expandLeniently(context, item))
    : expandLeniently(context, value);
}

const listReferencesAmong = rememberedForLarge((items: readonly string[]) =>
  items.filter((item) => item[0] === "@")
);

/** Fills in each `@(name)` that was left in a list because it named nothing then. */
export function spliceAgain(context: Evaluation, value: Value): Value {
  if (!isList(value) || !listReferencesAmong(value).some((item) => dereference(context, item) !== item)) {
    return value;
  }
  const items = value.map((item) => itemsOf(dereference(context, item)));
  enforceLimit("listItems", items.reduce((count, { length }) => count + length, 0));
  return items.flat();
}

/** The list or container that a text of the form `@(name)` stands for; any other text as it is. */
export function dereference(context: Evaluation, text: string): Value {
  const name = listReferenceIn(text);
  const value = name === undefined ? undefined : findValue(context, name);
  return value === undefined || typeof value === "string" ? text : value;
}

/** In a list, `@(name)` of a single value stands for that value. */
function evaluateItem(context: Evaluation, item: Expression): Value | undefined {
  if (item.kind !== "scalar") return evaluate(context, item);
  const text = expand(context, item.text), name = listReferenceIn(text);
  return (name === undefined ? undefined : findValue(context, name)) ?? text;
}

/** With `keepFailedCalls`, a call without a result stays in the list as text; otherwise the list has no value. */
export function evaluateList(
  context: Evaluation,
  list: List,
  keepFailedCalls = false,
): readonly string[] | undefined {
  let items: string[] = [];
  for (let i = 0; i < list.items.length; i++) {
    const item = list.items[i];
    const value = evaluateItem(context, item) ??
      (keepFailedCalls ? `$(${expressionText(item)})` : undefined);
    if (value === undefined) return undefined;
    if (typeof value === "string" && items.length < LIMITS.listItems) {
      items.push(value);
      continue;
    }
    const added = itemsOf(value);
    enforceLimit("listItems", items.length + added.length);
    if (list.items.length === 1) return added;
    // One copy of both is far quicker than pushing, unless it would mostly copy what is there already.
    if (added.length > 1 && added.length >= items.length) items = items.concat(added);
    else for (const inner of added) items.push(inner);
  }
  return items;
}

/** Undefined when a function has no result, or cannot be called yet. */
export function evaluate(context: Evaluation, expression: Expression): Value | undefined {
  if (expression.kind === "scalar") return expand(context, expression.text);
  return expression.kind === "call" ? context.callFunction(expression) : evaluateList(context, expression);
}

/** As `evaluate`, but `@(name)` stands for its list or container. */
export function evaluateArgument(context: Evaluation, expression: Expression): Value | undefined {
  return expression.kind === "scalar"
    ? dereference(context, expand(context, expression.text))
    : evaluate(context, expression);
}
