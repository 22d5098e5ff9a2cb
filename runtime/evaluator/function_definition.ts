/** The contract between the evaluator and the built-in functions. */
import type { Json } from "../base/json.ts";
import type { Command, CommandResult } from "../host/processes/commands.ts";
import { RANGES } from "../language/kinds.ts";
import type { Kind } from "../language/schema.ts";
import { type Data, jsonOf, type Value } from "../language/values.ts";
import type { FunctionSchema, Parameter } from "../language/vocabulary.ts";
import type { HostContext } from "./host_context.ts";

/** What a function is given. */
export interface FunctionContext extends HostContext {
  /** For a function that runs a command only with certain arguments. Undefined when the run allows none. */
  forCommands(): CommandContext | undefined;
}

/** What a function is given whose `effects` say that it runs a command. */
export interface CommandContext extends FunctionContext {
  runCommand(command: Command): CommandResult;
}

type Effects = "none" | "reads-host" | "runs-command";

/** What `run` gives for each declared return type. A number for "real" is written with six decimals. */
interface Results {
  context: boolean;
  string: string;
  int: number | string;
  real: number | string;
  irange: string;
  rrange: string;
  slist: readonly string[];
  ilist: readonly string[];
  rlist: readonly string[];
  data: Data;
}

type Arguments<Params extends readonly Parameter[]> = {
  readonly [I in keyof Params]: ReturnType<Params[I]["read"]>;
};

export interface FunctionDefinition<
  Params extends readonly Parameter[] = readonly Parameter[],
  Rest = unknown,
  Returns extends keyof Results = keyof Results,
  Effect extends Effects = Effects,
> extends FunctionSchema {
  readonly params: Params;
  readonly rest?: Parameter<Rest>;
  readonly returns: Returns;
  /** Decides what a syntax check or a simulation may call. Defining variables or classes counts as "none". */
  readonly effects: Effect;
  /** Calls as policy writes them, each with its result; they are shown in the reference and run as tests. */
  readonly examples?: readonly (readonly [call: string, result: boolean | string | readonly string[]])[];
  /**
   * A call is normally put off while an argument holds an unresolved `$(…)`, or is a call without a result. This
   * lets it go ahead; of such calls, only those after the first argument.
   */
  takesUnresolved?(argumentCount: number): boolean;
  /** The promise is evaluated once even if a list that it iterates over is empty, as 3.21 does for `ifelse`. */
  readonly survivesEmptyList?: boolean;
  /**
   * Gives undefined when there is no result, which leaves a variable undefined and a class unset. Throwing
   * `Failure` does the same and logs an error.
   */
  run(
    args: Arguments<Params>,
    context: "runs-command" extends Effect ? CommandContext : FunctionContext,
    rest: readonly Rest[],
  ): Results[Returns] | undefined;
}

export function defineFunction<
  const Params extends readonly Parameter[],
  Returns extends keyof Results,
  Effect extends Effects,
  Rest = never,
>(
  definition: FunctionDefinition<Params, Rest, Returns, Effect>,
): FunctionDefinition<Params, Rest, Returns, Effect> {
  return definition;
}

export function optional<T>(kind: Kind<T>): Parameter<T | undefined> {
  return { ...kind, optional: true };
}

/** Takes a list, classic array or container by name, as `@(name)`, as inline JSON or from another function. */
export function collection(doc: string, range: string = RANGES.anything): Parameter<Json> {
  return { type: "string", range, doc, collects: true, read: jsonOf };
}

/** Takes whatever the argument evaluates to: a string, a list or a container. */
export function anyValue(doc: string, range: string = RANGES.anything): Parameter<Value> {
  return { type: "string", range, doc, read: (value) => value };
}

/** Evaluates an argument anew, with whatever `this` variables are set by then. */
export type Template = () => Value | undefined;

/** Text or a call that the function evaluates itself, once for each item that it goes through. */
export function template(doc: string, fills?: readonly string[]): Parameter<Template> {
  return {
    type: "string",
    range: RANGES.anything,
    doc,
    isTemplate: true,
    fills,
    read: (value) => () => value,
  };
}
