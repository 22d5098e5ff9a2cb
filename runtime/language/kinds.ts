/** The kinds of attributes and parameters. Ranges are spelled as CFEngine 3.21 spells them. */
import { Failure } from "../base/errors.ts";
import { didYouMean } from "../base/suggest.ts";
import type { TestCommand } from "../host/processes/commands.ts";
import { parseInteger, parseReal } from "./numbers.ts";
import type { Attributes, Attrs, BodyType, BundleCall, Kind, KindOptions, SyntaxType } from "./schema.ts";
import { hasReference } from "./template.ts";
import { Data, itemsOf, type Value } from "./values.ts";

export const RANGES = {
  anything: ".*",
  absolutePath: '"?(/.*)',
  identifier: "[a-zA-Z0-9_$(){}\\[\\].:]+",
  classExpression: "[a-zA-Z0-9_!&@@$|.()\\[\\]{}:]+",
  count: "0,99999999999",
  integer: "-99999999999,99999999999",
  real: "-9.99999E100,9.99999E100",
  boolean: "true,false,yes,no,on,off",
} as const;

export const ENTERPRISE_ONLY = { ignored: "only CFEngine Enterprise acts on it" } as const;
export const ALWAYS_ENCRYPTED = { ignored: "every connection is encrypted", isAlwaysTrue: true } as const;

export interface RangeOptions extends KindOptions {
  readonly range?: string;
}

export interface ListOptions extends RangeOptions {
  readonly acceptsScalar?: boolean;
  readonly dropsFailedCalls?: boolean;
  readonly listsBundles?: boolean;
}

export interface ChoiceOptions<Choice> extends KindOptions {
  /** Further words, each standing for one of the choices. */
  readonly synonyms?: Readonly<Record<string, Choice>>;
}

export interface Range {
  readonly min: number;
  readonly max: number;
}

/** A value outside what the syntax description allows. */
export class OutOfRange extends Failure {}

function scalarOf(value: Value): string {
  if (typeof value === "string") return value;
  throw new Failure(`expected a single value, not ${value instanceof Data ? "a data container" : "a list"}`);
}

function scalarKind<T>(
  type: SyntaxType,
  range: string,
  doc: string,
  options: KindOptions | undefined,
  read: (text: string) => T,
): Kind<T> {
  return { ...options, type, range, doc, read: (value) => read(scalarOf(value)) };
}

function listKind<T>(type: SyntaxType, item: Kind<T>): Kind<readonly T[]> {
  return { ...item, type, read: (value) => itemsOf(value).map(item.read) };
}

export function text(doc: string, options?: RangeOptions): Kind<string> {
  const range = options?.range ?? "";
  let pattern: RegExp | undefined;
  return scalarKind("string", range, doc, options, (value) => {
    if (range === "" || range === RANGES.anything) return value;
    pattern ??= new RegExp(`^(?:${range})$`, "s");
    if (pattern.test(value) || hasReference(value)) return value;
    const wanted = range === RANGES.absolutePath ? "is not an absolute path" : `does not match ${range}`;
    throw new OutOfRange(`'${value}' ${wanted}`);
  });
}

export function absolutePath(doc: string, options?: KindOptions): Kind<string> {
  return text(doc, { ...options, range: RANGES.absolutePath });
}

/** Declares that the attribute's command only asks something, so that a check may run it in any mode. */
export function asTest(kind: Kind<string>): Kind<TestCommand> {
  return kind as Kind<TestCommand>;
}

export function textList(doc: string, options?: ListOptions): Kind<readonly string[]> {
  return listKind("slist", text(doc, options));
}

export function oneOf<const Choice extends string>(
  choices: readonly Choice[],
  doc: string,
  options?: ChoiceOptions<NoInfer<Choice>>,
): Kind<Choice> {
  return scalarKind("option", choices.join(","), doc, options, (value) => {
    if (choices.includes(value as Choice)) return value as Choice;
    if (options?.synonyms && Object.hasOwn(options.synonyms, value)) return options.synonyms[value];
    const hint = didYouMean(value, choices);
    throw new OutOfRange(`'${value}' is not one of ${choices.join(", ")}${hint ? `; ${hint}` : ""}`);
  });
}

export function someOf<const Choice extends string>(
  choices: readonly Choice[],
  doc: string,
  options?: ChoiceOptions<NoInfer<Choice>>,
): Kind<readonly Choice[]> {
  return listKind("olist", oneOf(choices, doc, options));
}

export function flag(doc: string, options?: KindOptions): Kind<boolean> {
  return converted(
    oneOf(RANGES.boolean.split(","), doc, options),
    (word) => word === "true" || word === "yes" || word === "on",
  );
}

function bounded(value: string, range: string, parse: typeof parseInteger, noun: string): number {
  const number = parse(value);
  if (number === undefined) throw new OutOfRange(`'${value}' is not ${noun}`);
  const [min, max] = range.split(",").map((bound) => bound === "inf" ? Infinity : Number(bound));
  if (value !== "inf" && (number < min || number > max)) {
    throw new OutOfRange(`${value} is out of range: it must be from ${min} to ${max}`);
  }
  return number;
}

/** Zero or more, unless a range is given. */
export function integer(doc: string, options?: RangeOptions): Kind<number> {
  const range = options?.range ?? RANGES.count;
  return scalarKind("int", range, doc, options, (value) => bounded(value, range, parseInteger, "an integer"));
}

export function real(doc: string, options?: RangeOptions): Kind<number> {
  const range = options?.range ?? RANGES.real;
  return scalarKind(
    "real",
    range,
    doc,
    options,
    (value) => bounded(value, range, parseReal, "a real number"),
  );
}

export function integerList(doc: string, options?: ListOptions): Kind<readonly number[]> {
  return listKind("ilist", integer(doc, options));
}

export function realList(doc: string, options?: ListOptions): Kind<readonly number[]> {
  return listKind("rlist", real(doc, options));
}

/** "MIN,MAX", as `irange()` gives it; the manual also writes it in square brackets. */
export function integerRange(doc: string, options?: RangeOptions): Kind<Range> {
  const range = options?.range ?? RANGES.count;
  return scalarKind("irange", range, doc, options, (value) => {
    const bounds = value.replace(/^\[(.*)\]$/, "$1").split(",");
    if (bounds.length !== 2) throw new Failure(`'${value}' is not a range such as "1,10"`);
    const [min, max] = bounds.map((bound) => bounded(bound.trim(), range, parseInteger, "an integer"));
    return { min, max };
  });
}

export function classExpression(doc: string, options?: KindOptions): Kind<string> {
  const kind = text(doc, { ...options, range: RANGES.classExpression });
  return { ...kind, type: "context", readExpanded: scalarOf };
}

export function classList(doc: string, options?: KindOptions): Kind<readonly string[]> {
  return { ...listKind("clist", classExpression(doc, options)), readExpanded: itemsOf };
}

/** A container. The evaluator first turns inline JSON or YAML, and `@(name)`, into one. */
export function data(doc: string, options?: KindOptions): Kind<Data> {
  const read = (value: Value): Data => {
    if (value instanceof Data) return value;
    throw new Failure("expected a data container");
  };
  return { ...options, type: "data", range: "", doc, read };
}

function resolvedByEvaluator(): never {
  throw new Error("Bodies and bundles are looked up, not read from a value");
}

export function body<A extends Attributes>(
  type: BodyType<A>,
  doc = type.doc,
  options?: KindOptions,
): Kind<Attrs<A>> {
  return { ...options, type: "body", range: "", doc, body: type, read: resolvedByEvaluator };
}

export function bundle(bundleTypes: readonly string[], doc: string, options?: KindOptions): Kind<BundleCall> {
  return { ...options, type: "bundle", range: "", doc, bundleTypes, read: resolvedByEvaluator };
}

/** The same kind with a further step, which may throw `Failure`. It runs in validation too, so keep it pure. */
export function converted<T, U>(kind: Kind<T>, convert: (value: T) => U): Kind<U> {
  return { ...kind, read: (value) => convert(kind.read(value)) };
}
