/** How a command's end counts, by the return codes of the promise's classes body. */
import type { Outcome } from "../evaluator/keeping/outcome.ts";
import type { ActivePromise } from "../evaluator/promise_type.ts";
import type { CommandResult } from "../host/processes/commands.ts";
import type { Release } from "../language/releases.ts";
import type { LogLevel } from "../output/log.ts";

export interface Verdict {
  readonly outcome: Outcome;
  readonly level: LogLevel;
  readonly message: string;
}

/** A command that is taken to succeed has repaired something, unless the policy says that 0 means kept. */
export function outcomeOfSuccess({ classes }: ActivePromise["common"]): Outcome {
  const hasZero = (codes: readonly string[] = []) => codes.some((code) => Number(code) === 0);
  return hasZero(classes?.kept_returncodes) && !hasZero(classes?.repaired_returncodes) ? "kept" : "repaired";
}

/** At least one; several when the code is in several lists. `label` stands for the promiser in messages. */
export function verdictsOn(
  result: CommandResult,
  common: ActivePromise["common"],
  label: string,
  release: Release,
): Verdict[] {
  const { exitCode, timedOut } = result;
  if (timedOut) {
    return [{ outcome: "timed-out", level: "error", message: `Command '${label}' timed out and was ended` }];
  }
  if (exitCode === undefined) {
    return [{
      outcome: "failed",
      level: "error",
      message: `Finished script '${label}' - failed (abnormal termination)`,
    }];
  }
  const outcomes = ["kept", "repaired", "failed"] as const;
  const lists = outcomes.map((outcome) => common.classes?.[`${outcome}_returncodes`] ?? []);
  if (lists.every((codes) => codes.length === 0)) {
    const finished = `Finished command related to promiser '${label}' --`;
    return exitCode === 0 ? [{ outcome: "repaired", level: "verbose", message: `${finished} succeeded` }] : [{
      outcome: "failed",
      level: "error",
      message: `${finished} an error occurred, returned ${exitCode}`,
    }];
  }
  const returned = `Command related to promiser '${label}' returned code '${exitCode}'`;
  const listed = outcomes.filter((_, i) => lists[i].some((code) => Number(code) === exitCode)).map((
    outcome,
  ): Verdict => (
    {
      outcome,
      level: outcome === "failed" ? "error" : "info",
      message: `${returned} defined as promise ${outcome}`,
    }
  ));
  const message = `${returned} not defined as promise kept, not kept or repaired; setting to failed`;
  return listed.length > 0 ? listed : [{ outcome: "failed", level: release.unlistedExitCodeLevel, message }];
}
