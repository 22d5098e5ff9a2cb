/** Policy calls the programs in the work directory's bin/, wherever they are installed. */
import { sameBytes, toBytes } from "../base/bytes.ts";
import { joinPath } from "../base/paths.ts";
import type { Host } from "./host.ts";
import { ownProgram } from "./own_programs.ts";
import { quoteForShell } from "./processes/command_line.ts";

export const LINKED_PROGRAMS =
  "agent execd graph key know monitord net promises report runagent secret serverd"
    .split(" ").map((name) => `cf-${name}`);

/** For a program that is not a single executable, as in the sources. */
function wrapperOf(command: readonly string[]): Uint8Array {
  return toBytes(`#!/bin/sh\nexec ${command.map(quoteForShell).join(" ")} "$@"\n`);
}

function starts({ files }: Host, path: string, command: readonly string[]): boolean {
  if (command.length === 1 && files.realPath(path) === files.realPath(command[0])) return true;
  const wanted = command.length === 1 ? files.readFile(command[0]) : wrapperOf(command);
  return files.stat(path)?.size === wanted.length && sameBytes(files.readFile(path), wanted);
}

/**
 * Replaces nothing but a dangling link, and adds nothing to a bin/ that is itself a link, as to /usr/bin. Gives the
 * names that lead to another installation.
 */
export function linkPrograms(host: Host): string[] {
  const { files, directories: { bin } } = host;
  if (!files.lstat(bin)) files.makeDirectories(bin, 0o755);
  const isOwnFolder = files.lstat(bin)?.kind === "directory";
  const foreign: string[] = [];
  for (const name of LINKED_PROGRAMS) {
    const [path, command] = [joinPath(bin, name), ownProgram(name)];
    if (!files.stat(command[0])) continue;
    if (files.stat(path)) {
      if (!starts(host, path, command)) foreign.push(name);
    } else if (isOwnFolder) {
      if (files.lstat(path)) files.remove(path);
      if (command.length === 1) files.symlink(command[0], path);
      else files.writeFile(path, wrapperOf(command), 0o755);
    }
  }
  return foreign;
}
