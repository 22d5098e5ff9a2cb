/** Where a search goes, whether over the promised tree or over a source's. */
import { agentControl } from "../../../controls/agent.ts";
import type { CheckContext } from "../../../evaluator/promise_type.ts";
import type { FileKind } from "../../../host/files/file_system.ts";
import { compileRegex } from "../../../../wasm-core/regex.ts";
import type { DepthSearch } from "./schema.ts";

export interface Named {
  readonly name: string;
  readonly path: string;
}

export function matchesNameOrPath(patterns: readonly string[], file: Named): boolean {
  return patterns.map(compileRegex).some((regex) => regex.matches(file.name) || regex.matches(file.path));
}

/** How many levels of entries are reached. 3.21 goes two further than any depth above 1, and policy relies on it. */
export function levelsOf({ depth = 1 }: DepthSearch): number {
  return depth <= 1 ? 1 : depth + 2;
}

/** A directory that is not entered by these lists is not acted on either. */
export function entersDirectory({ include_dirs, exclude_dirs }: DepthSearch, directory: Named): boolean {
  if (exclude_dirs && matchesNameOrPath(exclude_dirs, directory)) return false;
  return !include_dirs?.length || matchesNameOrPath(include_dirs, directory);
}

/** Whether a search takes any notice of an entry. Warns of those that agent control calls suspicious. */
export function admitsName(context: CheckContext, file: Named & { readonly kind: FileKind }): boolean {
  const { name } = file;
  if (name === "lost+found" || name === ".cfengine.rm") return false;
  if (name === "...") {
    context.log.warning(`Possible path traversal attempt detected in '${file.path}', skipping`);
    return false;
  }
  const { suspiciousnames, nonalphanumfiles } = context.control(agentControl);
  if (file.kind !== "directory" && suspiciousnames?.includes(name)) {
    context.log.warning(`Filename '${file.path}' is classified as suspicious, skipping`);
    return false;
  }
  if (nonalphanumfiles && !/[0-9A-Za-z\x80-\xff]/.test(name)) {
    context.log.warning(`Filename '${file.path}' has no letter or digit, which is suspicious`);
  }
  return true;
}
