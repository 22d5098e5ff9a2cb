import { toBytes } from "../../base/bytes.ts";
import type { FileSystem } from "./file_system.ts";

/** A log that has passed `mostBytes` first takes the place of `PATH.1`. */
export function appendToLog(files: FileSystem, path: string, text: string, mostBytes = 16 << 20): void {
  if ((files.stat(path)?.size ?? 0) > mostBytes) files.rename(path, `${path}.1`);
  files.appendFile(path, toBytes(text), 0o600);
}
