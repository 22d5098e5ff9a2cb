import { Failure, hasCode, SystemError } from "../../base/errors.ts";
import type { CommandResult, Commands } from "./commands.ts";

const FOLDERS = ["/usr/sbin", "/sbin", "/usr/bin", "/bin"];
const DENIAL = /Operation not permitted|Permission denied|must be superuser|only root/i;

function runFromSystemFolder(
  commands: Commands,
  [tool, ...args]: readonly string[],
  timeoutSeconds: number,
  input?: string,
): CommandResult {
  for (const folder of FOLDERS) {
    try {
      const argv = [`${folder}/${tool}`, ...args];
      return commands.run({ argv, timeoutSeconds, input, stderr: "capture", environment: { LC_ALL: "C" } });
    } catch (error) {
      if (!hasCode(error, "ENOENT")) throw error;
    }
  }
  throw new Failure(`${tool} is not installed in any of ${FOLDERS.join(", ")}`);
}

/** As `runSystemTool`, for a question whose exit code is part of the answer. */
export function askSystemTool(commands: Commands, argv: readonly string[], timeoutSeconds: number): string {
  const { exitCode, output, errorOutput } = runFromSystemFolder(commands, argv, timeoutSeconds);
  if (exitCode !== undefined && output.trim() !== "") return output;
  throw new Failure(errorOutput.trim() || `${argv[0]} gave no answer`);
}

/**
 * Runs one of the system's own tools, never one from the caller's PATH, and gives its output. Its failure is
 * thrown, with its words.
 */
export function runSystemTool(
  commands: Commands,
  argv: readonly string[],
  timeoutSeconds: number,
  input?: string,
): string {
  const { exitCode, timedOut, output, errorOutput } = runFromSystemFolder(
    commands,
    argv,
    timeoutSeconds,
    input,
  );
  if (exitCode === 0) return output;
  const cause = timedOut
    ? `${argv[0]} did not end within ${timeoutSeconds} seconds`
    : (output + errorOutput).trim() || `${argv[0]} ${exitCode === undefined ? "was killed" : "failed"}`;
  throw DENIAL.test(cause) ? new SystemError("EPERM", cause) : new Failure(cause);
}
