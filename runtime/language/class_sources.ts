/** Where a policy can define a class, as far as its text shows. */
import { canonify } from "../base/canonify.ts";
import type { Policy } from "./policy.ts";
import { asReference, type Body, type Expression, type PromiseNode, valueOf } from "./syntax_tree.ts";
import { parseTemplate } from "./template.ts";
import { promisesOf } from "./walk.ts";

export interface ClassSource {
  readonly promise: PromiseNode;
  /** "classes promise", or the attribute that defines the class. */
  readonly how: string;
  /** The name with ".*" in place of each variable or function. */
  readonly pattern: string;
}

const DEFINING_ATTRIBUTES = new Set([
  "promise_kept",
  "promise_repaired",
  "repair_failed",
  "repair_denied",
  "repair_timeout",
  "on_change",
  "on_failure",
  "restart_class",
  "in_range_define",
  "out_of_range_define",
  "select_class",
]);

function patternsOf(value: Expression, args: ReadonlyMap<string, string> = new Map()): string[] {
  if (value.kind === "list") return value.items.flatMap((item) => patternsOf(item, args));
  if (value.kind === "call") {
    return value.name.text === "canonify" ? value.args.flatMap((arg) => patternsOf(arg, args)) : [".*"];
  }
  if (value.text.startsWith("@")) return [".*"];
  const parts = parseTemplate(value.text.replace(/^\w+:/, ""));
  return [
    parts.map((part) => typeof part === "string" ? canonify(part) : args.get(part.name?.text ?? "") ?? ".*")
      .join(""),
  ];
}

function* sourcesInBody(
  promise: PromiseNode,
  body: Body,
  given: readonly Expression[],
): Generator<ClassSource> {
  const args = new Map(given.map((arg, i) => [body.parameters[i], patternsOf(arg)[0]]));
  for (const { name, value } of body.assignments) {
    if (DEFINING_ATTRIBUTES.has(name.text)) {
      yield* patternsOf(value, args).map((pattern) => ({ promise, how: name.text, pattern }));
    }
  }
}

function* sourcesIn(policy: Policy, promise: PromiseNode): Generator<ClassSource> {
  const { type, bundle } = promise.section;
  if (type.text === "classes") {
    const suffix = valueOf(promise, "dist") ? "(_.*)?" : "";
    yield { promise, how: "classes promise", pattern: patternsOf(promise.promiser)[0] + suffix };
  }
  for (const { name, value } of promise.assignments) {
    const reference = asReference(value);
    const body = reference && policy.findBody(name.text, reference.name.text, bundle.namespace);
    if (body) yield* sourcesInBody(promise, body, reference.args);
    else if (DEFINING_ATTRIBUTES.has(name.text)) {
      yield* patternsOf(value).map((pattern) => ({ promise, how: name.text, pattern }));
    }
  }
}

export class ClassSources {
  private readonly sources: readonly (ClassSource & { regex: RegExp })[];

  constructor(policy: Policy) {
    // A name that is nothing but variables could be any class, which tells a reader nothing.
    this.sources = promisesOf(policy).flatMap((promise) => [...sourcesIn(policy, promise)])
      .filter(({ pattern }) => /[^._*]/.test(pattern))
      .map((source) => ({ ...source, regex: new RegExp(`^${source.pattern.replace(/(\.\*)+/g, ".*")}$`) }));
  }

  of(key: string): ClassSource[] {
    const name = key.slice(key.indexOf(":") + 1);
    return this.sources.filter(({ regex }) => regex.test(name));
  }
}
