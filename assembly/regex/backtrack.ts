/** Runs a program from one offset. It never recurses, and every step is paid for from a budget. */
import { Char, toLower } from "../base/ascii";
import { assertionHolds } from "./assertions";
import { isFullSet, setHas, skipSet } from "./byte_set";
import { findByteBackwards, startsWith } from "./literal";
import { hasFailed, noteFailure } from "./memo";
import { ANY_GROUP, ENTRY, Instruction, INSTRUCTION_SIZE, Op, Program } from "./program";
import * as trail from "./trail";
import { Entry, Frame } from "./trail";

export const enum Outcome {
  EndlessRecursion = -3,
  StackLimit = -2,
  WorkLimit = -1,
  NoMatch = 0,
  Match = 1,
}

let program = changetype<Program>(0);
let code: usize = 0;
let data: usize = 0;
let text: usize = 0;
let length = 0;
let searchStart = 0;
let budget: i64 = 0;

/** The next instruction, and the offset in the text. */
let next = 0;
let at = 0;
/** The height on the trail of the innermost open enclosure, or -1. */
let enclosure = -1;
/** Counts looks at captures and calls. A failure that involved none holds however its place is reached. */
let peeks = 0;

export function beginSearch(
  target: Program,
  subject: usize,
  subjectLength: i32,
  from: i32,
  steps: i64,
): void {
  program = target;
  code = target.code.start;
  data = target.data.start;
  text = subject;
  length = subjectLength;
  searchStart = from;
  budget = steps;
  trail.resetSlots(target.slotCount);
}

function instructionAt(address: i32): Instruction {
  return changetype<Instruction>(code + address);
}

function byteAt(offset: i32): i32 {
  return offset < length ? <i32> load<u8>(text + offset) : -1;
}

function takeBytes(bytes: usize, count: i32): bool {
  if (count > length - at) return false;
  budget -= count >> 4;
  at += count;
  return startsWith(text + at - count, bytes, count);
}

function takeGroup(group: i32, caseless: bool): bool {
  peeks++;
  const start = trail.slot(2 * group);
  const end = trail.slot(2 * group + 1);
  if (end < 0) return false;
  if (!caseless) return takeBytes(text + start, end - start);
  for (let offset = start; offset < end; offset++, budget--) {
    if (toLower(byteAt(offset)) != toLower(byteAt(at++))) return false;
  }
  return true;
}

function takeNewline(): bool {
  const byte = byteAt(at++);
  if (byte == Char.Return && byteAt(at) == Char.Newline) at++;
  return (byte >= Char.Newline && byte <= Char.Return) || byte == 0x85;
}

/** Takes up to `most` bytes of a run's set, and tells whether that is enough for it. */
function takeRun(run: Instruction, most: i32): bool {
  const start = at;
  const limit = start + min(most, length - start);
  if (isFullSet(data + run.operand)) at = limit;
  else {
    at = skipSet(data + run.operand, text, start, limit);
    budget -= (at - start) >> 4;
  }
  return at - start >= run.min;
}

/** Ends the greedy run at `address` as late as it can from `highest` down to `lowest`. */
function endGreedyRun(address: i32, highest: i32, lowest: i32): bool {
  const nextByte = instructionAt(address).nextByte;
  at = nextByte < 0 ? highest : findByteBackwards(text, lowest, min(highest, length - 1), nextByte);
  budget -= (highest - at) >> 4;
  if (at > lowest) trail.push(address | Entry.GreedyRun, at - 1, lowest);
  return at >= lowest;
}

/** Ends the lazy run at `address` as early as it can from `lowest` up to `highest`. */
function endLazyRun(address: i32, lowest: i32, highest: i32): void {
  const run = instructionAt(address);
  for (at = lowest; at < highest && setHas(data + run.operand, byteAt(at)); at++, budget--) {
    if (run.nextByte < 0 || run.nextByte == byteAt(at)) {
      return trail.push(address | Entry.LazyRun, at + 1, highest);
    }
  }
}

function split(instruction: Instruction): void {
  if (instruction.nextByte >= 0 && instruction.nextByte != byteAt(at)) next = instruction.alternative;
  else {
    trail.push(instruction.alternative | Entry.Choice, at, 0);
    next = instruction.target;
  }
}

function memoSplit(instruction: Instruction, address: i32): bool {
  // Until a loop's round has consumed something, what follows depends on that too.
  if (instruction.loopSlot && trail.slot(instruction.loopSlot) == at) {
    trail.push(instruction.alternative | Entry.Choice, at, 0);
  } else if (hasFailed(instruction.operand, at)) return false;
  else trail.push(address | Entry.MemoChoice, at, peeks);
  next = instruction.target;
  return true;
}

function openEnclosure(address: i32): void {
  const height = trail.height;
  trail.push(address | Entry.Enclosure, at, enclosure);
  enclosure = height;
}

function closeEnclosure(exit: Instruction): void {
  const base = enclosure;
  const frame = trail.frameAt(base);
  enclosure = frame.extra;
  budget -= (trail.height - base) >> 4;
  if (exit.op == Op.Rewind || exit.op == Op.Abandon) at = frame.offset;
  if (exit.op == Op.Commit || exit.op == Op.Rewind) return trail.cutTo(base);
  next = exit.op == Op.Return ? frame.address + INSTRUCTION_SIZE : exit.target;
  const matchStart = trail.slot(0);
  trail.unwindTo(base);
  // A call forgets its captures, but not its `\K`.
  if (exit.op == Op.Return && matchStart != trail.slot(0)) trail.saveSlot(0, matchStart);
}

function isInCall(group: i32): bool {
  peeks++;
  for (let height = enclosure; height >= 0; height = trail.frameAt(height).extra, budget--) {
    const opener = instructionAt(trail.frameAt(height).address);
    if (opener.op == Op.Call) return group == ANY_GROUP || group == opener.operand;
  }
  return false;
}

/** Whether the call at `address` is already under way from this very offset. */
function isCallingItself(address: i32): bool {
  for (let height = enclosure; height >= 0; height = trail.frameAt(height).extra, budget--) {
    const frame = trail.frameAt(height);
    if (frame.offset != at) break;
    if (frame.address == address) return true;
  }
  return false;
}

/** Takes up the choice that a frame holds, if it holds one. */
function resume(frame: Frame): bool {
  const address = frame.address;
  at = frame.offset;
  switch (frame.entry) {
    case Entry.Choice:
      next = address;
      return true;
    case Entry.MemoChoice:
      trail.push(address | Entry.MemoFailure, at, frame.extra);
      next = instructionAt(address).alternative;
      return true;
    case Entry.MemoFailure:
      if (frame.extra == peeks) noteFailure(instructionAt(address).operand, at);
      return false;
    case Entry.GreedyRun:
      next = address + INSTRUCTION_SIZE;
      return endGreedyRun(address, at, frame.extra);
    case Entry.LazyRun:
      next = address + INSTRUCTION_SIZE;
      endLazyRun(address, at, frame.extra);
      return true;
    case Entry.Enclosure:
      enclosure = frame.extra;
      next = instructionAt(address).target;
      return true;
  }
  trail.undo(frame);
  return false;
}

/** Carries out one instruction, which pushes one frame at most. Returns false if the text does not fit it. */
function step(instruction: Instruction, address: i32): bool {
  const operand = instruction.operand;
  switch (instruction.op) {
    case Op.Byte:
      return byteAt(at++) == operand;
    case Op.Literal:
      return takeBytes(data + operand, instruction.min);
    case Op.Set:
      return at < length && setHas(data + operand, load<u8>(text + at++));
    case Op.PossessiveRun:
      return takeRun(instruction, instruction.max);
    case Op.GreedyRun: {
      const start = at;
      return takeRun(instruction, instruction.max) && endGreedyRun(address, at, start + instruction.min);
    }
    case Op.LazyRun:
      if (!takeRun(instruction, instruction.min)) return false;
      endLazyRun(address, at, at + min(instruction.max - instruction.min, length - at));
      return true;
    case Op.Newline:
      return takeNewline();
    case Op.Assert:
      return assertionHolds(operand, text, length, searchStart, at);
    case Op.Jump:
      next = instruction.target;
      return true;
    case Op.Split:
      split(instruction);
      return true;
    case Op.MemoSplit:
      return memoSplit(instruction, address);
    case Op.Save:
      trail.saveSlot(operand, at);
      return true;
    case Op.Close:
      trail.saveSlotPair(2 * operand, trail.slot(program.openingSlot(operand)), at);
      return true;
    case Op.JumpIfEmpty:
      if (trail.slot(operand) == at) next = instruction.target;
      return true;
    case Op.Reference:
    case Op.CaselessReference:
      return takeGroup(operand, instruction.op == Op.CaselessReference);
    case Op.JumpIfUnset:
      peeks++;
      if (trail.slot(2 * operand + 1) < 0) next = instruction.target;
      return true;
    case Op.JumpUnlessInCall:
      if (!isInCall(operand)) next = instruction.target;
      return true;
    case Op.Call:
      next = instruction.alternative;
      openEnclosure(address);
      return true;
    case Op.Enter:
      openEnclosure(address);
      return true;
    case Op.Commit:
    case Op.Rewind:
    case Op.Abandon:
    case Op.Return:
      closeEnclosure(instruction);
      return true;
    case Op.StepBack:
      at -= operand;
      return at >= 0;
  }
  return false;
}

/** After a match the slots bound its groups. After no match they are as they were. */
export function attempt(start: i32): Outcome {
  next = ENTRY;
  at = start;
  enclosure = -1;
  trail.setSlot(0, start);
  while (--budget >= 0) {
    const address = next;
    const instruction = instructionAt(address);
    if (instruction.op == Op.Match) {
      trail.setSlot(1, at);
      return Outcome.Match;
    }
    if (!trail.hasRoom()) return Outcome.StackLimit;
    if (instruction.op == Op.Call && isCallingItself(address)) return Outcome.EndlessRecursion;
    next += INSTRUCTION_SIZE;
    if (step(instruction, address)) continue;
    do if (trail.height == 0) return Outcome.NoMatch; while (!resume(trail.pop()));
  }
  return Outcome.WorkLimit;
}
