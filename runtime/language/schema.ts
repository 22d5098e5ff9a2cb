/**
 * The vocabulary in which promise types, bodies and functions declare what they take. One declaration gives
 * the TypeScript type, validation, `--syntax-description` and the reference pages.
 */
import type { ReleaseName } from "./releases.ts";
import type { Bundle } from "./syntax_tree.ts";
import type { Value } from "./values.ts";

/** CFEngine's names for types, as `--syntax-description` shows them. */
export type SyntaxType =
  | "string"
  | "int"
  | "real"
  | "option"
  | "context"
  | "irange"
  | "rrange"
  | "slist"
  | "ilist"
  | "rlist"
  | "olist"
  | "clist"
  | "data"
  | "body"
  | "bundle";

/** Who defines an item, where CFEngine 3.21 does not. */
export type Origin = "manual" | "troth";

export interface KindOptions {
  /** Other names for the attribute. */
  readonly aliases?: readonly string[];
  readonly origin?: Origin;
  /** The release that brought it, if that is later than 3.21. */
  readonly since?: ReleaseName;
  /** Takes the place of `read` when a promise runs, where only what is written out must be in range. */
  readExpanded?(value: Value): unknown;
  /** 3.21 marks it so in its syntax description. */
  readonly deprecated?: boolean;
  /** Validation warns with this text where the attribute is used. */
  readonly warning?: string;
  /** As `warning`, for a flag that is harmless while it is false. */
  readonly warningIfTrue?: string;
  /** Why nothing reads the attribute. cf-promises says so where it is used, and the reference lists it. */
  readonly ignored?: string;
  /** Of an ignored flag: "true" asks for what happens in any case, so it gets no note. */
  readonly isAlwaysTrue?: boolean;
}

/** The kind of an attribute or of a function's parameter. */
export interface Kind<T = unknown> extends KindOptions {
  readonly type: SyntaxType;
  readonly range: string;
  readonly doc: string;
  /** A list attribute that may also be written as a single string. */
  readonly acceptsScalar?: boolean;
  /** A call in this list that has no result is left out, and does not hold the promise back. */
  readonly dropsFailedCalls?: boolean;
  /** In this list, `name(argument)` calls a bundle and not a function. */
  readonly listsBundles?: boolean;
  /** The body type, when `type` is "body". */
  readonly body?: BodyType;
  /** The bundle types that may be named, when `type` is "bundle". */
  readonly bundleTypes?: readonly string[];
  /** Converts an expanded value, or throws `Failure` with the cause. Validation calls it on literals. */
  read(value: Value): T;
}

export type Attributes = Readonly<Record<string, Kind>>;

/** The values that a promise or body gives to `A`, converted. */
export type Attrs<A extends Attributes> = { readonly [Name in keyof A]?: ReturnType<A[Name]["read"]> };

export interface BodyType<A extends Attributes = Attributes> {
  readonly name: string;
  readonly doc: string;
  readonly origin?: Origin;
  readonly since?: ReleaseName;
  /** A body's name is part of its meaning, so two with the same settings make different promises. */
  readonly nameCounts?: boolean;
  readonly attributes: A;
}

export type BodyAttrs<B extends BodyType> = Attrs<B["attributes"]>;

/** A bundle as an attribute names it. `bundle` is undefined when the policy has none of that name. */
export interface BundleCall {
  readonly name: string;
  readonly bundle: Bundle | undefined;
  readonly args: readonly Value[];
}

/** A control body is declared the same way, under its component's name. */
export function defineBody<const A extends Attributes>(body: BodyType<A>): BodyType<A> {
  return body;
}

/** The declared name of an attribute that may be written under an alias. */
export function declaredName(attributes: Attributes, written: string): string | undefined {
  if (Object.hasOwn(attributes, written)) return written;
  return Object.keys(attributes).find((name) => attributes[name].aliases?.includes(written));
}
