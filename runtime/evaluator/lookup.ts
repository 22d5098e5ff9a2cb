/** From a variable's name, as policy writes it, to its value. */
import { isContainer, type Json, primitiveText, selectJson } from "../base/json.ts";
import { parseJson } from "../base/json_parser.ts";
import { DEFAULT_NAMESPACE } from "../language/syntax_tree.ts";
import { listReferenceIn } from "../language/template.ts";
import { Data, jsonOf, type Value } from "../language/values.ts";
import { parseVariableName, type VariableName } from "../language/variable_name.ts";
import { dataReading } from "./data_reading.ts";
import type { Evaluation } from "./evaluation.ts";
import { lateValue, thisVariable } from "./this_scope.ts";
import { type Scope, type Variable, variableOf } from "./variables.ts";

/** These are the same from every namespace. */
const BUILT_IN_SCOPES = new Set(["sys", "const", "mon", "match", "edit"]);

function named(name: VariableName | string): VariableName {
  return typeof name === "string" ? parseVariableName(name) : name;
}

function namespaceOf(context: Evaluation, { namespace, scope }: VariableName): string {
  if (scope !== undefined && BUILT_IN_SCOPES.has(scope)) return DEFAULT_NAMESPACE;
  return namespace ?? (scope === "def" ? DEFAULT_NAMESPACE : context.namespace);
}

function ownScopeOf(context: Evaluation, name: VariableName): Scope | undefined {
  if (name.scope === undefined || name.scope === "this") return context.frame.scope;
  return context.variables.find(namespaceOf(context, name), name.scope);
}

/** The scope that a name is read from. A bundle that the current namespace lacks is looked for in the default one. */
export function scopeOf(context: Evaluation, name: VariableName): Scope | undefined {
  return ownScopeOf(context, name) ??
    (name.namespace === undefined ? context.variables.find(DEFAULT_NAMESPACE, name.scope!) : undefined);
}

function inScope(scope: Scope | undefined, name: VariableName): Variable | undefined {
  const variable = scope?.get(name.key);
  if (variable || name.indices.length === 0) return variable;
  const container = scope?.get(name.base);
  if (!(container?.value instanceof Data)) return undefined;
  const json = selectJson(container.value.json, name.indices);
  if (json === undefined) return undefined;
  return { type: "data", value: new Data(json), tags: container.tags };
}

function bareSysVariable(context: Evaluation, name: VariableName): Variable | undefined {
  if (name.scope !== undefined || !context.release.bareSysNames) return undefined;
  if (name.key === "allclasses") return variableOf(context.classes.visible().map(({ key }) => key).join(":"));
  return inScope(context.variables.find(DEFAULT_NAMESPACE, "sys"), name);
}

/** An element of a container comes as a "data" variable, even if it is a primitive. */
export function findVariable(context: Evaluation, written: VariableName | string): Variable | undefined {
  const name = named(written);
  const { promise } = context.frame;
  // As in 3.21, `this` comes before the bundle's own variables, and leads on to them.
  if (name.scope === undefined || name.scope === "this") {
    const value = thisVariable(context, name.key);
    if (value !== undefined) return variableOf(value);
  } else if (name.scope === "body" && promise) {
    const value = lateValue(context, promise, promise.bodyArguments[Number(name.key)]);
    if (value !== undefined) return variableOf(value);
  }
  // The manual's NUL, for `binarypaddingchar`. It is in no scope, so that listings stay as 3.21's.
  if (name.scope === "const" && name.key === "0") return variableOf("\0");
  return inScope(scopeOf(context, name), name) ?? bareSysVariable(context, name);
}

/** A primitive in a container comes as a string; a null has no value. */
export function findValue(context: Evaluation, name: VariableName | string): Value | undefined {
  const value = findVariable(context, name)?.value;
  if (!(value instanceof Data) || isContainer(value.json)) return value;
  return value.json === null ? undefined : primitiveText(value.json);
}

/** Any variable or classic array, as JSON. An array comes before a string of the same name. */
export function findJson(context: Evaluation, written: VariableName | string): Json | undefined {
  const name = named(written);
  const value = findVariable(context, name)?.value;
  if (value !== undefined && typeof value !== "string") return jsonOf(value);
  return scopeOf(context, name)?.arrayAsJson(name) ?? value;
}

/** Reads JSON in which bare words stand for variables. */
export function parseInlineJson(context: Evaluation, text: string, isUnstored = false): Json {
  const reading = dataReading(context, "inline JSON");
  return parseJson(text, { reading, lookup: (word) => findJson(context, word), isUnstored });
}

/** What a name, `@(name)` or inline JSON stands for. Throws `Failure` on bad JSON. */
export function findCollection(context: Evaluation, text: string, isUnstored = false): Json | undefined {
  if (/^\s*[[{"]/.test(text)) return parseInlineJson(context, text, isUnstored);
  return findJson(context, listReferenceIn(text) ?? text);
}

/** Sets a variable; a name without a scope is the current bundle's. */
export function defineVariable(
  context: Evaluation,
  written: VariableName | string,
  variable: Variable,
): void {
  const name = named(written);
  const scope = ownScopeOf(context, name) ?? context.variables.scope(namespaceOf(context, name), name.scope!);
  scope.set(name.key, variable, name);
}

/** Sets `$(match.N)` from a regex's groups, the whole match first. */
export function setMatchVariables(context: Evaluation, groups: readonly (string | undefined)[]): void {
  const scope = context.variables.scope(DEFAULT_NAMESPACE, "match");
  if (groups.length + scope.variables.size === 0) return context.revision.distrust();
  scope.replaceInPassing(
    groups.map((group, i) => [String(i), variableOf(group ?? "", ["source=regex"])]),
  );
}
