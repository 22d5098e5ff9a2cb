/** Picking the records of a container by their class expressions. */
import { Failure } from "../base/errors.ts";
import { isContainer, type Json, type JsonContainer } from "../base/json.ts";
import { classExpressionHolds } from "../evaluator/conditions.ts";
import { defineFunction, optional } from "../evaluator/function_definition.ts";
import { oneOf } from "../language/kinds.ts";
import { Data } from "../language/values.ts";
import { anyText, container, membersOf } from "./parameters.ts";

const SHAPES = [
  "array_of_arrays",
  "array_of_objects",
  "object_of_arrays",
  "object_of_objects",
  "auto",
] as const;

function kindOf(json: JsonContainer): string {
  return Array.isArray(json) ? "array" : "object";
}

function expressionIn(
  data: JsonContainer,
  shape: string,
  [place, record]: [string, Json],
  key?: string,
): string {
  if (!isContainer(record)) throw new Failure(`record '${place}' is neither an array nor an object`);
  const found = `${kindOf(data)}_of_${kindOf(record)}s`;
  if (shape !== "auto" && shape !== found) {
    throw new Failure(`record '${place}' makes it an ${found}, not an ${shape}`);
  }
  if (key === undefined) {
    if (Array.isArray(data)) throw new Failure("an array needs the key or index of the class expression");
    return place;
  }
  const expression = Array.isArray(record) ? /^\d+$/.test(key) && record[Number(key)] : record.get(key);
  if (typeof expression !== "string") throw new Failure(`record '${place}' has no string at '${key}'`);
  return expression;
}

export const CLASS_FILTER_FUNCTIONS = {
  classfilterdata: defineFunction({
    since: "3.27",
    doc: "The records of a container whose class expression holds.",
    category: "data",
    params: [
      container("The records."),
      oneOf(SHAPES, "What the container and its records are. `auto` takes any."),
      optional(
        anyText("The key or index of the expression in each record. An object's own keys serve by default."),
      ),
    ],
    returns: "data",
    effects: "none",
    examples: [
      [`classfilterdata('[["any", 1], ["!any", 2]]', "array_of_arrays", 0)`, '[["any",1]]'],
      [`classfilterdata('{"any": {"a": 1}, "!any": {}}', "auto")`, '{"any":{"a":1}}'],
    ],
    run([data, shape, key], context) {
      const kept = membersOf(data)
        .filter((member) => classExpressionHolds(context, expressionIn(data, shape, member, key)));
      return new Data(Array.isArray(data) ? kept.map(([, record]) => record) : new Map(kept));
    },
  }),
};
