import type { FunctionDefinition } from "../evaluator/function_definition.ts";

/** Every built-in function, by name. */
export const FUNCTIONS: Readonly<Record<string, FunctionDefinition>> = {};
