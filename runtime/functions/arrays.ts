/** Classic arrays, as functions fill them. */
import type { FunctionContext } from "../evaluator/function_definition.ts";
import { defineVariable } from "../evaluator/lookup.ts";
import type { VariableType } from "../evaluator/variables.ts";

/** Sets `array[index]…`, tagged with the name of the function that does so. */
export function defineElement(
  context: FunctionContext,
  source: string,
  array: string,
  indices: readonly (string | number)[],
  value: string,
  type: VariableType = "string",
): void {
  const tags = ["source=function", `function=${source}`];
  defineVariable(context, `${array}[${indices.join("][")}]`, { type, value, tags });
}
