/** Finds the blocks of one signature, at any offset of other data. The signature is a peer's, so no sums can make it slow. */
import { blake2b } from "./blake2b";
import { FACTOR, WEAK_BYTES, weakSum } from "./block_sums";

/** So that most offsets meet an empty slot. */
const SLOTS_PER_BLOCK = 8;
/** A block that finds no slot within this many is left out, and travels as it is. */
const MOST_PROBES: u32 = 16;
/** How many bytes may be hashed in vain for each that is searched. */
const WASTE_PER_BYTE = 4;
const SPARE_FALSE_ALARMS = 16;
const NONE = -1;

let entries: usize = 0;
let blockCount = 0;
let blockBytes = 0;
let strongBytes = 0;
/** Each holds a block's number plus one, or zero. */
let slots: usize = 0;
let slotShift: u32 = 0;
/** FACTOR to the power of `blockBytes`. */
let leavingFactor: u32 = 1;
let allowedWaste: i64 = 0;
let found = NONE;

function entryOf(block: i32): usize {
  return entries + block * (WEAK_BYTES + strongBytes);
}

function weakOf(block: i32): u32 {
  return bswap<u32>(load<u32>(entryOf(block)));
}

function firstSlot(weak: u32): usize {
  return slots + 4 * (weak * 0x9e3779b1 >> slotShift);
}

function hasStrongSum(block: i32, digest: usize): bool {
  return memory.compare(entryOf(block) + WEAK_BYTES, digest, strongBytes) == 0;
}

function index(block: i32): void {
  const weak = weakOf(block), first = firstSlot(weak);
  for (let slot = first; slot < first + 4 * MOST_PROBES; slot += 4) {
    const other = load<i32>(slot) - 1;
    if (other == NONE) return store<i32>(slot, block + 1);
    if (weakOf(other) == weak && hasStrongSum(other, entryOf(block) + WEAK_BYTES)) return;
  }
}

/** Once for each instance, with at least one block. */
export function indexBlocks(address: usize, count: i32, eachBytes: i32, eachStrongBytes: i32): void {
  entries = address;
  blockCount = count;
  blockBytes = eachBytes;
  strongBytes = eachStrongBytes;
  slotShift = clz<u32>(count * SLOTS_PER_BLOCK - 1);
  slots = heap.alloc(4 * ((1 << 32 - slotShift) + MOST_PROBES));
  for (let block = 0; block < count; block++) index(block);
  for (let i = 0; i < blockBytes; i++) leavingFactor *= FACTOR;
  allowedWaste = <i64> blockBytes * SPARE_FALSE_ALARMS;
}

/** Of equal blocks it prefers the one after the last found, so that their copies can be joined. */
function identify(data: usize, weak: u32): bool {
  const first = firstSlot(weak), next = found + 1;
  let digest: usize = 0;
  for (let slot = first; slot < first + 4 * MOST_PROBES && load<i32>(slot) != 0; slot += 4) {
    const block = load<i32>(slot) - 1;
    if (weakOf(block) != weak) continue;
    if (digest == 0) digest = blake2b(data, blockBytes);
    if (!hasStrongSum(block, digest)) continue;
    found = next < blockCount && hasStrongSum(next, digest) ? next : block;
    return true;
  }
  if (digest != 0) allowedWaste -= blockBytes;
  return false;
}

/** The first address from which a whole block stands before `end`; 0 if there is none. */
export function findBlock(start: usize, end: usize): usize {
  const length = blockBytes, leaving = leavingFactor;
  if (start + length > end) return 0;
  let at = start, weak = weakSum(start, length), isFound = false;
  for (;; at++) {
    isFound = load<i32>(inline.always(firstSlot(weak))) != 0 &&
      allowedWaste + <i64> (at - start) * WASTE_PER_BYTE > 0 && identify(at, weak);
    if (isFound || at + length == end) break;
    weak = weak * FACTOR + <u32> load<u8>(at + length) - leaving * (<u32> load<u8>(at) + FACTOR - 1);
  }
  allowedWaste += <i64> (at - start) * WASTE_PER_BYTE;
  return isFound ? at : 0;
}

/** The last block may be short, by an unknown count. The address from which it stands up to `end`, or 0. */
export function findLastBlock(start: usize, end: usize): usize {
  const last = blockCount - 1, wanted = weakOf(last);
  let terms: u32 = 0, power: u32 = 1, tries = SPARE_FALSE_ALARMS;
  for (let at = end - 1; at >= start && tries > 0; at--) {
    terms += power * <u32> load<u8>(at);
    power *= FACTOR;
    if (terms + power != wanted) continue;
    tries--;
    if (!hasStrongSum(last, blake2b(at, <i32> (end - at)))) continue;
    found = last;
    return at;
  }
  return 0;
}

/** The number of the block that was found last. */
export function foundBlock(): i32 {
  return found;
}
