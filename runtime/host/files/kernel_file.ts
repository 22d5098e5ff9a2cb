/** The settings under /proc and /sys: files with no true size, whose text the kernel words in its own way. */
import { fromBytes } from "../../base/bytes.ts";
import { type FileReader, type FileStatus, type Location, pathOf } from "./file_system.ts";

/** For a path that holds no links. */
export function isKernelPath(path: string): boolean {
  return path.startsWith("/proc/") || path.startsWith("/sys/");
}

export function isKernelFile(files: FileReader, location: Location, { size, sparse }: FileStatus): boolean {
  return (size === 0 || sparse === true) && isKernelPath(files.realPath(pathOf(location)));
}

function wordsOf(text: string): string {
  return text.split(/[ \t\n]+/).filter(Boolean).join(" ");
}

/** Spacing does not count, and in a menu such as "always [never]" the value is the one in brackets. */
export function isSameSetting(shown: Uint8Array, wanted: Uint8Array): boolean {
  const text = fromBytes(shown), value = wordsOf(fromBytes(wanted));
  return wordsOf(text) === value || /\[(\S+)\]/.exec(text)?.[1] === value;
}
