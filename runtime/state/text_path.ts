import { decodeText, encodeText } from "../base/bytes.ts";
import { basename, dirname } from "../base/paths.ts";
import { openFileSystem } from "../host/files/open.ts";
import { cString, lastError, lazyLibc } from "../host/libc.ts";

const libc = lazyLibc({ open: { parameters: ["buffer", "i32"], result: "i32" } });

const O_PATH_CLOEXEC = 0o10000000 | 0o2000000;

/** They stay open, one for each work directory. */
const descriptors = new Map<string, number>();

/** Deno and its SQLite take paths as text, so a folder whose name is not UTF-8 is made, and reached by descriptor. */
export function textPath(path: string): string {
  const text = decodeText(path);
  if (encodeText(text) === path) return text;
  const folder = dirname(path);
  if (!descriptors.has(folder)) {
    openFileSystem().makeDirectories(folder, 0o700);
    const descriptor = libc().open(cString(folder), O_PATH_CLOEXEC);
    if (descriptor < 0) throw lastError(`Cannot open the directory '${folder}'`);
    descriptors.set(folder, descriptor);
  }
  return `/proc/self/fd/${descriptors.get(folder)}/${decodeText(basename(path))}`;
}
