/** The variables and classes of a run as a container. */
import type { Json, JsonObject } from "../base/json.ts";
import type { Evaluation } from "./evaluation.ts";
import type { Scope } from "./variables.ts";
import { DEFAULT_NAMESPACE } from "../language/syntax_tree.ts";
import { jsonOf } from "../language/values.ts";

export function scopeName({ namespace, name }: Scope): string {
  return namespace === DEFAULT_NAMESPACE ? name : `${namespace}:${name}`;
}

/** Each element of a classic array is a member of its own, under a key such as `name[index]`. */
export function scopeAsJson(scope: Scope): JsonObject {
  return new Map([...scope.variables].map(([key, { value }]) => [key, jsonOf(value)]));
}

/** `classes` and `vars`, the latter by bundle: what templates see when they are given no data. */
export function datastate(context: Evaluation): JsonObject {
  const vars: JsonObject = new Map();
  for (const scope of context.variables.scopes()) {
    if (scope.variables.size > 0 && scope.name !== "match") vars.set(scopeName(scope), scopeAsJson(scope));
  }
  const classes = new Map(context.classes.visible().map(({ key }) => [key, true]));
  return new Map<string, Json>([["classes", classes], ["vars", vars]]);
}
