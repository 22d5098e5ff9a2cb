import type { Catalogue } from "../base/catalogue.ts";
import type { Body } from "../language/syntax_tree.ts";
import type { Vocabulary } from "../language/vocabulary.ts";
import type { FunctionDefinition } from "./function_definition.ts";
import type { PromiseType } from "./promise_type.ts";

/** The evaluator is handed the promise types and functions, and imports none. */
export interface Language extends Vocabulary {
  readonly promiseTypes: Catalogue<PromiseType>;
  readonly functions: Catalogue<FunctionDefinition>;
  /** The promise type that a `promise` block declares. */
  customPromiseType(block: Body): PromiseType;
}
