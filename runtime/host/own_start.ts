/** How this process was started, for starting it again. Linux only. */
import { decodeText, fromBytes } from "../base/bytes.ts";
import type { FileReader } from "./files/file_system.ts";

function ownEntries(files: FileReader, name: "cmdline" | "environ"): string[] {
  const text = decodeText(fromBytes(files.readFile(`/proc/self/${name}`)));
  // Before 2.39, glibc cuts GLIBC_TUNABLES apart where it stands.
  return (name === "environ" ? text.replaceAll("\0glibc.", ":glibc.") : text).split("\0").slice(0, -1);
}

/** Deno's arguments: its own, the script, then the script's. */
export function runtimeArguments(files: FileReader): string[] {
  return ownEntries(files, "cmdline").slice(1);
}

/** As the launcher gave it, since the program has since taken out what was meant for Deno. */
export function startingEnvironment(files: FileReader): Record<string, string> {
  const pairs = ownEntries(files, "environ").map((entry) => entry.split(/=(.*)/s, 2));
  return Object.fromEntries(pairs.filter(([name, value]) => name && value !== undefined));
}
