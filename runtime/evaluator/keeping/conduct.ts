/** What each mode of a run means for a change. No other code knows the modes apart. */
import type { Change } from "../change.ts";

/**
 * Only "repair" changes the host. "dry-run" is 3.21's, which counts a needed repair as not kept. "predict" goes on
 * as if each repair had worked. "simulate" does so for files and packages, and logs those changes as made.
 */
export type Mode = "repair" | "dry-run" | "predict" | "simulate";

type Subject = "files" | "packages" | "other";

interface Conduct {
  readonly loggedAsMade: readonly Subject[];
  readonly countedAsMade: readonly Subject[];
}

const ALL = ["files", "packages", "other"] as const;

/** "warn" is for a promise whose `action_policy` says so, whatever the run's mode. */
const CONDUCTS: Readonly<Record<Mode | "warn", Conduct>> = {
  repair: { loggedAsMade: ALL, countedAsMade: ALL },
  "dry-run": { loggedAsMade: [], countedAsMade: [] },
  predict: { loggedAsMade: [], countedAsMade: ALL },
  simulate: { loggedAsMade: ["files", "packages"], countedAsMade: ["files", "packages"] },
  warn: { loggedAsMade: [], countedAsMade: [] },
};

function subjectOf(change: Change): Subject {
  if (change.isReport) return "other";
  return !("apply" in change) ? "files" : change.packages ? "packages" : "other";
}

export function isLoggedAsMade(mode: Mode | "warn", change: Change): boolean {
  return CONDUCTS[mode].loggedAsMade.includes(subjectOf(change));
}

export function isCountedAsMade(mode: Mode | "warn", change: Change): boolean {
  return CONDUCTS[mode].countedAsMade.includes(subjectOf(change));
}
