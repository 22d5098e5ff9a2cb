import { clearProblem, hasProblem, reportProblem } from "../base/problem";
import { emitNfa } from "./automaton/nfa";
import { emitProgram } from "./emit";
import { measure } from "./measure";
import { parsePattern } from "./parse";
import { pruneChoices } from "./peephole";
import { addPrefilters } from "./prefilter";
import { Dialect, disposeRegex, Program, Setting, Strategy } from "./program";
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
  if (program.strategy >= Strategy.Automaton) return emitNfa(program, root);
  emitProgram(program, root);
  if (hasProblem()) return;
  if (program.strategy != Strategy.Memoise) pruneChoices(program);
  // Which offsets are tried is part of what verbs mean.
  if (program.strategy != Strategy.Memoise || program.has(Setting.HasVerbs)) {
    addPrefilters(program, root, hasReferences);
  }
}

/** The automaton takes over after `coldBytes` of text. Returns null after reporting a problem. */
export function compileRegex(
  pattern: usize,
  length: i32,
  dialect: Dialect,
  strategy: Strategy,
  coldBytes: i32,
): Program | null {
  clearProblem();
  const program = new Program();
  program.dialect = dialect;
  program.strategy = strategy;
  program.coldBytes = coldBytes;
  if (length > MAX_PATTERN_LENGTH) reportProblem("it is over the limit of 1 MiB", MAX_PATTERN_LENGTH);
  else translate(program, pattern, length);
  freeNodes();
  if (!hasProblem()) return program;
  disposeRegex(program);
  return null;
}

/** The same pattern for another strategy. */
export function compileAs(program: Program, strategy: Strategy): Program | null {
  const twin = compileRegex(program.data.start, program.patternLength, program.dialect, strategy, 0);
  if (twin) twin.start = program.start;
  return twin;
}
