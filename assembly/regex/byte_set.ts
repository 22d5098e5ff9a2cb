/**
 * A set of bytes in 256 bits. A byte's low nibble and top bit choose a row, and its other three bits a
 * column, so that two SIMD table look-ups test sixteen bytes.
 */
import { Char, toLower } from "../base/ascii";

export const SET_SIZE = 32;

function rowOf(set: usize, byte: i32): usize {
  return set + (byte & 15 | byte >> 3 & 16);
}

export function setHas(set: usize, byte: i32): bool {
  return (<i32> load<u8>(rowOf(set, byte)) >> (byte >> 4 & 7) & 1) != 0;
}

export function clearSet(set: usize): void {
  memory.fill(set, 0, SET_SIZE);
}

export function fillSet(set: usize): void {
  memory.fill(set, 0xff, SET_SIZE);
}

export function addByte(set: usize, byte: i32): void {
  const row = rowOf(set, byte);
  store<u8>(row, <i32> load<u8>(row) | 1 << (byte >> 4 & 7));
}

export function addRange(set: usize, first: i32, last: i32): void {
  for (let byte = first; byte <= last; byte++) addByte(set, byte);
}

export function addSet(set: usize, other: usize): void {
  v128.store(set, v128.or(v128.load(set), v128.load(other)));
  v128.store(set, v128.or(v128.load(set, 16), v128.load(other, 16)), 16);
}

export function invertSet(set: usize): void {
  v128.store(set, v128.not(v128.load(set)));
  v128.store(set, v128.not(v128.load(set, 16)), 16);
}

export function addOtherCases(set: usize): void {
  for (let upper: i32 = Char.A; upper <= Char.Z; upper++) {
    if (setHas(set, upper)) addByte(set, upper | 0x20);
    else if (setHas(set, upper | 0x20)) addByte(set, upper);
  }
}

export function isFullSet(set: usize): bool {
  return !v128.any_true(v128.not(v128.and(v128.load(set), v128.load(set, 16))));
}

export function setsOverlap(a: usize, b: usize): bool {
  return v128.any_true(v128.and(v128.load(a), v128.load(b))) ||
    v128.any_true(v128.and(v128.load(a, 16), v128.load(b, 16)));
}

/** Whether the set is one byte, or the two cases of a letter. */
export function isOneLetter(set: usize): bool {
  let letter = -1;
  for (let byte = 0; byte < 256; byte++) {
    if (!setHas(set, byte)) continue;
    if (letter >= 0 && letter != toLower(byte)) return false;
    letter = toLower(byte);
  }
  return true;
}

/** A bit for each of the sixteen bytes at `address` that is not in the set. */

function outsidersAt(set: usize, address: usize): i32 {
  const columns = i8x16(1, 2, 4, 8, 16, 32, 64, -128, 1, 2, 4, 8, 16, 32, 64, -128);
  const bytes = v128.load(address);
  // A swizzle gives 0 for an index with its top bit set, so each half answers only for its own bytes.
  const index = v128.and(bytes, i8x16.splat(<i8> 0x8f));
  const rows = v128.or(
    i8x16.swizzle(v128.load(set), index),
    i8x16.swizzle(v128.load(set, 16), v128.xor(index, i8x16.splat(<i8> 0x80))),
  );
  const members = v128.and(rows, i8x16.swizzle(columns, i8x16.shr_u(bytes, 4)));
  return i8x16.bitmask(i8x16.eq(members, i8x16.splat(0)));
}

/** The first offset from `from` on whose byte is not in the set, or else `limit`. */
export function skipSet(set: usize, text: usize, from: i32, limit: i32): i32 {
  let at = from;
  for (; at + 16 <= limit; at += 16) {
    const outsiders = outsidersAt(set, text + at);
    if (outsiders) return at + ctz(outsiders);
  }
  // The final block overlaps what is before it.
  if (limit >= 16) return at + ctz((outsidersAt(set, text + limit - 16) | 1 << 16) >> (at + 16 - limit));
  while (at < limit && setHas(set, load<u8>(text + at))) at++;
  return at;
}

/** The first offset from `from` on at which a byte of each of `count` sets follows in turn, or -1. */
export function findSets(sets: usize, count: i32, text: usize, from: i32, length: i32): i32 {
  let at = from;
  for (; at + 15 + count <= length; at += 16) {
    let misses = outsidersAt(sets, text + at);
    for (let i = 1; i < count; i++) misses |= outsidersAt(sets + i * SET_SIZE, text + at + i);
    if (misses != 0xffff) return at + ctz(~misses);
  }
  for (; at + count <= length; at++) {
    let i = 0;
    while (i < count && setHas(sets + i * SET_SIZE, load<u8>(text + at + i))) i++;
    if (i == count) return at;
  }
  return -1;
}

/**
 * The last offset from `lowest` to `highest` whose byte is in `set`, or else one below `lowest`. It passes
 * over those that follow a byte of `notAfter`, unless that is 0.
 */
export function findInSetBackwards(set: usize, notAfter: usize, text: usize, lowest: i32, highest: i32): i32 {
  let at = highest;
  for (; at >= 16 && at >= lowest; at -= 16) {
    let members = outsidersAt(set, text + at - 15) ^ 0xffff;
    if (notAfter) members &= outsidersAt(notAfter, text + at - 16);
    if (members) return at + 16 - clz(members);
  }
  for (; at >= lowest; at--) {
    if (!setHas(set, load<u8>(text + at))) continue;
    if (!notAfter || at == 0 || !setHas(notAfter, load<u8>(text + at - 1))) break;
  }
  return at;
}
