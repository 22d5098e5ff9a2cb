/** Runs the backtracker from each offset in turn, within the limit on work. */
import { Char } from "../base/ascii";
import { attempt, beginSearch, Outcome, restartAt } from "./backtrack";
import { skipSet } from "./byte_set";
import { compileAs } from "./compile";
import { closeMemo, openMemo } from "./memo";
import { Newline, Program, Setting, Start, Strategy } from "./program";
import { nextStart } from "./starts";
import { clearTrail } from "./trail";
import { isContinuation } from "./utf8";

/** Ordinary patterns stay far within this many steps; one that does not is repeating itself. */
const TRIAL_STEPS: i64 = 2000;
const TRIAL_STEPS_PER_BYTE: i64 = 32;
/** Each of the two strategies has half of the stated work limit. */
const FULL_STEPS: i64 = 50_000_000;
const FULL_STEPS_PER_BYTE: i64 = 128;

/** Whether the offset splits a character, or a CRLF that counts as one newline. */
function isMidway(program: Program, text: usize, from: i32, at: i32): bool {
  if (program.has(Setting.Utf) && isContinuation(load<u8>(text + at))) return true;
  return at > from && program.newline >= Newline.Crlf && !program.has(Setting.SpellsNewline) &&
    load<u8>(text + at - 1) == Char.Return && load<u8>(text + at) == Char.Newline;
}

/** Tries the offsets that the filters of `program` allow, with the search that has been begun. */
function tryStarts(program: Program, text: usize, length: i32, from: i32, anchored: bool): Outcome {
  let outcome = Outcome.NoMatch;
  if (anchored || program.start == Start.AtSearchStart) outcome = attempt(from);
  else {
    for (let start = from; outcome == Outcome.NoMatch && start <= length;) {
      start = nextStart(program, text, length, start);
      if (start < 0 || length - start < program.minLength) break;
      if (!program.hasPlainText && start < length && isMidway(program, text, from, start)) start++;
      else {
        outcome = attempt(start);
        const runEnd = program.leadingRun < 0 || outcome != Outcome.NoMatch
          ? 0
          : skipSet(program.data.start + program.leadingRun, text, start, length);
        start = max(restartAt, runEnd);
      }
    }
  }
  clearTrail();
  return outcome;
}

/** Null if the twin, which has more code than the original, is over the size limit. */
function memoisingTwinOf(program: Program): Program | null {
  if (program.strategy == Strategy.Memoise) return program;
  if (!program.memoisingTwin) program.memoisingTwin = compileAs(program, Strategy.Memoise);
  return program.memoisingTwin;
}

export function backtrack(program: Program, text: usize, length: i32, from: i32, anchored: bool): Outcome {
  let outcome = Outcome.WorkLimit;
  const fullSteps = FULL_STEPS + FULL_STEPS_PER_BYTE * (length - from);
  if (program.stepLimit < fullSteps) {
    beginSearch(program, text, length, from, program.stepLimit);
    if (program.strategy == Strategy.Memoise) openMemo(0, 0);
    outcome = tryStarts(program, text, length, from, anchored);
    closeMemo();
    return outcome == Outcome.WorkLimit ? Outcome.OwnLimit : outcome;
  }
  if (program.strategy != Strategy.Memoise) {
    beginSearch(program, text, length, from, TRIAL_STEPS + TRIAL_STEPS_PER_BYTE * (length - from));
    outcome = tryStarts(program, text, length, from, anchored);
    if (outcome != Outcome.WorkLimit) return outcome;
  }
  const twin = memoisingTwinOf(program);
  if (twin) {
    openMemo(twin.memoRows, length);
    beginSearch(twin, text, length, from, fullSteps);
    outcome = tryStarts(program, text, length, from, anchored);
    closeMemo();
    if (outcome >= Outcome.NoMatch || twin == program) return outcome;
  }
  // Where the memo does not help, as with a long look-ahead that keeps succeeding, the short cuts may.
  beginSearch(program, text, length, from, fullSteps);
  return tryStarts(program, text, length, from, anchored);
}
