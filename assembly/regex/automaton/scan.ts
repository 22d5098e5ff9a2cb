/** Runs an automaton over one text. */
import { Char } from "../../base/ascii";
import { Side, sideAt } from "../assertions";
import { Program, Start } from "../program";
import { nextStart } from "../starts";
import { EDGE, FINAL_NEWLINE, follow, Mode, startState, Tag } from "./dfa";

export const NOT_FOUND = -1;
/** The table of states is full. */
export const GAVE_UP = -2;

/** A skip that passes fewer bytes than this is slower than reading them. */
const SKIP_COST = 16;
const MAX_SKIP_CREDIT = 4096;

/** Where `glide` stopped. */
let state: usize = 0;

/** Follows transitions that need no attention, and returns the offset of the first that does, or `limit`. */

function glide(text: usize, from: i32, limit: i32): i32 {
  let current = state;
  let at = text + from;
  for (const end = text + limit; at < end; at++) {
    const next = load<usize>(current + (<usize> load<u8>(at) << 2));
    if (next & Tag.All) break;
    current = next;
  }
  state = current;
  return <i32> (at - text);
}

/** `\Z` tells a final newline from others, so that has a column of its own. */

function plainLength(text: usize, length: i32): i32 {
  return length - i32(length > 0 && load<u8>(text + length - 1) == Char.Newline);
}

function columnAt(text: usize, length: i32, plain: i32, at: i32): i32 {
  if (<u32> at < <u32> plain) return load<u8>(text + at);
  return <u32> at < <u32> length ? FINAL_NEWLINE : EDGE;
}

/** `length` if the first match is the whole text. */
export function scanWhole(nfa: Program, text: usize, length: i32): i32 {
  const plain = plainLength(text, length);
  let next = startState(nfa, Mode.Whole, Side.Edge);
  for (let at = 0; !(next & Tag.All); at++) {
    state = next;
    at = glide(text, at, plain);
    next = follow(nfa, state, columnAt(text, length, plain, at));
  }
  return next & Tag.Unknown ? GAVE_UP : next & Tag.Matched ? length : NOT_FOUND;
}

/** Where the first match ends; or, if `anyWillDo`, where one does. */
export function scanForEnd(program: Program, text: usize, length: i32, from: i32, anyWillDo: bool): i32 {
  const nfa = changetype<Program>(program.nfa);
  const plain = plainLength(text, length);
  let end = NOT_FOUND;
  let next = startState(nfa, Mode.Search, sideAt(text, length, from - 1));
  for (let at = from; !(next & (Tag.Unknown | Tag.Dead));) {
    state = next & ~Tag.All;
    at = glide(text, at, plain);
    const column = columnAt(text, length, plain, at);
    next = follow(nfa, state, column);
    if (next & Tag.Matched) {
      end = at;
      if (anyWillDo) break;
    }
    at++;
    if ((next & (Tag.Idle | Tag.Unknown)) != Tag.Idle) continue;
    if (nfa.skipDebt > MAX_SKIP_CREDIT || program.start == Start.Anywhere) {
      store<usize>(state + (column << 2), next & ~Tag.Idle);
      continue;
    }
    const start = nextStart(program, text, length, at);
    if (start < 0) break;
    nfa.skipDebt = max(nfa.skipDebt + SKIP_COST - (start - at), 0);
    at = start;
    next = startState(nfa, Mode.Search, sideAt(text, length, at - 1));
  }
  return next & Tag.Unknown ? GAVE_UP : end;
}

/** The earliest offset from `from` on at which a match that ends at `end` begins. */
export function scanForStart(nfa: Program, text: usize, length: i32, from: i32, end: i32): i32 {
  const plain = plainLength(text, length);
  let start = NOT_FOUND;
  let next = startState(nfa, Mode.Backward, sideAt(text, length, end));
  for (let at = end; at >= from && !(next & (Tag.Unknown | Tag.Dead)); at--) {
    const current = next & ~Tag.All;
    const column = columnAt(text, length, plain, at - 1);
    next = load<usize>(current + (column << 2));
    if (next & Tag.Unknown) next = follow(nfa, current, column);
    start = select(at, start, next & Tag.Matched);
  }
  return next & Tag.Unknown ? GAVE_UP : start;
}
