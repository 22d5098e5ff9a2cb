import { Failure, SystemError } from "../../base/errors.ts";
import type { Commands } from "./commands.ts";

const FOLDERS = ["/usr/sbin", "/sbin", "/usr/bin", "/bin"];
const DENIAL = /Operation not permitted|Permission denied|must be superuser|only root/i;

/** Runs one of the system's own tools, never one from the caller's PATH. Its failure is thrown, with its words. */
export function runSystemTool(
  commands: Commands,
  [tool, ...args]: readonly string[],
  timeoutSeconds: number,
): void {
  for (const folder of FOLDERS) {
    try {
      const argv = [`${folder}/${tool}`, ...args];
      const { exitCode, timedOut, output } = commands.run({
        argv,
        timeoutSeconds,
        environment: { LC_ALL: "C" },
      });
      if (exitCode === 0) return;
      const cause = timedOut
        ? `${tool} did not end within ${timeoutSeconds} seconds`
        : output.trim() || `${tool} failed`;
      throw DENIAL.test(output) ? new SystemError("EPERM", cause) : new Failure(cause);
    } catch (error) {
      if (!(error instanceof SystemError && error.code === "ENOENT")) throw error;
    }
  }
  throw new Failure(`${tool} is not installed in any of ${FOLDERS.join(", ")}`);
}
