/** Several messages at once, each in its own lane of the vectors. */
import { GROUP_BYTES, MD5_GROUPS, md5Block } from "./md5";
import { absorb, Algorithm, isWide } from "./message";
import { sha1Block } from "./sha1";
import { sha2Block } from "./sha2";

const MOST_LANES = 4 * MD5_GROUPS;

/** A message's state, and the whole blocks that wait to be absorbed into it. */
@unmanaged
export class Lane {
  cursor: usize;
  waiting: i32;

  get state(): usize {
    return changetype<usize>(this) + 64;
  }
}

const LANES = memory.data(MOST_LANES * 128, 64);
const STATES = memory.data(MD5_GROUPS * <i32> GROUP_BYTES, 16);
const BLOCKS = memory.data(MD5_GROUPS * <i32> GROUP_BYTES, 16);

function laneAt(index: i32): Lane {
  return changetype<Lane>(LANES + index * 128);
}

/** Vectors have no rotation, so two lanes of 64 bits would be slower than one message after the other. */
export function laneCount(algorithm: Algorithm): i32 {
  return algorithm == Algorithm.MD5 ? MOST_LANES : isWide(algorithm) ? 1 : 4;
}

export function laneState(index: i32): usize {
  return laneAt(index).state;
}

export function fillLane(index: i32, data: usize, length: i32): void {
  laneAt(index).cursor = data;
  laneAt(index).waiting = length;
}

/** Makes each 4 by 4 square of words, one row from each of four sources, into four vectors. */
function interleave(target: usize, length: usize, a: usize, b: usize, c: usize, d: usize): void {
  for (let at: usize = 0; at < length; at += 16, target += 64) {
    const rowA = v128.load(a + at),
      rowB = v128.load(b + at),
      rowC = v128.load(c + at),
      rowD = v128.load(d + at);
    const lowAB = i32x4.shuffle(rowA, rowB, 0, 4, 1, 5), highAB = i32x4.shuffle(rowA, rowB, 2, 6, 3, 7);
    const lowCD = i32x4.shuffle(rowC, rowD, 0, 4, 1, 5), highCD = i32x4.shuffle(rowC, rowD, 2, 6, 3, 7);
    v128.store(target, i64x2.shuffle(lowAB, lowCD, 0, 2));
    v128.store(target, i64x2.shuffle(lowAB, lowCD, 1, 3), 16);
    v128.store(target, i64x2.shuffle(highAB, highCD, 0, 2), 32);
    v128.store(target, i64x2.shuffle(highAB, highCD, 1, 3), 48);
  }
}

function groupOffset(lane: i32): usize {
  return <usize> (lane >> 2) * GROUP_BYTES;
}

function absorbTogether(algorithm: Algorithm, count: i32, length: i32): void {
  for (let i = 0; i < count; i += 4) {
    interleave(
      STATES + groupOffset(i),
      32,
      laneState(i),
      laneState(i + 1),
      laneState(i + 2),
      laneState(i + 3),
    );
  }
  for (let at = 0; at < length; at += 64) {
    for (let i = 0; i < count; i += 4) {
      const a = laneAt(i).cursor,
        b = laneAt(i + 1).cursor,
        c = laneAt(i + 2).cursor,
        d = laneAt(i + 3).cursor;
      interleave(BLOCKS + groupOffset(i), 64, a + at, b + at, c + at, d + at);
    }
    if (algorithm == Algorithm.MD5) md5Block<v128>(STATES, BLOCKS);
    else if (algorithm == Algorithm.SHA1) sha1Block<v128>(STATES, BLOCKS);
    else sha2Block<v128>(STATES, BLOCKS);
  }
  for (let i = 0; i < count; i++) {
    if (laneAt(i).waiting == 0) continue;
    const column = STATES + groupOffset(i) + 4 * (i & 3);
    for (let word = 0; word < 8; word++) store<u32>(laneState(i) + 4 * word, load<u32>(column + 16 * word));
  }
}

/** Absorbs until some lane has nothing waiting. Returns a bit for each lane that has just run dry. */
export function runLanes(algorithm: Algorithm): i32 {
  const count = laneCount(algorithm);
  let busy = 0, shortest = laneAt(0);
  for (let i = 0; i < count; i++) {
    const lane = laneAt(i);
    if (lane.waiting > 0 && (busy++ == 0 || lane.waiting < shortest.waiting)) shortest = lane;
  }
  const length = shortest.waiting;
  // A message by itself goes about three times as fast as it does in a lane of twelve.
  if (busy == 1 || busy * 4 <= count) {
    for (let i = 0; i < count; i++) {
      const lane = laneAt(i);
      if (lane.waiting > 0) absorb(algorithm, lane.state, lane.cursor, length);
    }
  } else {
    // An idle lane needs something to read; what comes of it is dropped.
    for (let i = 0; i < count; i++) if (laneAt(i).waiting == 0) laneAt(i).cursor = shortest.cursor;
    absorbTogether(algorithm, count, length);
  }
  let dry = 0;
  for (let i = 0; i < count; i++) {
    const lane = laneAt(i);
    if (lane.waiting == 0) continue;
    lane.cursor += length;
    lane.waiting -= length;
    if (lane.waiting == 0) dry |= 1 << i;
  }
  return dry;
}
