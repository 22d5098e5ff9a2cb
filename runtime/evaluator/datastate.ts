/** The variables and classes of a run as a container. */
import type { Json, JsonObject } from "../base/json.ts";
import { LazyObject } from "../base/mustache.ts";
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

function isShown({ variables, name }: Scope): boolean {
  return variables.size > 0 && name !== "match";
}

function allVariables({ variables }: Evaluation): JsonObject {
  return new Map(variables.scopes().filter(isShown).map((scope) => [scopeName(scope), scopeAsJson(scope)]));
}

function allClasses({ classes }: Evaluation): JsonObject {
  return new Map(classes.visible().map(({ key }) => [key, true]));
}

/** `classes` and `vars`, the latter by bundle. */
export function datastate(context: Evaluation): JsonObject {
  return new Map<string, Json>([["classes", allClasses(context)], ["vars", allVariables(context)]]);
}

function lazyScope({ variables }: Evaluation, written: string): LazyObject | undefined {
  const colon = written.indexOf(":");
  const scope = variables.find(
    colon < 0 ? DEFAULT_NAMESPACE : written.slice(0, colon),
    written.slice(colon + 1),
  );
  if (!scope || !isShown(scope) || scopeName(scope) !== written) return undefined;
  return new LazyObject((key) => {
    const variable = scope.variables.get(key);
    return variable && jsonOf(variable.value);
  }, () => scopeAsJson(scope));
}

/** What templates see when they are given no data: `datastate`, of which only what they use is made. */
export function lazyDatastate(context: Evaluation): LazyObject {
  context.revision.distrust();
  const members = new Map([
    [
      "classes",
      new LazyObject((key) => context.classes.isVisible(key) || undefined, () => allClasses(context)),
    ],
    ["vars", new LazyObject((name) => lazyScope(context, name), () => allVariables(context))],
  ]);
  return new LazyObject((name) => members.get(name), () => datastate(context));
}
