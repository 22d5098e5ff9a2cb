import { NO_ITEMS } from "../base/compact.ts";
import type { Bundle, Expression, PromiseNode, SourceFile } from "../language/syntax_tree.ts";
import type { Value } from "../language/values.ts";
import type { VariableName } from "../language/variable_name.ts";
import type { StaleVariables } from "./stale_variables.ts";
import type { Scope } from "./variables.ts";

export const LAST_PASS = 3;

/** A value of `$(with)` or of a body's parameter, worked out when it is first asked for in an iteration. */
export type LateValues = Map<Expression, Value | undefined>;

/** The promise that is being expanded or kept. */
export interface PromiseFrame {
  readonly node: PromiseNode;
  /** The item that each list being iterated over stands at, by the name as it is written. */
  bindings: Map<string, string> | undefined;
  /** The function calls among the arguments of its bodies, which `$(body.N)` refers to. */
  bodyArguments: readonly Expression[];
  lateValues: LateValues | undefined;
  promiser: string | undefined;
  /** Whether a variable is filled in later, so that its absence is no gap. */
  awaits: ((name: VariableName) => boolean) | undefined;
  /** The last error that this iteration's functions have logged. */
  error: string | undefined;
  /** From `ifelapsed => "0"`. */
  bypassesCache: boolean;
}

/** One call of a bundle, or the evaluation of a control body. */
export interface Frame {
  readonly bundle: Bundle | undefined;
  readonly file: SourceFile | undefined;
  readonly scope: Scope;
  /** What the bundle's promises work on, such as the file being edited. */
  readonly subject: unknown;
  /** From 1; 0 in pre-evaluation. */
  pass: number;
  promise: PromiseFrame | undefined;
  /** A promise has put itself off until the last pass. */
  waiting: boolean;
  /** One of `abortbundleclasses` has been defined. */
  aborted: boolean;
  /** The identities of the "once-per-call" promises that have run. */
  done: Set<string> | undefined;
  /** From `bundle_return_value_index`. */
  returned: Map<string, string> | undefined;
  /** In a call with arguments. */
  staleVariables: StaleVariables | undefined;
}

export function newFrame(scope: Scope, file?: SourceFile, bundle?: Bundle, subject?: unknown): Frame {
  return {
    bundle,
    file,
    scope,
    subject,
    pass: 0,
    promise: undefined,
    waiting: false,
    aborted: false,
    done: undefined,
    returned: undefined,
    staleVariables: undefined,
  };
}

export function newPromiseFrame(node: PromiseNode): PromiseFrame {
  return {
    node,
    bindings: undefined,
    bodyArguments: NO_ITEMS,
    lateValues: undefined,
    promiser: undefined,
    awaits: undefined,
    error: undefined,
    bypassesCache: false,
  };
}
