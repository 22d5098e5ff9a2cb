import { clearProblem, hasProblem, reportProblem } from "../base/problem";
import { emitProgram } from "./emit";
import { measure } from "./measure";
import { parsePattern } from "./parse";
import { pruneChoices } from "./peephole";
import { addPrefilters } from "./prefilter";
import { disposeRegex, Program, Strategy } from "./program";
import { resolveReferences } from "./references";
import { scanner } from "./scanner";
import { freeNodes } from "./tree";

const MAX_PATTERN_LENGTH = 1 << 20;

function translate(program: Program, pattern: usize, length: i32): void {
  program.patternLength = length;
  program.addData(pattern, length);
  scanner.begin(program, pattern, length);
  const root = parsePattern();
  const hasReferences = resolveReferences();
  if (hasProblem()) return;
  measure(root);
  emitProgram(program, root);
  if (hasProblem() || program.strategy == Strategy.Memoise) return;
  pruneChoices(program);
  addPrefilters(program, root, hasReferences);
}

/** Picks the quickest strategy unless told to `memoise`. Returns null after reporting a problem. */
export function compileRegex(pattern: usize, length: i32, memoise: bool): Program | null {
  clearProblem();
  const program = new Program();
  if (memoise) program.strategy = Strategy.Memoise;
  if (length > MAX_PATTERN_LENGTH) reportProblem("it is over the limit of 1 MiB", MAX_PATTERN_LENGTH);
  else translate(program, pattern, length);
  freeNodes();
  if (!hasProblem()) return program;
  disposeRegex(program);
  return null;
}
