import { toBytes } from "./bytes.ts";
import { loadLibrary } from "./libraries.ts";

export function digestOf(algorithm: string, text: string): string {
  const { createHash } = loadLibrary<typeof import("node:crypto")>("node:crypto");
  return createHash(algorithm).update(toBytes(text)).digest("hex");
}
