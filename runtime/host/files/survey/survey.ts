/** A quick first look at a tree, on two threads if it is large, so that a search can pass over what is in order. */
import { workerUrl } from "../../../base/libraries.ts";
import type { OpenDirectory } from "../file_system.ts";
import { reading } from "../linux/calls.ts";
import { Findings } from "./findings.ts";
import type { SurveyRules } from "./rules.ts";
import type { SurveyAssignment } from "./survey_worker.ts";
import { Surveyor } from "./surveyor.ts";

/** A thread takes about as long to start as 20,000 names take to read, so a small tree gets none. */
const NAMES_BEFORE_HIRING = 2000;

function hire(top: OpenDirectory, rules: SurveyRules): Findings {
  const findings = new Findings();
  const descriptor = navigator.hardwareConcurrency > 1 ? top.duplicate?.() : undefined;
  if (descriptor === undefined) return findings;
  const worker = new Worker(workerUrl("survey_worker", import.meta.url), { type: "module" });
  // One that cannot start finds nothing, and is not missed.
  worker.onerror = (event) => event.preventDefault();
  worker.postMessage(
    { descriptor, path: top.path, rules, memory: findings.memory } satisfies SurveyAssignment,
  );
  return findings;
}

/** The paths of the directories below which no file matters. None, where the back end has no descriptors. */
export function surveyTree(top: OpenDirectory, rules: SurveyRules): ReadonlySet<string> {
  const descriptor = top.duplicate?.();
  if (descriptor === undefined) return new Set();
  const toldClear = new Set<string>();
  let findings: Findings | undefined;
  const surveyor = new Surveyor(rules, {
    goesBackwards: false,
    verdictOn(path, namesSeen) {
      if (namesSeen < NAMES_BEFORE_HIRING) return undefined;
      for (const told of (findings ??= hire(top, rules)).take()) toldClear.add(told);
      return toldClear.has(path) || undefined;
    },
  });
  try {
    surveyor.survey(descriptor, top.path);
    return surveyor.clear;
  } finally {
    findings?.end();
    reading().close(descriptor);
  }
}
