import type { FunctionDefinition } from "../evaluator/function_definition.ts";
import { PEER_FUNCTIONS } from "./peers.ts";

/** Every built-in function, by name. */
export const FUNCTIONS: Readonly<Record<string, FunctionDefinition>> = {
  ...PEER_FUNCTIONS,
};
