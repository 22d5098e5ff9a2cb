/**
 * The look-aheads that a thread has passed and the text has yet to settle. They run beside it, a byte at a time.
 * A look is whether it is negative, then its sorted spots; a thread has a sorted list of looks. Each has a number.
 */
import { Buffer } from "../../base/buffer";
import { Names } from "../../base/names";
import { holdsBetween, Side } from "../assertions";
import { FAIL, Op, Program } from "../program";
import { addWork, moveOver, moveTo, stepAt, Visits } from "./threads";

/** The empty list, and a look that has come true. */
export const ALL_HOLD = 0;
export const ONE_FAILS = -1;

let known = changetype<Names>(0);
const look = new Buffer();
const list = new Buffer();
const pending = new Buffer();
const visits = new Visits();

let nfa = changetype<Program>(0);
let byte = 0;
let before = Side.Edge;
let after = Side.Edge;

/** Makes every number void. */
export function forgetLooks(): void {
  if (known) known.dispose();
  known = new Names();
  known.intern(0, 0);
}

/** Names the byte that the calls below go over. */
export function aimLooks(target: Program, nextByte: i32, sideBefore: Side, sideAfter: Side): void {
  nfa = target;
  byte = nextByte;
  before = sideBefore;
  after = sideAfter;
}

function numberOf(words: Buffer): i32 {
  const count = known.count;
  const number = known.intern(words.start, words.size);
  // Counting a new one as much work bounds their memory too.
  if (number == count) addWork(8 * words.size + 128);
  return number;
}

function wordOf(number: i32, index: i32): i32 {
  return load<i32>(known.text(number) + (index << 2));
}

function wordsIn(number: i32): i32 {
  return known.length(number) >> 2;
}

function insertSorted(words: Buffer, first: i32, word: i32): void {
  let place = words.wordCount;
  while (place > first && words.word(place - 1) > word) place--;
  addWork(words.wordCount - place);
  if (place > first && words.word(place - 1) == word) return;
  words.extend(4);
  for (let i = words.wordCount - 1; i > place; i--) words.setWord(i, words.word(i - 1));
  words.setWord(place, word);
}

/** The look that the pending spots leave after the byte. */
function advanceLook(isNegative: bool): i32 {
  look.size = 0;
  look.pushWord(i32(isNegative));
  visits.begin();
  while (pending.size > 0) {
    const spot = pending.popWord();
    const step = stepAt(nfa, spot);
    if (step.op == Op.Match) {
      pending.size = 0;
      return isNegative ? ONE_FAILS : ALL_HOLD;
    }
    if (spot == FAIL || !visits.add(nfa, spot, ALL_HOLD)) continue;
    if (step.op == Op.Split) {
      pending.pushWord(moveTo(nfa, spot, step.alternative));
      pending.pushWord(moveTo(nfa, spot, step.target));
    } else if (step.op == Op.Assert) {
      if (holdsBetween(step.operand, before, after)) pending.pushWord(moveTo(nfa, spot, step.target));
    } else {
      const moved = moveOver(nfa, spot, byte);
      if (moved != FAIL) insertSorted(look, 1, moved);
    }
  }
  return look.wordCount > 1 ? numberOf(look) : isNegative ? ALL_HOLD : ONE_FAILS;
}

/** What is left of a thread's looks after the byte. */
export function advanceLooks(looks: i32): i32 {
  if (looks == ALL_HOLD) return ALL_HOLD;
  list.size = 0;
  for (let i = 0; i < wordsIn(looks); i++) {
    const old = wordOf(looks, i);
    for (let place = 1; place < wordsIn(old); place++) pending.pushWord(wordOf(old, place));
    const rest = advanceLook(wordOf(old, 0) != 0);
    if (rest == ONE_FAILS) return ONE_FAILS;
    if (rest != ALL_HOLD) insertSorted(list, 0, rest);
  }
  return numberOf(list);
}

/** Adds to looks that are past the byte one that begins before it, at `spot`. */
export function withLook(looks: i32, spot: i32, isNegative: bool): i32 {
  pending.pushWord(spot);
  const rest = advanceLook(isNegative);
  if (rest == ONE_FAILS) return ONE_FAILS;
  if (rest == ALL_HOLD) return looks;
  list.size = 0;
  list.pushBytes(known.text(looks), known.length(looks));
  insertSorted(list, 0, rest);
  return numberOf(list);
}
