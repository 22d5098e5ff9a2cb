/** The matcher's slots, and its stack of choices to come back to and changes to undo. Both are on the heap. */
import { Buffer } from "../base/buffer";

export const enum Entry {
  /** Go on from the instruction, at the offset. */
  Choice,
  /** The same for the alternative of a MemoSplit. `extra` is the matcher's count of peeks at its state. */
  MemoChoice,
  /** Reached once both ways of a MemoSplit have failed. */
  MemoFailure,
  /** A run that can end elsewhere, from `offset` as far as `extra`. */
  GreedyRun,
  LazyRun,
  /** The start of an enclosure. `extra` is the height of the one around it, or -1. */
  Enclosure,
  /** A call has returned. `extra` is the height of its enclosure. */
  Returned,
  /** For a Then, `extra` is the height to go back to. */
  Verb,
  /** `offset` is a slot's old value. */
  Slot,
  /** `offset` and `extra` are the old values of a slot and the next. */
  SlotPair,
}

export const FRAME_SIZE = 12;
const MAX_SIZE = 256 << 20;
const KEPT_SIZE = 1 << 16;

@unmanaged
export class Frame {
  /** An Entry in the low four bits, below an instruction's address or sixteen times a slot's number. */
  tag: i32 = 0;
  offset: i32 = 0;
  extra: i32 = 0;

  @inline
  get entry(): Entry {
    return this.tag & 15;
  }

  @inline
  get address(): i32 {
    return this.tag & ~15;
  }
}

const slots = new Buffer();
let frames: usize = 0;
export let capacity = 0;
export let height = 0;

export function resetSlots(count: i32): void {
  if (count << 2 > slots.capacity) slots.reserve(count << 2);
  for (let i = 0; i < count; i++) slots.setWord(i, -1);
}

export function slot(index: i32): i32 {
  return slots.word(index);
}

export function setSlot(index: i32, offset: i32): void {
  slots.setWord(index, offset);
}

function grow(): bool {
  if (capacity >= MAX_SIZE) return false;
  capacity = max(capacity << 2, KEPT_SIZE);
  frames = frames ? heap.realloc(frames, capacity) : heap.alloc(capacity);
  return true;
}

/** Makes room for more frames, unless the stack is at its limit. */

export function makeRoom(count: i32): bool {
  while (height + count * FRAME_SIZE > capacity) if (!grow()) return false;
  return true;
}

/** Empties the stack, and gives back its memory if it has grown. */
export function clearTrail(): void {
  height = 0;
  if (capacity <= KEPT_SIZE) return;
  heap.free(frames);
  frames = 0;
  capacity = 0;
}

export function frameAt(at: i32): Frame {
  return changetype<Frame>(frames + at);
}

export function push(tag: i32, offset: i32, extra: i32): void {
  const frame = frameAt(height);
  frame.tag = tag;
  frame.offset = offset;
  frame.extra = extra;
  height += FRAME_SIZE;
}

/** The frame stays readable until the next push. */

export function pop(): Frame {
  height -= FRAME_SIZE;
  return frameAt(height);
}

export function saveSlot(index: i32, offset: i32): void {
  push(index << 4 | Entry.Slot, slot(index), 0);
  setSlot(index, offset);
}

export function saveSlotPair(index: i32, start: i32, end: i32): void {
  push(index << 4 | Entry.SlotPair, slot(index), slot(index + 1));
  setSlot(index, start);
  setSlot(index + 1, end);
}

export function undo(frame: Frame): void {
  if (frame.entry < Entry.Slot) return;
  setSlot(frame.tag >> 4, frame.offset);
  if (frame.entry == Entry.SlotPair) setSlot((frame.tag >> 4) + 1, frame.extra);
}

/** Drops the frames from `base` up, undoing their changes. */
export function unwindTo(base: i32): void {
  while (height > base) undo(pop());
}

/** Drops the choices from `base` up, but keeps the means to undo changes. */
export function cutTo(base: i32): void {
  const top = height;
  height = base;
  for (let at = base; at < top; at += FRAME_SIZE) {
    const frame = frameAt(at);
    if (frame.entry >= Entry.Slot) push(frame.tag, frame.offset, frame.extra);
  }
}
