// deno-fmt-ignore-file -- the formatter would drop each `@inline`, and with them a sixth of the speed.
/** Runs a program from one offset. It never recurses, and every step is paid for from a budget. */
import { isWordByte, toLower } from "../base/ascii";
import { assertionHolds, newlineLength } from "./assertions";
import { findInSetBackwards, isFullSet, setHas, skipSet } from "./byte_set";
import { classHas, isInRange } from "./character_class";
import { startsWith } from "./literal";
import { hasFailed, noteFailure } from "./memo";
import {
  ANY_GROUP,
  Assertion,
  Dialect,
  ENTRY,
  FAIL,
  Folding,
  Instruction,
  INSTRUCTION_SIZE,
  Op,
  Program,
  Setting,
  Verb,
} from "./program";
import * as trail from "./trail";
import { Entry, Frame, FRAME_SIZE } from "./trail";
import { clusterLength, isScriptRun } from "./unicode";
import { decode, startBefore, width } from "./utf8";

export const enum Outcome {
  /** One that the pattern sets. */
  OwnLimit = -4,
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
/** After no match, the offset of the next attempt. */
export let restartAt = 0;
let isUtf = false;

/** What a question to the host costs. */
const HOST_STEPS = 32;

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
  isUtf = target.has(Setting.Utf);
  trail.resetSlots(target.slotCount);
}

function instructionAt(address: i32): Instruction {
  return changetype<Instruction>(code + address);
}

function byteAt(offset: i32): i32 {
  return offset < length ? <i32> load<u8>(text + offset) : -1;
}

@inline
function takeBytes(bytes: usize, count: i32): bool {
  if (count > length - at) return false;
  budget -= count >> 4;
  at += count;
  return startsWith(text + at - count, bytes, count);
}

@inline
function takeGroup(group: i32, folding: Folding): bool {
  peeks++;
  const start = trail.slot(2 * group);
  const end = trail.slot(2 * group + 1);
  if (end < 0) return false;
  if (folding == Folding.None) return takeBytes(text + start, end - start);
  for (let offset = start; offset < end; budget--) {
    if (at >= length) return false;
    const wanted = decode(text, end, offset, isUtf);
    offset += width;
    if (!differInCaseAtMost(wanted, takeCharacter(), folding)) return false;
  }
  return true;
}

function differInCaseAtMost(a: i32, b: i32, folding: Folding): bool {
  if ((a | b) < 0x80 || !program.has(Setting.Utf | Setting.Ucp)) return toLower(a) == toLower(b);
  return isInRange(a, b, b, folding);
}

function takeCharacter(): i32 {
  const code = decode(text, length, at, isUtf);
  at += width;
  return code;
}

function takeFromClass(address: usize): bool {
  const code = takeCharacter();
  return code < 0x80 ? setHas(address, code) : classHas(address, code);
}

/** `size` is 0 if nothing fits. */
function take(size: i32): bool {
  at += size;
  return size > 0;
}

function stepBack(characters: i32): bool {
  if (!isUtf) return (at -= characters) >= 0;
  for (let i = 0; i < characters; i++, budget--) {
    if (at == 0) return false;
    at = startBefore(text, at, true);
  }
  return true;
}

@inline
function mayGoOn(instruction: Instruction): bool {
  return instruction.nextBytes < 0 ||
    (at < length && setHas(data + instruction.nextBytes, load<u8>(text + at)));
}

/** Takes up to `most` bytes of a run's set, and tells whether that is enough for it. */
@inline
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
@inline
function endGreedyRun(address: i32, highest: i32, lowest: i32): bool {
  const nextBytes = instructionAt(address).nextBytes;
  const notAfter = instructionAt(address).alternative;
  at = nextBytes < 0 ? highest : findInSetBackwards(
    data + nextBytes,
    notAfter ? data + notAfter : 0,
    text,
    lowest,
    min(highest, length - 1),
  );
  next = address + (notAfter ? 2 : 1) * INSTRUCTION_SIZE;
  budget -= (highest - at) >> 4;
  if (at > lowest) trail.push(address | Entry.GreedyRun, at - 1, lowest);
  return at >= lowest;
}

/** Ends the lazy run at `address` as early as it can from `lowest` up to `highest`. */
function endLazyRun(address: i32, lowest: i32, highest: i32): void {
  const run = instructionAt(address);
  for (at = lowest; at < highest && setHas(data + run.operand, byteAt(at)); at++, budget--) {
    if (mayGoOn(run)) {
      return trail.push(address | Entry.LazyRun, at + 1, highest);
    }
  }
}

function split(instruction: Instruction): void {
  if (!mayGoOn(instruction)) next = instruction.alternative;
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

/** In PCRE2 a call keeps its choices. So that it can forget its captures, it saves every slot above its frame. */
function openReentrantCall(): void {
  for (let slot = 2; slot < program.slotCount; slot++) trail.saveSlot(slot, trail.slot(slot));
  budget -= program.slotCount >> 2;
}

function leaveReentrantCall(): void {
  const base = enclosure;
  peeks++;
  trail.push(Entry.Returned, at, base);
  for (let slot = 2; slot < program.slotCount; slot++) {
    const saved = trail.frameAt(base + (slot - 1) * FRAME_SIZE).offset;
    if (saved != trail.slot(slot)) trail.saveSlot(slot, saved);
  }
  budget -= program.slotCount >> 2;
  enclosure = trail.frameAt(base).extra;
  next = trail.frameAt(base).address + INSTRUCTION_SIZE;
}

/** Drops the choices from `height` up. */
function giveUpTo(height: i32): void {
  while (trail.height > height) {
    const frame = trail.pop();
    if (frame.entry == Entry.Enclosure || frame.entry == Entry.Returned) enclosure = frame.extra;
    else trail.undo(frame);
  }
}

/** The offset at which the latest `(*MARK)` of the verb's name was passed, or -1. */
function findMark(verb: Instruction): i32 {
  for (let height = trail.height - FRAME_SIZE; height >= 0; height -= FRAME_SIZE, budget--) {
    const frame = trail.frameAt(height);
    if (frame.entry != Entry.Verb) continue;
    const mark = instructionAt(frame.address);
    if (mark.operand != Verb.Mark || mark.max != verb.max) continue;
    if (startsWith(data + mark.min, data + verb.min, verb.max)) return frame.offset;
  }
  return -1;
}

/** Backtracking has reached a verb. It ends the attempt, unless a call, condition or negative look-around holds it. */
function obey(verb: Instruction, thenHeight: i32): void {
  if (verb.operand == Verb.Mark) return;
  if (verb.operand == Verb.Then) return giveUpTo(thenHeight);
  const skipTo = verb.operand == Verb.Skip && verb.max > 0 ? findMark(verb) : at;
  if (skipTo < 0) return;
  for (let height = enclosure; height >= 0; height = trail.frameAt(height).extra) {
    const opener = instructionAt(trail.frameAt(height).address);
    if (opener.op == Op.Call || opener.target != FAIL) return giveUpTo(height + FRAME_SIZE);
  }
  giveUpTo(0);
  if (verb.operand == Verb.Commit) restartAt = length + 1;
  else if (verb.operand == Verb.Skip) restartAt = max(restartAt, skipTo);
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
@inline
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
      return endGreedyRun(address, at, frame.extra);
    case Entry.LazyRun:
      next = address + INSTRUCTION_SIZE;
      endLazyRun(address, at, frame.extra);
      return true;
    case Entry.Enclosure:
      enclosure = frame.extra;
      next = instructionAt(address).target;
      return true;
    case Entry.Returned:
      enclosure = frame.extra;
      return false;
    case Entry.Verb:
      obey(instructionAt(address), frame.extra);
      return false;
  }
  trail.undo(frame);
  return false;
}

/** Carries out one instruction, for whose frames there is room. Returns false if the text does not fit it. */
@inline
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
      return takeRun(instruction, instruction.max) && mayGoOn(instruction);
    case Op.GreedyRun: {
      const start = at;
      return takeRun(instruction, instruction.max) && endGreedyRun(address, at, start + instruction.min);
    }
    case Op.LazyRun:
      if (!takeRun(instruction, instruction.min)) return false;
      endLazyRun(address, at, at + min(instruction.max - instruction.min, length - at));
      return true;
    case Op.Newline:
      return take(newlineLength(program.lineBreak, isUtf, text, length, at));
    case Op.Character:
      return at < length && takeFromClass(data + operand);
    case Op.Cluster:
      budget -= HOST_STEPS;
      return at < length && take(clusterLength(text + at, length - at, isUtf));
    case Op.Assert:
      if (operand == Assertion.SearchStart) return at == searchStart;
      if (operand == Assertion.WordBoundary && program.hasPlainText) {
        return isWordByte(byteAt(at)) != (at > 0 && isWordByte(byteAt(at - 1)));
      }
      return assertionHolds(program, operand, text, length, at);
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
    case Op.Overwrite:
      trail.setSlot(operand, at);
      return true;
    case Op.Close:
      trail.saveSlotPair(2 * operand, trail.slot(program.openingSlot(operand)), at);
      return true;
    case Op.JumpIfEmpty:
      if (trail.slot(operand) == at) next = instruction.target;
      return true;
    case Op.Reference:
      return takeGroup(operand, instruction.min);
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
      if (program.dialect == Dialect.Pcre2) openReentrantCall();
      return true;
    case Op.Enter:
      openEnclosure(address);
      return true;
    case Op.Commit:
    case Op.Rewind:
    case Op.Abandon:
      closeEnclosure(instruction);
      return true;
    case Op.Return:
      if (program.dialect == Dialect.Pcre2) leaveReentrantCall();
      else closeEnclosure(instruction);
      return true;
    case Op.StepBack:
      return stepBack(operand);
    case Op.GoBackTo:
      peeks++;
      at = trail.slot(operand);
      return true;
    case Op.EndsAt:
      peeks++;
      return at == trail.slot(operand);
    case Op.ScriptRun: {
      const start = trail.slot(operand);
      peeks++;
      budget -= HOST_STEPS * (1 + at - start);
      return isScriptRun(text + start, at - start, isUtf);
    }
    case Op.SaveHeight:
      trail.saveSlot(operand, trail.height);
      return true;
    case Op.Verb:
      peeks++;
      trail.push(address | Entry.Verb, at, trail.slot(instruction.target));
      return true;
  }
  return false;
}

function isForbiddenEmptyMatch(): bool {
  if (at != trail.slot(0)) return false;
  peeks++;
  return program.has(Setting.NotEmpty) || (program.has(Setting.NotEmptyAtStart) && at == searchStart);
}

/** After a match the slots bound its groups. After no match they are as they were. */
export function attempt(start: i32): Outcome {
  next = ENTRY;
  at = start;
  enclosure = -1;
  restartAt = start + 1;
  trail.setSlot(0, start);
  // No instruction pushes more frames than there are slots.
  const mostFrames = program.slotCount;
  let safeHeight = min(trail.capacity - mostFrames * FRAME_SIZE, program.stackLimit);
  while (--budget >= 0) {
    const address = next;
    const instruction = instructionAt(address);
    const op = instruction.op;
    if (op == Op.Match && !isForbiddenEmptyMatch()) {
      trail.setSlot(1, at);
      return Outcome.Match;
    }
    if (trail.height > safeHeight) {
      if (trail.height > program.stackLimit) return Outcome.OwnLimit;
      if (!trail.makeRoom(mostFrames)) return Outcome.StackLimit;
      safeHeight = min(trail.capacity - mostFrames * FRAME_SIZE, program.stackLimit);
    }
    if (op == Op.Call && isCallingItself(address)) return Outcome.EndlessRecursion;
    next += INSTRUCTION_SIZE;
    if (step(instruction, address)) continue;
    do if (trail.height == 0) return Outcome.NoMatch; while (!resume(trail.pop()));
  }
  return Outcome.WorkLimit;
}
