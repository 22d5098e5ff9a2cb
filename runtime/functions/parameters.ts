/** Kinds of parameters that several families of functions share. */
import { childrenOf, isContainer, type Json, type JsonContainer, primitivesOf } from "../base/json.ts";
import { storedText } from "../base/json_writer.ts";
import { collection } from "../evaluator/function_definition.ts";
import { converted, integer, RANGES, text } from "../language/kinds.ts";
import type { Value } from "../language/values.ts";
import type { Parameter } from "../language/vocabulary.ts";

export function anyText(doc: string): Parameter<string> {
  return text(doc, { range: RANGES.anything });
}

export function identifier(doc: string): Parameter<string> {
  return text(doc, { range: RANGES.identifier });
}

/** An integer whose range binds only what is written out, and not what a variable or a call gives. */
export function unbounded(kind: Parameter<number>): Parameter<number> {
  return { ...kind, readExpanded: integer(kind.doc, { range: RANGES.integer }).read };
}

export const ANCHORED_REGEX = anyText("A regex that must match in full.");

/** A list, array or container. A call that is given a single value instead has no result. */
export function container(doc = "A list, array or container."): Parameter<JsonContainer> {
  const { read, ...kind } = collection(doc);
  return { ...kind, needsContainer: true, read: (value) => read(value) as JsonContainer };
}

/** The single values in a list, array or container; nested containers and nulls are left out. */
export function items(doc?: string): Parameter<string[]> {
  return converted(container(doc), (json) => primitivesOf(json, storedText));
}

/** As `items`, for the functions to which 3.21 gives a container's reals with two decimals and not four. */
export function shownItems(doc?: string): Parameter<string[]> {
  return converted(container(doc), (json) => primitivesOf(json));
}

/** A collection that the function looks up itself, because it has an answer for a name that means nothing. */
export function collectionOrName(doc = "A list, array or container."): Parameter<Value> {
  return { ...collection(doc), keepsName: true, read: (value) => value };
}

/** The keys of an object, or the positions of an array, each with its value. */
export function membersOf(json: Json): [key: string, value: Json][] {
  if (json instanceof Map) return [...json];
  return isContainer(json) ? childrenOf(json).map((child, i) => [String(i), child]) : [];
}
