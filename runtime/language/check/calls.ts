/** Calls that cannot be made: of a function that does not exist, or with the wrong number of arguments. */
import { didYouMean } from "../../base/suggest.ts";
import type { Kind } from "../schema.ts";
import type { Call, Expression } from "../syntax_tree.ts";
import { hasReference } from "../template.ts";
import type { FunctionSchema, Vocabulary } from "../vocabulary.ts";
import { subexpressions } from "../walk.ts";

export interface CallProblem {
  readonly code: "unknown-function" | "argument-count";
  readonly message: string;
  readonly hint?: string;
}

export function arityProblem(name: string, schema: FunctionSchema, count: number): string | undefined {
  const most = schema.rest ? Infinity : schema.params.length;
  if (count === schema.params.length) return undefined;
  const least = schema.params.filter((param) => !param.optional).length;
  // 3.21 lets a function with optional parameters have any number of arguments.
  if (count >= least && (count <= most || least < most)) return undefined;
  const wanted = least === most
    ? `${least}`
    : most === Infinity
    ? `at least ${least}`
    : `${least} to ${most}`;
  return `${name}() takes ${wanted} argument${wanted === "1" ? "" : "s"}, not ${count}`;
}

export function callProblem(
  { name: { text }, args }: Call,
  { functions }: Vocabulary,
): CallProblem | undefined {
  const schema = functions.get(text);
  if (!schema) {
    if (hasReference(text)) return undefined;
    return {
      code: "unknown-function",
      message: `Unknown function '${text}'`,
      hint: didYouMean(text, functions.keys()),
    };
  }
  const message = arityProblem(text, schema, args.length);
  return message === undefined ? undefined : { code: "argument-count", message };
}

/** The calls of functions in an attribute's value, as against those of bodies and bundles. */
export function functionCallsIn(value: Expression, kind: Kind): Call[] {
  const outermost = value.kind === "list" ? value.items : [value];
  const namesBlocks = kind.type === "body" || kind.type === "bundle" || kind.listsBundles;
  return outermost
    .flatMap((item) => namesBlocks && item.kind === "call" ? item.args : [item])
    .flatMap((item) => item.kind === "call" ? subexpressions(item) : [])
    .filter((part) => part.kind === "call");
}
