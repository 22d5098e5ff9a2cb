import { type Json, primitivesOf, sameJson } from "../base/json.ts";
import { compactJson } from "../base/json_writer.ts";
import { rememberedForLarge } from "../base/remembered.ts";
import { hasReference } from "./template.ts";

/** A data container. The wrapper tells a JSON array from a list. */
export class Data {
  constructor(readonly json: Json) {}
}

/** What an expression evaluates to. Values are shared, so never change one in place. */
export type Value = string | readonly string[] | Data;

export function isList(value: Value | undefined): value is readonly string[] {
  return Array.isArray(value);
}

/** What iterating over a value yields. */
export function itemsOf(value: Value): readonly string[] {
  return typeof value === "string" ? [value] : value instanceof Data ? primitivesOf(value.json) : value;
}

export function jsonOf(value: Value): Json {
  return typeof value === "string" ? value : value instanceof Data ? value.json : value as string[];
}

export function sameValue(a: Value, b: Value): boolean {
  if (a === b) return true;
  if (a instanceof Data) return b instanceof Data && sameJson(a.json, b.json);
  return isList(a) && isList(b) && a.length === b.length && a.every((item, i) => item === b[i]);
}

const hasUnresolvedItem = rememberedForLarge((list: readonly string[]) => list.some(hasReference));

/** Whether a `$(…)` is left in a string or in an item of a list. */
export function isUnresolved(value: Value): boolean {
  return typeof value === "string" ? hasReference(value) : isList(value) && hasUnresolvedItem(value);
}

/** A value as CFEngine prints it in messages and in `--show-vars`. */
export function valueText(value: Value): string {
  if (typeof value === "string") return value;
  if (value instanceof Data) return compactJson(value.json);
  return value.length === 0 ? "" : ` {${value.map((item) => `"${item.replaceAll('"', '\\"')}"`).join(",")}}`;
}
