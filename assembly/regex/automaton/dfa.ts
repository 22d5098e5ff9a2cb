/**
 * Deterministic automata, made a transition at a time as texts need them. A state stands for the threads of the
 * NFA that are alive, best first, and is the address of its row of transitions. All patterns share one table.
 */
import { Buffer } from "../../base/buffer";
import { Names } from "../../base/names";
import { holdsBetween, Side, sideOf } from "../assertions";
import { FAIL, Op, Program, Start } from "../program";
import { advanceLooks, aimLooks, ALL_HOLD, forgetLooks, ONE_FAILS, withLook } from "./looks";
import { forgetWork, MAX_WORK, moveOver, moveTo, stepAt, Visits, work } from "./threads";

export const enum Mode {
  /** Finds where the first match ends. */
  Search,
  /** From the end of a match, finds where it begins. */
  Backward,
  /** Tells at the end of the text whether the first match is all of it. */
  Whole,
  /** The same for line after line. */
  Lines,
}

/** The low bits of a transition. One that has none needs no attention. */
export const enum Tag {
  /** Not worked out yet. From `follow`, it means that the table is full. */
  Unknown = 1,
  /** A match ends just before the byte. */
  Matched = 2,
  Dead = 4,
  /** No match is under way. */
  Idle = 8,
  All = 15,
}

/** The columns after those of the bytes. */
export const EDGE = 256;
export const FINAL_NEWLINE = 257;

const ROW_SIZE = 1040;
const MAX_STATES = 8192;
const MAX_KEY_BYTES = 16 << 20;
const SIDES = 5;
/** A key begins with the NFA's serial number, the mode, and the kind of byte last read. Threads follow. */
const KEY_HEAD = 3;
/** A spot, and looks. */
const THREAD_WORDS = 2;

let rows: usize = 0;
let keys = changetype<Names>(0);
let keyBytes = 0;
/** Counts the times that the table was emptied. */
let generation = 1;
let lastSerial = 0;
const key = new Buffer();
const pending = new Buffer();
const visits = new Visits();

/** Makes every state void. */
function emptyTable(): usize {
  keys.dispose();
  keys = new Names();
  keyBytes = 0;
  forgetWork();
  forgetLooks();
  generation++;
  return Tag.Unknown;
}

function beginKey(nfa: Program, mode: Mode, side: Side): void {
  key.size = 0;
  key.pushWord(nfa.serial);
  key.pushWord(mode);
  key.pushWord(nfa.hasAssertions ? side : Side.Other);
}

function pushThread(threads: Buffer, spot: i32, looks: i32): void {
  if (spot == FAIL || looks == ONE_FAILS) return;
  threads.pushWord(spot);
  threads.pushWord(looks);
}

function stateOfKey(): usize {
  const count = keys.count;
  const id = keys.intern(key.start, key.size);
  if (id == MAX_STATES || work > MAX_WORK || keyBytes > MAX_KEY_BYTES) return emptyTable();
  const state = rows + id * ROW_SIZE;
  if (id == count) {
    memory.fill(state, <u8> Tag.Unknown, ROW_SIZE);
    keyBytes += key.size;
  }
  return state;
}

function forgetStartStates(nfa: Program): void {
  if (!rows) {
    rows = heap.alloc(MAX_STATES * ROW_SIZE);
    keys = new Names();
    forgetLooks();
  }
  nfa.startStates.zero(4 * SIDES * (Mode.Lines + 1));
  nfa.generation = generation;
  nfa.serial = ++lastSerial;
}

function makeStartState(nfa: Program, mode: Mode, side: Side): usize {
  beginKey(nfa, mode, side);
  const searches = mode == Mode.Search && nfa.start != Start.AtSearchStart;
  const entry = mode == Mode.Backward ? nfa.backwardEntry : searches ? nfa.searchEntry : nfa.forwardEntry;
  pushThread(key, entry, ALL_HOLD);
  const state = stateOfKey();
  nfa.startStates.setWord(mode * SIDES + side, <i32> state);
  return state;
}

/** `side` is what lies behind the place of the start. Gives Tag.Unknown if the table is full. */

export function startState(nfa: Program, mode: Mode, side: Side): usize {
  if (nfa.generation != generation) forgetStartStates(nfa);
  const state = <usize> nfa.startStates.word(mode * SIDES + side);
  return state ? state : makeStartState(nfa, mode, side);
}

const enum Found {
  Nothing,
  /** A match that ended earlier, and waited for its looks. */
  EarlierMatch,
  Match,
}

/** Adds to the key what the pending threads become after `byte`. Tells what ends before it. */
function advance(nfa: Program, byte: i32, before: Side, after: Side, stopsAtMatch: bool): Found {
  let found = Found.Nothing;
  visits.begin();
  while (pending.size > 0) {
    const looks = pending.popWord();
    const spot = pending.popWord();
    if (!visits.add(nfa, spot, looks)) continue;
    const step = stepAt(nfa, spot);
    if (step.op == Op.Split) {
      pushThread(pending, moveTo(nfa, spot, step.alternative), looks);
      pushThread(pending, moveTo(nfa, spot, step.target), looks);
    } else if (step.op == Op.Assert) {
      if (holdsBetween(step.operand, before, after)) {
        pushThread(pending, moveTo(nfa, spot, step.target), looks);
      }
    } else if (step.op == Op.Enter) {
      const more = withLook(looks, moveTo(nfa, spot, step.alternative), step.operand != 0);
      pushThread(pending, moveTo(nfa, spot, step.target), more);
    } else if (step.op != Op.Match) pushThread(key, moveOver(nfa, spot, byte), looks);
    else if (looks != ALL_HOLD) pushThread(key, step.target, looks);
    else {
      found = max(found, spot == step.target ? Found.EarlierMatch : Found.Match);
      // The backtracker would never come to the choices that remain.
      if (stopsAtMatch) break;
    }
  }
  return found;
}

function workOut(nfa: Program, state: usize, column: i32): usize {
  const id = <i32> (state - rows) / ROW_SIZE;
  const source = keys.text(id);
  const mode = load<Mode>(source, 4);
  const behind = load<Side>(source, 8);
  const endsLine = mode == Mode.Lines && column == 0x0a;
  const byte = endsLine ? EDGE : column == FINAL_NEWLINE ? 0x0a : column;
  const ahead = byte == EDGE ? Side.Edge : column == FINAL_NEWLINE ? Side.FinalNewline : sideOf(byte);

  aimLooks(nfa, byte, behind, ahead);
  pending.size = 0;
  for (let at = keys.length(id) - 4 * THREAD_WORDS; at >= 4 * KEY_HEAD; at -= 4 * THREAD_WORDS) {
    pushThread(pending, load<i32>(source + at), advanceLooks(load<i32>(source + at, 4)));
  }
  beginKey(nfa, mode, ahead);
  const found = mode == Mode.Backward
    ? advance(nfa, byte, ahead, behind, false)
    : advance(nfa, byte, behind, ahead, nfa.isExact);
  if (work > MAX_WORK) return emptyTable();

  const matched = mode < Mode.Whole ? found != Found.Nothing : found == Found.Match && byte == EDGE;
  const tag = usize(matched) * Tag.Matched;
  if (endsLine) return startState(nfa, mode, Side.Edge) | tag;
  if (key.wordCount == KEY_HEAD) return tag | Tag.Dead;
  const isIdle = key.wordCount == KEY_HEAD + THREAD_WORDS && key.word(KEY_HEAD) == nfa.searchEntry;
  return stateOfKey() | tag | (isIdle ? <usize> Tag.Idle : 0);
}

/** The transition, worked out if need be. After Tag.Unknown no state may be used again. */
export function follow(nfa: Program, state: usize, column: i32): usize {
  const cell = state + (column << 2);
  if (load<usize>(cell) & Tag.Unknown) store<usize>(cell, workOut(nfa, state, column));
  return load<usize>(cell);
}
