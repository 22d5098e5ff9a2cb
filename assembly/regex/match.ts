/**
 * The way in to matching, which picks the strategy. Each function returns an Outcome: 1 for a match, whose
 * groups `groupStart` and `groupEnd` then give; 0 for none; below 0 when a limit was reached.
 */
import { backtrack } from "./attempts";
import { GAVE_UP, NOT_FOUND, scanForEnd, scanForStart, scanWhole } from "./automaton/scan";
import { Outcome } from "./backtrack";
import { compileAs } from "./compile";
import { startsWith } from "./literal";
import { disposeRegex, FAIL, Program, Setting, Start, Strategy } from "./program";
import { findRequiredLiteral } from "./starts";
import { resetSlots, setSlot, slot } from "./trail";
import { isUtf8 } from "./utf8";

/** How much the caller wants to know of a match. The order is that of `Detail` in wasm-core/regex.ts. */
export const enum Detail {
  Existence,
  Bounds,
  Groups,
}

/** How many bytes a pattern is left to the backtracker after its automaton has failed to help. */
const COOLING_BYTES = 8 << 20;
const MAX_FILTER_DEBT = 1 << 16;

/** The pattern's NFA, once it has seen enough text to repay making one. */
export function automatonFor(program: Program, bytes: i32): Program | null {
  if (program.coldBytes > 0) {
    program.coldBytes -= bytes + 1;
    if (program.coldBytes > 0) return null;
  }
  if (!program.nfa && program.strategy != Strategy.Memoise && !program.has(Setting.Accepts)) {
    program.nfa = compileAs(program, Strategy.Automaton);
  }
  const nfa = program.nfa;
  return nfa && nfa.forwardEntry != FAIL ? nfa : null;
}

/** The automaton has filled the table of states. A looser one may not. */
export function giveUpAutomaton(program: Program): void {
  const nfa = changetype<Program>(program.nfa);
  if (!nfa.isIntricate) program.coldBytes = COOLING_BYTES;
  else {
    disposeRegex(nfa);
    program.nfa = compileAs(program, Strategy.LooseAutomaton);
  }
}

/** An automaton that is not exact must rule out a quarter of the bytes to be worth running. */
export function noteFiltering(program: Program, seen: i32, passed: i32): void {
  const nfa = changetype<Program>(program.nfa);
  nfa.filterDebt = max(nfa.filterDebt + passed - (seen - (seen >> 2)), 0);
  if (nfa.filterDebt < MAX_FILTER_DEBT) return;
  nfa.filterDebt = 0;
  program.coldBytes = COOLING_BYTES;
}

function matchAt(start: i32, end: i32): Outcome {
  resetSlots(2);
  setSlot(0, start);
  setSlot(1, end);
  return Outcome.Match;
}

/** As in PCRE, a pattern for UTF-8 matches no text that is not. Later searches of a text do not look again. */
function isUnfit(program: Program, text: usize, length: i32, from: i32): bool {
  return length - from < program.minLength ||
    (program.has(Setting.Utf) && from == 0 && !isUtf8(text, length));
}

/** Finds the first match that begins at or after `from`. */
export function regexFind(program: Program, text: usize, length: i32, from: i32, detail: Detail): i32 {
  if (from < 0 || isUnfit(program, text, length, from)) return Outcome.NoMatch;
  let earliest = from;
  if (program.literalLength > 0) {
    const start = findRequiredLiteral(program, text, length, from);
    if (start < 0) return Outcome.NoMatch;
    if (program.strategy == Strategy.Literal) return matchAt(start, start + program.literalLength);
    if (program.start == Start.AtLiteral) earliest = start;
    else if (program.literalReach >= 0) earliest = max(from, start - program.literalReach);
  }
  const nfa = automatonFor(program, length - from);
  if (!nfa) return backtrack(program, text, length, from, false);
  const findsBounds = nfa.isExact && !nfa.isIntricate;
  const end = scanForEnd(program, text, length, earliest, !findsBounds || detail == Detail.Existence);
  if (end == NOT_FOUND) return Outcome.NoMatch;
  if (end != GAVE_UP) {
    if (nfa.isExact && detail == Detail.Existence) return Outcome.Match;
    if (!findsBounds) return backtrack(program, text, length, from, false);
    const start = program.start == Start.AtSearchStart ? from : scanForStart(nfa, text, length, from, end);
    if (start != GAVE_UP) {
      const needsGroups = detail == Detail.Groups && program.groupCount > 0;
      return needsGroups ? backtrack(program, text, length, start, true) : matchAt(start, end);
    }
  }
  giveUpAutomaton(program);
  return backtrack(program, text, length, from, false);
}

/** `regexMatches` by the backtracker alone. */
export function backtrackWhole(program: Program, text: usize, length: i32): i32 {
  if (isUnfit(program, text, length, 0)) return Outcome.NoMatch;
  const outcome = backtrack(program, text, length, 0, true);
  return outcome == Outcome.Match && (slot(0) != 0 || slot(1) != length) ? Outcome.NoMatch : outcome;
}

/** CFEngine's anchored match: the first match found must be the whole text, and no other is sought. */
export function regexMatches(program: Program, text: usize, length: i32, detail: Detail): i32 {
  if (length < program.minLength) return Outcome.NoMatch;
  if (program.start == Start.AtLiteral) {
    if (!startsWith(text, program.data.start + program.literal, program.literalLength)) {
      return Outcome.NoMatch;
    }
    if (program.strategy == Strategy.Literal) {
      return length == program.literalLength ? matchAt(0, length) : Outcome.NoMatch;
    }
  } else if (program.literalLength > 0 && findRequiredLiteral(program, text, length, 0) < 0) {
    return Outcome.NoMatch;
  }
  const nfa = automatonFor(program, length);
  if (nfa) {
    const end = scanWhole(nfa, text, length);
    if (!nfa.isExact) noteFiltering(program, length, max(end, 0));
    if (end == NOT_FOUND) return Outcome.NoMatch;
    if (end == GAVE_UP) giveUpAutomaton(program);
    else if (nfa.isExact && (detail != Detail.Groups || program.groupCount == 0)) return matchAt(0, length);
  }
  return backtrackWhole(program, text, length);
}

/** -1 for a group that took no part. Group 0 is the whole match. */
export function groupStart(group: i32): i32 {
  // `\K` in a look-ahead can put the start after the end.
  return min(slot(2 * group), slot(2 * group + 1));
}

export function groupEnd(group: i32): i32 {
  return slot(2 * group + 1);
}
