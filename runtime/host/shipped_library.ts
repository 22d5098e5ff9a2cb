import { joinPath, resolvePath } from "../base/paths.ts";
import type { Host } from "./host.ts";
import { shippedPolicies } from "./shipped_policies.ts";

/**
 * The shipped file that stands in for a missing input under `$(sys.libdir)`. A site that has that folder gets
 * none, so that two libraries are never mixed.
 */
export function shippedLibraryFile(host: Host, path: string): string | undefined {
  const folder = joinPath(host.directories.inputs, "lib");
  const wanted = resolvePath(host.currentDirectory(), path);
  if (!wanted.startsWith(`${folder}/`) || host.files.lstat(folder)) return undefined;
  const shipped = joinPath(shippedPolicies(), "lib", wanted.slice(folder.length + 1));
  return host.files.stat(shipped) && shipped;
}
