/** Data containers. Objects keep their order, numbers their spelling, and strings are byte strings. */
import { fixedDecimals } from "./decimals.ts";

/** CFEngine shows a real with two decimals, and stores it with four unless it is only a function's argument. */
export type Rounding = "never" | "when-shown" | "when-shown-or-stored";

export class JsonNumber {
  constructor(readonly text: string, readonly rounding: Rounding = "never") {}

  get isReal(): boolean {
    return /[.eE]/.test(this.text);
  }

  get value(): number {
    return Number(this.text);
  }
}

export type JsonPrimitive = null | boolean | string | JsonNumber;
export type JsonObject = Map<string, Json>;
export type JsonContainer = Json[] | JsonObject;
export type Json = JsonPrimitive | Json[] | Map<string, Json>;

export function isContainer(json: Json | undefined): json is JsonContainer {
  return Array.isArray(json) || json instanceof Map;
}

/** A primitive as policy sees it. */
export function primitiveText(json: JsonPrimitive): string {
  if (!(json instanceof JsonNumber)) return String(json);
  return json.rounding !== "never" && json.isReal ? fixedDecimals(json.value, 2) : json.text;
}

export function childrenOf(container: JsonContainer): Json[] {
  return Array.isArray(container) ? container : [...container.values()];
}

/** Counts the values at every depth, but stops soon after `most`: shared parts can make a small container vast. */
export function countItems(json: Json, most: number): number {
  let count = 1;
  if (!isContainer(json)) return count;
  for (const child of json.values()) if ((count += countItems(child, most - count)) > most) break;
  return count;
}

/** What iterating over a container yields: its primitives, without nulls. */
export function primitivesOf(json: Json, textOf = primitiveText): string[] {
  const children = isContainer(json) ? childrenOf(json) : [json];
  return children.flatMap((child) => child === null || isContainer(child) ? [] : [textOf(child)]);
}

export function selectJson(json: Json, path: readonly string[]): Json | undefined {
  let found: Json | undefined = json;
  for (const step of path) {
    if (found instanceof Map) found = found.get(step);
    else if (Array.isArray(found) && /^\d+$/.test(step)) found = found[Number(step)];
    else return undefined;
  }
  return found;
}

export function sameJson(a: Json | undefined, b: Json | undefined): boolean {
  if (a === b) return true;
  if (a instanceof JsonNumber) return b instanceof JsonNumber && a.text === b.text;
  if (Array.isArray(a)) {
    return Array.isArray(b) && a.length === b.length && a.every((item, i) => sameJson(item, b[i]));
  }
  if (!(a instanceof Map && b instanceof Map) || a.size !== b.size) return false;
  for (const [key, value] of a) if (!sameJson(value, b.get(key))) return false;
  return true;
}

/** Converts ordinary JavaScript data whose strings are already byte strings. Undefined members are dropped. */
export function toJson(plain: unknown): Json {
  if (plain === null || plain === undefined) return null;
  if (typeof plain === "string" || typeof plain === "boolean" || plain instanceof JsonNumber) return plain;
  if (typeof plain === "number" || typeof plain === "bigint") return new JsonNumber(String(plain));
  if (Array.isArray(plain)) return plain.map(toJson);
  const members: [unknown, unknown][] = plain instanceof Map ? [...plain] : Object.entries(plain);
  return new Map(members.filter(([, value]) => value !== undefined).map(([k, v]) => [String(k), toJson(v)]));
}
