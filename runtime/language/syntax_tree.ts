/** Policy as it is written. Nothing here is expanded or checked. */

export const DEFAULT_NAMESPACE = "default";

export interface SourceFile {
  /** As the user or `inputs` gave it. */
  readonly path: string;
  readonly absolutePath: string;
  readonly text: string;
}

/** Byte offsets into the file. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

export interface Word extends Span {
  readonly text: string;
}

export interface Scalar extends Word {
  readonly kind: "scalar";
  /** "word" is a bare name or number, and "reference" a bare `$(x)` or `@(x)`. */
  readonly form: "quoted" | "word" | "reference";
}

export interface List extends Span {
  readonly kind: "list";
  readonly items: readonly Expression[];
}

/** A function call, or a body or bundle with arguments. */
export interface Call extends Span {
  readonly kind: "call";
  readonly name: Word;
  readonly args: readonly Expression[];
}

export type Expression = Scalar | List | Call;

/** The class expression before `::`. */
export interface Guard extends Word {
  /** Quoted, so it may hold variables. */
  readonly quoted: boolean;
}

export interface Assignment {
  readonly name: Word;
  readonly value: Expression;
  /** Only the assignments of bodies have guards. */
  readonly guard?: Guard;
}

export interface PromiseNode {
  readonly promiser: Scalar;
  readonly promisee: Expression | undefined;
  readonly guard: Guard | undefined;
  readonly assignments: readonly Assignment[];
  readonly section: Section;
}

export interface Section {
  readonly type: Word;
  readonly promises: readonly PromiseNode[];
  readonly bundle: Bundle;
}

export interface Block extends Span {
  readonly file: SourceFile;
  readonly namespace: string;
  readonly type: Word;
  readonly name: Word;
  readonly parameters: readonly string[];
}

export interface Bundle extends Block {
  readonly kind: "bundle";
  readonly sections: readonly Section[];
  /** From the file control body before it. */
  readonly evaluationOrder?: string;
}

/** A `body` block, or a `promise` block, which declares a custom promise type. */
export interface Body extends Block {
  readonly kind: "body" | "promise";
  readonly assignments: readonly Assignment[];
}

export interface PolicyFile {
  readonly source: SourceFile;
  readonly bundles: readonly Bundle[];
  readonly bodies: readonly Body[];
}

export function valueOf(
  owner: { readonly assignments: readonly Assignment[] },
  name: string,
): Expression | undefined {
  const { assignments } = owner;
  for (let i = 0; i < assignments.length; i++) {
    if (assignments[i].name.text === name) return assignments[i].value;
  }
  return undefined;
}

/** The name and arguments in `name` or `name(a, b)`, as a body or bundle is referred to. */
export function asReference(value: Expression): Pick<Call, "name" | "args"> | undefined {
  if (value.kind === "list") return undefined;
  return value.kind === "call" ? value : { name: value, args: [] };
}

/** An expression in the compact form that CFEngine prints. */
export function expressionText(value: Expression): string {
  if (value.kind === "scalar") return `"${value.text.replaceAll('"', '\\"')}"`;
  if (value.kind === "list") return `{${value.items.map(expressionText).join(",")}}`;
  return `${value.name.text}(${value.args.map(expressionText).join(",")})`;
}
