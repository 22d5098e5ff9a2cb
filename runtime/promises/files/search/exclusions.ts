/** An exclusion that still holds a variable's name matches nothing, and so would spare nothing. */
import type { Lack } from "../../../evaluator/attribute_values.ts";
import { listReferenceIn } from "../../../language/template.ts";
import type { FilesAttrs } from "../schema.ts";

/** Those of `this` and `match` are filled in for each file. */
const SCALAR_REFERENCE = /(?<!\\)\$[({](?!this\.|match\.)[\w.:]+[[)}]/;
const SELECTING_PATTERNS = [
  "leaf_name",
  "path_name",
  "search_owners",
  "search_groups",
  "issymlinkto",
] as const;

function destroys({ delete: deletion, rename, transformer, copy_from }: FilesAttrs): boolean {
  return Boolean(deletion || rename || transformer !== undefined || copy_from?.purge);
}

function unresolvedIn(attribute: string, patterns: readonly string[] = []): Lack | undefined {
  const text = patterns.find((pattern) => SCALAR_REFERENCE.test(pattern) || listReferenceIn(pattern));
  return text === undefined ? undefined : { attribute, text, isVital: true };
}

export function unresolvedExclusion(attrs: FilesAttrs): Lack | undefined {
  if (!destroys(attrs)) return undefined;
  const { depth_search, file_select } = attrs;
  const negated = file_select?.file_result?.includes("!") ? SELECTING_PATTERNS : [];
  return unresolvedIn("exclude_dirs", depth_search?.exclude_dirs) ??
    negated.map((name) => unresolvedIn(name, file_select?.[name])).find(Boolean);
}
