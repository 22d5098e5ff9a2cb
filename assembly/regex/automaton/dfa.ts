/**
 * Deterministic automata, made a transition at a time as texts need them. A state stands for the places in the
 * NFA that are alive, best first, and is the address of its row of transitions. All patterns share one table.
 */
import { Buffer } from "../../base/buffer";
import { Names } from "../../base/names";
import { holdsBetween, Side, sideOf } from "../assertions";
import { setHas } from "../byte_set";
import { Op, Program, Start } from "../program";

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
/** Bounds the time that goes into one filling of the table, and the memory of its keys. */
const MAX_WORK = 1 << 25;
const MAX_KEY_BYTES = 8 << 20;
const SIDES = 5;
/** A key begins with the NFA's serial number, the mode, and the kind of byte last read. */
const KEY_HEAD = 3;

let rows: usize = 0;
let keys = changetype<Names>(0);
let work = 0;
let keyBytes = 0;
/** Counts the times that the table was emptied. */
let generation = 1;
let lastSerial = 0;
let lastVisit = 0;
const key = new Buffer();
const pending = new Buffer();

/** Makes every state void. */
function emptyTable(): usize {
  keys.dispose();
  keys = new Names();
  work = keyBytes = 0;
  generation++;
  return Tag.Unknown;
}

function beginKey(nfa: Program, mode: Mode, side: Side): void {
  key.size = 0;
  key.pushWord(nfa.serial);
  key.pushWord(mode);
  key.pushWord(nfa.hasAssertions ? side : Side.Other);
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
  }
  nfa.startStates.zero(4 * SIDES * (Mode.Lines + 1));
  nfa.generation = generation;
  nfa.serial = ++lastSerial;
}

function makeStartState(nfa: Program, mode: Mode, side: Side): usize {
  beginKey(nfa, mode, side);
  if (mode == Mode.Backward) key.pushWord(nfa.backwardEntry);
  else {key.pushWord(
      mode == Mode.Search && nfa.start != Start.AtSearchStart ? nfa.searchEntry : nfa.forwardEntry,
    );}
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

/** Adds to the key the places that the pending ones reach over `byte`. Returns whether a match ends before it. */
function advance(nfa: Program, byte: i32, before: Side, after: Side, stopsAtMatch: bool): bool {
  let matched = false;
  lastVisit++;
  for (; pending.size > 0; work++) {
    pending.size -= 4;
    const step = nfa.instruction(pending.word(pending.wordCount));
    if (step.visit == lastVisit) continue;
    step.visit = lastVisit;
    if (step.op == Op.Split) {
      pending.pushWord(step.alternative);
      pending.pushWord(step.target);
    } else if (step.op == Op.Assert) {
      if (holdsBetween(step.operand, before, after)) pending.pushWord(step.target);
    } else if (step.op == Op.Match) {
      // The backtracker would never come to the choices that remain.
      if (stopsAtMatch) return true;
      matched = true;
    } else if (byte != EDGE && step.op != Op.Fail) {
      if (step.op == Op.Byte ? step.operand == byte : setHas(nfa.data.start + step.operand, byte)) {
        key.pushWord(step.target);
      }
    }
  }
  return matched;
}

function workOut(nfa: Program, state: usize, column: i32): usize {
  const id = <i32> (state - rows) / ROW_SIZE;
  const source = keys.text(id);
  const mode = load<Mode>(source, 4);
  const behind = load<Side>(source, 8);
  pending.size = 0;
  for (let at = keys.length(id) - 4; at >= 4 * KEY_HEAD; at -= 4) pending.pushWord(load<i32>(source + at));

  const endsLine = mode == Mode.Lines && column == 0x0a;
  const byte = endsLine ? EDGE : column == FINAL_NEWLINE ? 0x0a : column;
  const ahead = byte == EDGE ? Side.Edge : column == FINAL_NEWLINE ? Side.FinalNewline : sideOf(byte);
  beginKey(nfa, mode, ahead);
  const matched = mode == Mode.Backward
    ? advance(nfa, byte, ahead, behind, false)
    : advance(nfa, byte, behind, ahead, nfa.isExact);

  const tag = usize(matched && (mode < Mode.Whole || byte == EDGE)) * Tag.Matched;
  if (endsLine) return startState(nfa, mode, Side.Edge) | tag;
  if (key.wordCount == KEY_HEAD) return tag | Tag.Dead;
  const isIdle = key.wordCount == KEY_HEAD + 1 && key.word(KEY_HEAD) == nfa.searchEntry;
  return stateOfKey() | tag | (isIdle ? <usize> Tag.Idle : 0);
}

/** The transition, worked out if need be. After Tag.Unknown no state may be used again. */
export function follow(nfa: Program, state: usize, column: i32): usize {
  const cell = state + (column << 2);
  if (load<usize>(cell) & Tag.Unknown) store<usize>(cell, workOut(nfa, state, column));
  return load<usize>(cell);
}
