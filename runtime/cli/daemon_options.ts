/** What the daemons make of their common flags. */
import { resolvePath } from "../base/paths.ts";
import { workDirectories } from "../host/directories.ts";
import { type Host, openHost } from "../host/host.ts";
import { environmentVariable } from "../host/self/environment.ts";
import { currentDirectory } from "../host/self/working_directory.ts";
import type { Log } from "../output/log.ts";
import { entryPath } from "../session/session.ts";
import type { ArgumentsWith } from "./arguments.ts";
import { type POLICY_FLAGS, sessionOptions } from "./policy_flags.ts";

const WORK_VARIABLE = "CFENGINE_TEST_OVERRIDE_WORKDIR";

/** A daemon leaves its working directory. */
export function absolute(path: string): string {
  return resolvePath(currentDirectory(), path);
}

/** `sessionOptions`, with a host and absolute paths. */
export function daemonOptions(args: ArgumentsWith<keyof typeof POLICY_FLAGS>, log: Log) {
  const given = sessionOptions(args, log);
  const host = openHost(workDirectories(absolute(workDirectories(given.workDirectory).work)));
  return { ...given, host, file: absolute(entryPath(host, given.file)) };
}

/** Added for the agents that a daemon starts, which must not fall back on the default work directory. */
export function commandEnvironment(
  args: ArgumentsWith<"workdir" | "ld-library-path">,
  { directories }: Host,
): Record<string, string> {
  const libraryPath = args.value("ld-library-path");
  return {
    ...(args.has("workdir") || environmentVariable(WORK_VARIABLE) !== undefined) &&
      { [WORK_VARIABLE]: directories.work },
    ...libraryPath !== undefined && { LD_LIBRARY_PATH: libraryPath },
  };
}
