/** Finds, among many numbered lines, those with a given hash. The caller compares the texts. */
import { isSpace } from "../base/ascii";
import { Buffer } from "../base/buffer";

/** For fewer texts, going through the lines for each is quicker than making an index. */
export const FEWEST_INDEXED = 16;
export const NO_LINE = -1;
export const EMPTY_HASH: u32 = 0x811c9dc5;

const heads = new Buffer();
const successors = new Buffer();
let shift: u32 = 0;

/** FNV-1a. */
export function hashWith(hash: u32, byte: u32): u32 {
  return (hash ^ byte) * 0x01000193;
}

export function hashOf(text: usize, length: i32, skipsSpace: bool): u32 {
  let hash = EMPTY_HASH;
  for (let at = 0; at < length; at++) {
    const byte = load<u8>(text + at);
    if (!skipsSpace || !isSpace(byte)) hash = hashWith(hash, byte);
  }
  return hash;
}

function bucketOf(hash: u32): i32 {
  return <i32> (hash * 0x9e3779b1 >> shift);
}

/** Empties the index, and makes room for the numbers below `count`. */
export function beginIndex(count: i32): void {
  shift = clz<u32>(count | 1);
  heads.zero(4 << (32 - <i32> shift));
  successors.zero(count << 2);
}

export function addToIndex(hash: u32, line: i32): void {
  const bucket = bucketOf(hash);
  successors.setWord(line, heads.word(bucket));
  heads.setWord(bucket, line + 1);
}

export function firstCandidate(hash: u32): i32 {
  return heads.word(bucketOf(hash)) - 1;
}

export function nextCandidate(line: i32): i32 {
  return successors.word(line) - 1;
}
