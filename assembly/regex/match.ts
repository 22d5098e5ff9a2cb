/**
 * The way in to matching. Each function returns an Outcome: 1 for a match, whose groups `groupStart` and
 * `groupEnd` then give; 0 for none; below 0 when a limit was reached.
 */
import { Char } from "../base/ascii";
import { attempt, beginSearch, Outcome } from "./backtrack";
import { skipSet } from "./byte_set";
import { compileRegex } from "./compile";
import { findLiteral, startsWith } from "./literal";
import { closeMemo, openMemo } from "./memo";
import { Program, Start, Strategy } from "./program";
import { clearTrail, resetSlots, setSlot, slot } from "./trail";

/** Ordinary patterns stay far within this many steps; one that does not is repeating itself. */
const TRIAL_STEPS: i64 = 2000;
const TRIAL_STEPS_PER_BYTE: i64 = 32;
/** Each of the two strategies has half of the stated work limit. */
const FULL_STEPS: i64 = 50_000_000;
const FULL_STEPS_PER_BYTE: i64 = 128;

const newline = memory.data<u8>([<u8> Char.Newline]);

function findRequiredLiteral(program: Program, text: usize, length: i32, from: i32): i32 {
  return findLiteral(text, length, from, program.data.start + program.literal, program.literalLength);
}

/** The first offset from `from` on at which a match could begin, or -1. */
function nextStart(program: Program, text: usize, length: i32, from: i32): i32 {
  if (program.start == Start.AtLiteral) return findRequiredLiteral(program, text, length, from);
  if (program.start == Start.AtFirstByte) {
    return skipSet(program.data.start + program.neverFirst, text, from, length);
  }
  if (program.start != Start.AtLineStart || from == 0) return from;
  const lineEnd = findLiteral(text, length, from - 1, newline, 1);
  return lineEnd < 0 ? -1 : lineEnd + 1;
}

/** Tries the offsets that the filters of `program` allow, with the search that has been begun. */
function tryStarts(program: Program, text: usize, length: i32, from: i32, anchored: bool): Outcome {
  let outcome = Outcome.NoMatch;
  if (anchored || program.start == Start.AtSearchStart) outcome = attempt(from);
  else {
    for (let start = from; outcome == Outcome.NoMatch && start <= length; start++) {
      start = nextStart(program, text, length, start);
      if (start < 0 || length - start < program.minLength) break;
      outcome = attempt(start);
    }
  }
  clearTrail();
  return outcome;
}

/** Null if the twin, which has more code than the original, is over the size limit. */
function memoisingTwinOf(program: Program): Program | null {
  if (program.strategy == Strategy.Memoise) return program;
  if (!program.memoisingTwin) {
    program.memoisingTwin = compileRegex(program.data.start, program.patternLength, true);
  }
  return program.memoisingTwin;
}

function run(program: Program, text: usize, length: i32, from: i32, anchored: bool): Outcome {
  if (program.literalLength > 0 && findRequiredLiteral(program, text, length, from) < 0) {
    return Outcome.NoMatch;
  }
  let outcome = Outcome.WorkLimit;
  if (program.strategy != Strategy.Memoise) {
    beginSearch(program, text, length, from, TRIAL_STEPS + TRIAL_STEPS_PER_BYTE * (length - from));
    outcome = tryStarts(program, text, length, from, anchored);
    if (outcome != Outcome.WorkLimit) return outcome;
  }
  const fullSteps = FULL_STEPS + FULL_STEPS_PER_BYTE * (length - from);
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

function literalAt(program: Program, start: i32): Outcome {
  if (start < 0) return Outcome.NoMatch;
  resetSlots(2);
  setSlot(0, start);
  setSlot(1, start + program.literalLength);
  return Outcome.Match;
}

/** Finds the first match that begins at or after `from`. */
export function regexSearch(program: Program, text: usize, length: i32, from: i32): i32 {
  if (from < 0 || length - from < program.minLength) return Outcome.NoMatch;
  if (program.strategy == Strategy.Literal) {
    return literalAt(program, findRequiredLiteral(program, text, length, from));
  }
  return run(program, text, length, from, false);
}

/** CFEngine's anchored match: the first match found must be the whole text, and no other is sought. */
export function regexMatches(program: Program, text: usize, length: i32): i32 {
  if (length < program.minLength) return Outcome.NoMatch;
  if (
    program.start == Start.AtLiteral &&
    !startsWith(text, program.data.start + program.literal, program.literalLength)
  ) {
    return Outcome.NoMatch;
  }
  const outcome = program.strategy == Strategy.Literal
    ? literalAt(program, 0)
    : run(program, text, length, 0, true);
  return outcome == Outcome.Match && (slot(0) != 0 || slot(1) != length) ? Outcome.NoMatch : outcome;
}

/** -1 for a group that took no part. Group 0 is the whole match. */
export function groupStart(group: i32): i32 {
  // `\K` in a look-ahead can put the start after the end.
  return min(slot(2 * group), slot(2 * group + 1));
}

export function groupEnd(group: i32): i32 {
  return slot(2 * group + 1);
}
