/** From best to worst. "warned" is a repair that was needed but, by `action_policy` or a dry run, not made. */
const OUTCOMES = ["skipped", "kept", "repaired", "warned", "timed-out", "denied", "failed"] as const;

export type Outcome = typeof OUTCOMES[number];

export function worseOutcome(a: Outcome, b: Outcome): Outcome {
  return a !== b && OUTCOMES.indexOf(a) < OUTCOMES.indexOf(b) ? b : a;
}

export function isSuccess(outcome: Outcome): boolean {
  return outcome === "kept" || outcome === "repaired";
}
