/** Counts the lines of a buffer that a pattern matches whole. */
import { Char } from "../base/ascii";
import { acceptedEnds, scanLines } from "./automaton/lanes";
import { findByte, findByteBackwards } from "./literal";
import { automatonFor, backtrackWhole, Detail, giveUpAutomaton, noteFiltering, regexMatches } from "./match";
import { Program } from "./program";
import { findRequiredLiteral } from "./starts";

/** Where the required literal comes more often than this, the lanes are quicker than going from one to the next. */
const BYTES_PER_LITERAL = 256;
const TRIAL_LINES = 16;

let count = 0;
let first = 0;
/** Unless 0, a byte for each offset, which is set where a matching line ends. */
let flags: usize = 0;

function countLine(end: i32): void {
  count++;
  first = min(first, end);
  if (flags) store<u8>(flags + end, 1);
}

function lineStart(text: usize, within: i32): i32 {
  return findByteBackwards(text, 0, within - 1, Char.Newline) + 1;
}

function countOneByOne(program: Program, text: usize, length: i32, from: i32, mayUseLanes: bool): i32 {
  const hasLiteral = program.literalLength > 0;
  for (let at = from, tried = 0; at < length; tried++) {
    if (mayUseLanes && (!hasLiteral || (tried > TRIAL_LINES && at - from < tried * BYTES_PER_LITERAL))) {
      return countInLanes(program, text, length, at);
    }
    if (hasLiteral) {
      const found = findRequiredLiteral(program, text, length, at);
      if (found < 0) break;
      at = lineStart(text, found);
    }
    const end = <i32> (findByte(text + at, text + length, Char.Newline) - text);
    const outcome = regexMatches(program, text + at, end - at, Detail.Existence);
    if (outcome < 0) return outcome;
    if (outcome) countLine(end);
    at = end + 1;
  }
  return count;
}

function countInLanes(program: Program, text: usize, length: i32, from: i32): i32 {
  const nfa = automatonFor(program, program.coldBytes > length - from ? 0 : length - from);
  if (!nfa || !scanLines(nfa, text + from, text + length)) {
    if (nfa) giveUpAutomaton(program);
    return countOneByOne(program, text, length, from, false);
  }
  let passed = 0;
  for (let i = 0; i < acceptedEnds.wordCount; i++) {
    const end = acceptedEnds.word(i) - <i32> text;
    if (!nfa.isExact) {
      const start = lineStart(text, end);
      passed += end + 1 - start;
      const outcome = backtrackWhole(program, text + start, end - start);
      if (outcome < 0) return outcome;
      if (outcome == 0) continue;
    }
    countLine(end);
  }
  if (!nfa.isExact) noteFiltering(program, length - from, passed);
  return count;
}

/** Every line must end in a newline. Below 0 when a limit was reached. */
export function countMatchingLines(program: Program, text: usize, length: i32, endFlags: usize): i32 {
  flags = endFlags;
  count = 0;
  first = length;
  return countOneByOne(program, text, length, 0, true);
}

/** The offset of the newline after the first line that was counted. */
export function firstMatchingLineEnd(): i32 {
  return first;
}
