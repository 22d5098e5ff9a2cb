/** What an attribute or a parameter takes, in words. */
import { RANGES } from "../../language/kinds.ts";
import type { ReleaseName } from "../../language/releases.ts";
import type { Kind, Origin, SyntaxType } from "../../language/schema.ts";
import { codeList } from "./markdown.ts";

const TYPE_NAMES: Readonly<Record<SyntaxType, string>> = {
  string: "string",
  int: "integer",
  real: "real",
  option: "one of",
  context: "class expression",
  irange: "integer range",
  rrange: "real range",
  slist: "list",
  ilist: "list of integers",
  rlist: "list of reals",
  olist: "list of",
  clist: "list of class expressions",
  data: "container",
  body: "body",
  bundle: "bundle",
};

const ORIGINS: Readonly<Record<Origin, string>> = {
  manual: "From the 3.0 manual; not in CFEngine 3.21.",
  troth: "Only in Troth.",
};

/** Larger bounds only stand for "no limit". */
const LARGEST_TOLD_BOUND = 100_000;

export function typeName(type: SyntaxType): string {
  return TYPE_NAMES[type];
}

export function originNote(origin: Origin | undefined): string | undefined {
  return origin && ORIGINS[origin];
}

export function sinceNote(since: ReleaseName | undefined): string | undefined {
  return since && `Since CFEngine ${since}.`;
}

export function valuesOf({ type, range, bundleTypes }: Kind): string {
  if (range === RANGES.boolean) return "boolean";
  if (range === RANGES.absolutePath) return type === "slist" ? "list of absolute paths" : "absolute path";
  if (type === "option" || type === "olist") return `${typeName(type)} ${codeList(range.split(","))}`;
  if (bundleTypes) return `${bundleTypes.join(" or ")} bundle`;
  const [min, max] = range.split(",").map(Number);
  const isBounded = ["int", "real", "irange"].includes(type) && max <= LARGEST_TOLD_BOUND;
  return isBounded ? `${typeName(type)}, ${min} to ${max}` : typeName(type);
}
