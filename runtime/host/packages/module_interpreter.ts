/** CFEngine's package modules start with `#!/usr/bin/python`, which many hosts lack. */
import { fromBytes } from "../../base/bytes.ts";
import { joinPath } from "../../base/paths.ts";
import type { HostView } from "../host.ts";

const FIRST_LINE_BYTES = 256;
/** A minimal RHEL 8 has only the last. */
const SYSTEM_PYTHONS = ["/usr/bin/python3", "/usr/libexec/platform-python"];

/** The host's Python, for a module whose first line names one that is not there. Otherwise nothing. */
export function substituteInterpreter(
  { files, directories }: Pick<HostView, "files" | "directories">,
  module: string,
): string[] {
  using file = files.openFile(module);
  const start = new Uint8Array(FIRST_LINE_BYTES);
  const line = fromBytes(start.subarray(0, file.read(start)));
  const named = /^#![ \t]*(\S*\/python3?)\s/.exec(line)?.[1];
  if (named === undefined || files.stat(named)) return [];
  const selected = joinPath(directories.work, "bin", "cfengine-selected-python");
  return [selected, ...SYSTEM_PYTHONS].filter((path) => files.stat(path)).slice(0, 1);
}
