import { enforceLimit } from "../base/limits.ts";
import { parseVariableName, type VariableName } from "./variable_name.ts";

/** One `$(name)` or `${name}`. */
export interface Reference {
  readonly opener: "$(" | "${";
  readonly closer: ")" | "}";
  /** What stands between the brackets. */
  readonly inner: Template;
  /** Known beforehand, unless the name holds references itself. */
  readonly name: VariableName | undefined;
}

/** A string, split at its variable references. */
export type Template = readonly (string | Reference)[];

const CACHE_SIZE = 50_000;
const CACHED_LENGTH = 4096;
/** The first `$` opens a reference with no bracket of its own kind inside, which spares the parsing. */
const PLAIN_REFERENCE = /^[^$]*\$(?:\([^()]+\)|\{[^{}]+\})/;
const cache = new Map<string, Template>();

/** Where the bracket at `open` is closed, or -1. */
export function closingBracket(text: string, open: number): number {
  const opener = text[open];
  const closer = opener === "(" ? ")" : "}";
  for (let depth = 0, at = open; at < text.length; at++) {
    if (text[at] === opener) depth++;
    else if (text[at] === closer && --depth === 0) return at;
  }
  return -1;
}

function split(text: string, depth: number): Template {
  enforceLimit("nestingDepth", depth);
  const parts: (string | Reference)[] = [];
  let from = 0;
  for (let at = text.indexOf("$"); at >= 0; at = text.indexOf("$", Math.max(at + 1, from))) {
    const round = text[at + 1] === "(";
    if (!round && text[at + 1] !== "{") continue;
    const close = closingBracket(text, at + 1);
    if (close < 0) break;
    if (close === at + 2) continue;
    const written = text.slice(at + 2, close);
    const inner = split(written, depth + 1);
    const name = inner.every((part) => typeof part === "string") ? parseVariableName(written) : undefined;
    if (at > from) parts.push(text.slice(from, at));
    parts.push({ opener: round ? "$(" : "${", closer: round ? ")" : "}", inner, name });
    from = close + 1;
  }
  if (from < text.length) parts.push(text.slice(from));
  return parts;
}

export function parseTemplate(text: string): Template {
  let template = cache.get(text);
  if (!template) {
    template = split(text, 0);
    if (cache.size >= CACHE_SIZE) cache.clear();
    if (text.length <= CACHED_LENGTH) cache.set(text, template);
  }
  return template;
}

/** Whether a `$(…)` is in the text; after expansion, that is one which did not resolve. */
export function hasReference(text: string): boolean {
  if (!text.includes("$")) return false;
  if (PLAIN_REFERENCE.test(text)) return true;
  if (!text.includes("$(") && !text.includes("${")) return false;
  return parseTemplate(text).some((part) => typeof part !== "string");
}

/** Whether a function must wait for this argument. As in 3.21, not if its first `$(…)` has a slash, as a shell's may. */
export function awaitsVariable(text: string): boolean {
  return hasReference(text) && !/^[^)}]*\//.test(text.slice(text.search(/\$[({]/)));
}

/** The name in a text that is `@(name)` and nothing else. */
export function listReferenceIn(text: string): string | undefined {
  if (text[0] !== "@" || (text[1] !== "(" && text[1] !== "{")) return undefined;
  return text.length > 3 && closingBracket(text, 1) === text.length - 1 ? text.slice(2, -1) : undefined;
}
