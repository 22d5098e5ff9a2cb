/** Functions that ask about variables. */
import { certainPrefix } from "../../wasm-core/regex.ts";
import { Failure } from "../base/errors.ts";
import { type Json, JsonNumber } from "../base/json.ts";
import { defineFunction, type FunctionContext, optional } from "../evaluator/function_definition.ts";
import { findVariable } from "../evaluator/lookup.ts";
import { inTableOrder, variableKey } from "../evaluator/table_order.ts";
import type { Variable } from "../evaluator/variables.ts";
import { flag } from "../language/kinds.ts";
import { Data, jsonOf } from "../language/values.ts";
import { parseVariableName } from "../language/variable_name.ts";
import { datastate } from "../evaluator/datastate.ts";
import { anyText, identifier } from "./parameters.ts";
import { NAME_AND_TAGS, tagFilter, tagValues } from "./tag_filter.ts";

const QUERY = { category: "data", params: [], rest: NAME_AND_TAGS, effects: "none" } as const;

function variablesMatching(context: FunctionContext, patterns: readonly string[]): [string, Variable][] {
  const selects = tagFilter(patterns);
  const found = context.variables.all(certainPrefix(patterns[0]), (name, { tags }) => selects(name, tags));
  return inTableOrder(found, context.variables.size, ([name]) => {
    const { namespace = "", scope = "", base, indices } = parseVariableName(name);
    return variableKey(namespace, scope, base, indices);
  });
}

function jsonType(json: Json): string {
  if (json instanceof JsonNumber) return json.isReal ? "real" : "int";
  if (json instanceof Map) return "object";
  return json === null ? "null" : Array.isArray(json) ? "array" : typeof json;
}

function typeOf(variable: Variable | undefined, detailed: boolean): string {
  const type = variable?.type ?? "none";
  if (!detailed) return type;
  return variable?.value instanceof Data ? `data ${jsonType(variable.value.json)}` : `policy ${type}`;
}

export const VARIABLE_QUERY_FUNCTIONS = {
  isvariable: defineFunction({
    doc: "True when a variable, or an element of an array or container, has this name.",
    category: "utils",
    params: [anyText("The name.")],
    returns: "context",
    effects: "none",
    examples: [['isvariable("sys.workdir")', true], ['isvariable("nothing")', false]],
    run: ([name], context) => findVariable(context, name) !== undefined,
  }),
  type: defineFunction({
    doc: "The type of a variable, such as `slist` or `data`, or `none`.",
    category: "data",
    params: [
      anyText("The name."),
      optional(flag("Whether to add detail, as in `policy slist` or `data object`.")),
    ],
    returns: "string",
    effects: "none",
    examples: [['type("sys.workdir", "true")', "policy string"], ['type("nothing")', "none"]],
    run: ([name, detailed = false], context) => typeOf(findVariable(context, name), detailed),
  }),
  is_type: defineFunction({
    since: "3.27",
    doc: "A class expression that holds when `type` gives this for the variable, with or without detail.",
    category: "data",
    params: [
      anyText("The name."),
      optional(anyText("The type, such as `slist` or `data object`. It must be given.")),
    ],
    returns: "string",
    effects: "none",
    examples: [['is_type("sys.workdir", "policy string")', "any"], [
      'is_type("sys.workdir", "data")',
      "!any",
    ]],
    run([name, type], context) {
      if (type === undefined) throw new Failure("it needs a type as its second argument");
      return typeOf(findVariable(context, name), type.includes(" ")) === type ? "any" : "!any";
    },
  }),
  variablesmatching: defineFunction({
    ...QUERY,
    doc: "The full names, `namespace:bundle.name`, of the variables whose name and tags match.",
    returns: "slist",
    examples: [['variablesmatching(".*const.dol+ar")', ["default:const.dollar"]]],
    run: (_, context, patterns) => variablesMatching(context, patterns).map(([name]) => name).reverse(),
  }),
  variablesmatching_as_data: defineFunction({
    ...QUERY,
    doc: "The variables whose name and tags match, each under its full name.",
    returns: "data",
    examples: [['variablesmatching_as_data(".*const.dirsep")', '{"default:const.dirsep":"/"}']],
    run: (_, context, patterns) =>
      new Data(
        new Map(variablesMatching(context, patterns).map(([name, { value }]) => [name, jsonOf(value)])),
      ),
  }),
  getvariablemetatags: defineFunction({
    doc: "The tags of a variable; no result if it is not defined.",
    category: "utils",
    params: [identifier("The variable.")],
    rest: anyText("A key, to get only the values of the tags written `key=value`."),
    returns: "slist",
    effects: "none",
    examples: [['getvariablemetatags("sys.workdir", "source")', ["agent"]]],
    run([name], context, [key]) {
      const tags = findVariable(context, name)?.tags;
      return tags && tagValues(tags, key);
    },
  }),
  datastate: defineFunction({
    doc: "All that is defined: `classes`, and `vars` by bundle.",
    category: "utils",
    params: [],
    returns: "data",
    effects: "none",
    examples: [["getindices(datastate())", ["classes", "vars"]]],
    run: (_, context) => new Data(datastate(context)),
  }),
};
