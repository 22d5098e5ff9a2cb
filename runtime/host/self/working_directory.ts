import { encodeText } from "../../base/bytes.ts";
import { canCallLibc, cStringIn, lazyLibc } from "../libc.ts";

const libc = lazyLibc({ getcwd: { parameters: ["buffer", "u32"], result: "pointer" } });

const LONGEST_PATH = 65536;
/** Leads to the working directory even when that has been removed, so relative names are simply not found. */
const NAMELESS = "/proc/self/cwd";

/** An absolute path as a byte string. It never fails. */
export function currentDirectory(): string {
  try {
    const path = Deno.cwd();
    if (!path.includes("\ufffd")) return encodeText(path);
  } catch { /* It is gone, or its name is not UTF-8. */ }
  if (!canCallLibc()) return NAMELESS;
  const path = new Uint8Array(LONGEST_PATH);
  return libc().getcwd(path, path.length) === null ? NAMELESS : cStringIn(path);
}

/** Where to start another Deno, which cannot start in a folder that is gone or whose name is not UTF-8. */
export function folderThatDenoAccepts(): string {
  try {
    return Deno.cwd();
  } catch {
    return "/";
  }
}
