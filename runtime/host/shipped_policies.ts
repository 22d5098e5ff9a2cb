import { encodeText } from "../base/bytes.ts";
import { resolvePath } from "../base/paths.ts";

/** The policies/ folder that came with these programs: lib, masterfiles, modules and examples. */
export function shippedPolicies(): string {
  // This code runs from runtime/host in the sources, and from lib/troth once built.
  const fromHere = import.meta.url.endsWith(".ts") ? "../../policies" : "../../share/troth/policies";
  return resolvePath(encodeText(Deno.realPathSync(import.meta.dirname!)), fromHere);
}
