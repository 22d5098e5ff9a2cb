import { Failure } from "../../base/errors.ts";
import type { Commands } from "../processes/commands.ts";

export type ReadAttempt = "read" | "failed" | "late" | "untried";

/** A read that hangs, as on a dead NFS mount, cannot be broken off in this process, so another makes it. */
export function tryReading(commands: Commands, path: string, seconds: number | undefined): ReadAttempt {
  try {
    const { exitCode, timedOut } = commands.run({
      argv: ["head", "-c", "1", "--", path],
      timeoutSeconds: seconds,
    });
    return timedOut ? "late" : exitCode === 0 ? "read" : "failed";
  } catch (error) {
    if (error instanceof Failure) return "untried";
    throw error;
  }
}
