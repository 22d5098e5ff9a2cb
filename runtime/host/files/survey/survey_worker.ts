/** Surveys a tree from its far end, until the first thread has met it. */
import { useRegexDialect } from "../../../../wasm-core/regex.ts";
import { reading } from "../linux/calls.ts";
import { Findings } from "./findings.ts";
import type { SurveyRules } from "./rules.ts";
import { Surveyor } from "./surveyor.ts";

export interface SurveyAssignment {
  /** The worker's own, which it closes. */
  readonly descriptor: number;
  readonly path: string;
  readonly rules: SurveyRules;
  readonly memory: SharedArrayBuffer;
}

/** Deeper subtrees are too small to be worth telling of. */
const DEEPEST_TOLD = 4;

addEventListener("message", (event) => {
  const { descriptor, path, rules, memory } = (event as MessageEvent<SurveyAssignment>).data;
  const findings = new Findings(memory);
  useRegexDialect(rules.dialect);
  new Surveyor(rules, {
    goesBackwards: true,
    verdictOn: () => findings.isOver ? false : undefined,
    foundClear: (path, level) => level <= DEEPEST_TOLD && findings.add(path),
  }).survey(descriptor, path);
  reading().close(descriptor);
  close();
});
