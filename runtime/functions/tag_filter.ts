/** Selecting classes, variables and bundles by name and tag. */
import { compileRegex } from "../../wasm-core/regex.ts";
import { FatalError } from "../evaluator/failures.ts";
import { anyText } from "./parameters.ts";

export const NAME_AND_TAGS = anyText(
  "A regex for the name, then any number for tags, one of which must match a tag. All must match in full.",
);

export function tagFilter(patterns: readonly string[]): (name: string, tags: readonly string[]) => boolean {
  if (patterns.length === 0) throw new FatalError("it needs a regex for the name");
  const [nameRegex, ...tagRegexes] = patterns.map((pattern) => compileRegex(pattern));
  // Thousands of names share a handful of tags.
  const verdicts = new Map<string, boolean>();
  const isWanted = (tag: string) =>
    verdicts.get(tag) ?? verdicts.set(tag, tagRegexes.some((regex) => regex.matches(tag))).get(tag);
  return (name, tags) =>
    (tagRegexes.length === 0 || tags.some(isWanted)) &&
    (nameRegex.pattern === name || nameRegex.matches(name));
}

/** All the tags, or the values of those written `key=value`. */
export function tagValues(tags: readonly string[], key: string | undefined): readonly string[] {
  if (key === undefined) return tags;
  return tags.filter((tag) => tag.startsWith(`${key}=`)).map((tag) => tag.slice(key.length + 1));
}
