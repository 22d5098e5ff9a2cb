import { isControlBody } from "./policy.ts";
import { isReleaseName, type ReleaseName } from "./releases.ts";
import { type PolicyFile, valueOf } from "./syntax_tree.ts";

/** The release that the file's common control names. */
export function compatibilityIn({ bodies }: PolicyFile): ReleaseName | undefined {
  const common = bodies.find((body) => isControlBody(body) && body.type.text === "common");
  const value = common && valueOf(common, "compatibility");
  return value?.kind === "scalar" && isReleaseName(value.text) ? value.text : undefined;
}
