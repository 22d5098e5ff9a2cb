/** The two sums by which a delta transfer knows a block: a weak one that rolls, and BLAKE2b. */
import { blake2b } from "./blake2b";

export const FACTOR: u32 = 0x08104225;
const FACTOR_2 = FACTOR * FACTOR;
const FACTOR_3 = FACTOR_2 * FACTOR;
const FACTOR_4 = FACTOR_3 * FACTOR;
export const WEAK_BYTES = 4;

export function weakSum(data: usize, length: i32): u32 {
  const end = data + length;
  let sum: u32 = 1;
  // Four bytes a step, so that only one product in four waits for the last.
  for (; data + 4 <= end; data += 4) {
    sum = sum * FACTOR_4 +
      (<u32> load<u8>(data) * FACTOR_3 + <u32> load<u8>(data, 1) * FACTOR_2 +
        <u32> load<u8>(data, 2) * FACTOR +
        <u32> load<u8>(data, 3));
  }
  for (; data < end; data++) sum = sum * FACTOR + <u32> load<u8>(data);
  return sum;
}

/** Writes an entry of a signature: the weak sum, big-endian, and the strong one. */
export function signBlock(data: usize, length: i32, entry: usize, strongBytes: i32): void {
  store<u32>(entry, bswap<u32>(weakSum(data, length)));
  memory.copy(entry + WEAK_BYTES, blake2b(data, length), strongBytes);
}
