import type { FunctionDefinition } from "../evaluator/function_definition.ts";
import { PACKAGE_FUNCTIONS } from "./packages.ts";
import { PEER_FUNCTIONS } from "./peers.ts";

/** Every built-in function, by name. */
export const FUNCTIONS: Readonly<Record<string, FunctionDefinition>> = {
  ...PACKAGE_FUNCTIONS,
  ...PEER_FUNCTIONS,
};
