/** Functions that take containers and classic arrays apart, and put them together. */
import { Failure } from "../base/errors.ts";
import { childrenOf, isContainer, type Json, type JsonContainer, primitivesOf } from "../base/json.ts";
import { prettyJson } from "../base/json_writer.ts";
import { expand } from "../evaluator/expansion.ts";
import { defineFunction, type FunctionContext } from "../evaluator/function_definition.ts";
import { findCollection, findVariable, scopeOf } from "../evaluator/lookup.ts";
import { Data, isList, jsonOf, type Value } from "../language/values.ts";
import { parseVariableName } from "../language/variable_name.ts";
import { collectionOrName, container, membersOf } from "./parameters.ts";

export function resolveCollection(context: FunctionContext, value: Value): Json | undefined {
  return typeof value === "string" ? findCollection(context, value) : jsonOf(value);
}

/** Where a list has no keys, a string or list does not hide the classic array of the same name. */
function keyedBy(context: FunctionContext, value: Value): Json | undefined {
  const variable = typeof value === "string" ? findVariable(context, value) : { value };
  if (variable && isList(variable.value) && context.release.listsHaveIndices) return jsonOf(variable.value);
  if (typeof value !== "string") return isList(value) ? undefined : value.json;
  if (!variable || variable.value instanceof Data) return findCollection(context, value);
  const name = parseVariableName(value);
  return scopeOf(context, name)?.arrayAsJson(name);
}

function leavesOf(json: Json): string[] {
  return isContainer(json) ? childrenOf(json).flatMap(leavesOf) : primitivesOf(json);
}

function merge(first: JsonContainer, second: JsonContainer): JsonContainer {
  if (Array.isArray(first) && Array.isArray(second)) return [...first, ...second];
  // As in 3.21, an array is merged into an object whichever comes first.
  if (Array.isArray(first)) return merge(second, first);
  const merged = new Map(membersOf(first));
  for (const [key, value] of membersOf(second)) {
    merged.delete(key);
    merged.set(key, value);
  }
  return merged;
}

function expandJson(context: FunctionContext, json: Json): Json {
  if (typeof json === "string") return expand(context, json);
  if (Array.isArray(json)) return json.map((item) => expandJson(context, item));
  if (!(json instanceof Map)) return json;
  return new Map([...json].map(([key, value]) => [expand(context, key), expandJson(context, value)]));
}

export const CONTAINER_FUNCTIONS = {
  getindices: defineFunction({
    doc:
      "The keys of an array or object, or the positions in a JSON array. Empty for anything else, but under 3.27 a list has positions too.",
    category: "data",
    params: [collectionOrName()],
    returns: "slist",
    effects: "none",
    examples: [[`getindices('{"b": 1, "a": 2}')`, ["b", "a"]], ['getindices("nothing")', []]],
    run([value], context) {
      return membersOf(keyedBy(context, value) ?? null).map(([key]) => key);
    },
  }),
  getvalues: defineFunction({
    doc: "The single values in a list, array or container, at any depth.",
    category: "data",
    params: [collectionOrName()],
    returns: "slist",
    effects: "none",
    examples: [[`getvalues('{"a": 1, "b": [2, 3]}')`, ["1", "2", "3"]], ['getvalues("nothing")', []]],
    run: ([value], context) => leavesOf(resolveCollection(context, value) ?? null),
  }),
  mergedata: defineFunction({
    doc:
      "One container from several. Arrays are joined; among objects the last value of a top-level key wins.",
    category: "data",
    params: [],
    rest: container(),
    returns: "data",
    effects: "none",
    examples: [
      [`mergedata('{"a": 1, "b": 1}', '{"b": 2}')`, '{"a":1,"b":2}'],
      ["mergedata('[1]', '[2]')", "[1,2]"],
      [`mergedata('["x"]', '{"a": 1}')`, '{"0":"x","a":1}'],
    ],
    run(_, __, containers) {
      if (containers.length === 0) throw new Failure("there must be at least one container to merge");
      return new Data(containers.reduce(merge));
    },
  }),
  data_expand: defineFunction({
    doc: "A container with the variables in its keys and strings filled in.",
    category: "data",
    params: [container()],
    returns: "data",
    effects: "none",
    examples: [[`data_expand('["$(const.dollar)(const.dirsep)"]')`, '["/"]']],
    run: ([json], context) => new Data(expandJson(context, json)),
  }),
  storejson: defineFunction({
    doc: "A container as indented JSON with sorted keys.",
    category: "data",
    params: [container()],
    returns: "string",
    effects: "none",
    examples: [[`storejson('{"b": [], "a": 1}')`, '{\n  "a": 1,\n  "b": []\n}']],
    run: ([json]) => prettyJson(json),
  }),
};
