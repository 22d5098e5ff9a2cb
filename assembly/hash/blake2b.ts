/** BLAKE2b without a key and with a digest of 32 bytes (RFC 7693). OpenSSL 3.0 has only that of 64. */
import { SQUARE_ROOTS } from "./constants";
import { setWord, wordAt } from "./words";

const BLOCK_BYTES = 128;
const ROUNDS = 12;
/** Fan-out 1, depth 1, no key, 32 bytes of digest. */
const PARAMETERS: u64 = 0x01010020;

/** The order in which each round takes the message's words, one hexadecimal digit each, from the right. */
// deno-fmt-ignore
const SCHEDULES = memory.data<u64>([
  0xfedcba9876543210, 0x357b20c16df984ae, 0x491763eadf250c8b, 0x8f04a562ebcd1397, 0xd386cb1efa427509,
  0x91ef57d438b0a6c2, 0xb8293670a4def15c, 0xa2684f05931ce7bd, 0x5a417d2c803b9ef6, 0x0dc3e9bf5167482a,
]);

const STATE = memory.data(64, 8);
const WORK = memory.data(128, 8);
const LAST_BLOCK = memory.data(BLOCK_BYTES, 8);

/** Mixes two words of the block, named by the lowest digits of `schedule`, into four of the work. */
function mix(block: usize, schedule: u64, i: i32, j: i32, k: i32, l: i32): void {
  let a = load<u64>(WORK + 8 * i), b = load<u64>(WORK + 8 * j);
  let c = load<u64>(WORK + 8 * k), d = load<u64>(WORK + 8 * l);
  a += b + wordAt<u64>(block, <i32> schedule & 15);
  d = rotr<u64>(d ^ a, 32);
  c += d;
  b = rotr<u64>(b ^ c, 24);
  a += b + wordAt<u64>(block, <i32> schedule >> 4 & 15);
  d = rotr<u64>(d ^ a, 16);
  c += d;
  store<u64>(WORK + 8 * i, a);
  store<u64>(WORK + 8 * j, rotr<u64>(b ^ c, 63));
  store<u64>(WORK + 8 * k, c);
  store<u64>(WORK + 8 * l, d);
}

/** `total` counts the message's bytes up to the end of this block. */
function compress(block: usize, total: i32, isLast: bool): void {
  for (let i = 0; i < 8; i++) {
    setWord(WORK, i, wordAt<u64>(STATE, i));
    setWord(WORK, 8 + i, wordAt<u64>(SQUARE_ROOTS, i));
  }
  setWord(WORK, 12, wordAt<u64>(WORK, 12) ^ <u64> total);
  if (isLast) setWord(WORK, 14, ~wordAt<u64>(WORK, 14));
  for (let round = 0; round < ROUNDS; round++) {
    const schedule = wordAt<u64>(SCHEDULES, round % 10);
    inline.always(mix(block, schedule, 0, 4, 8, 12));
    inline.always(mix(block, schedule >> 8, 1, 5, 9, 13));
    inline.always(mix(block, schedule >> 16, 2, 6, 10, 14));
    inline.always(mix(block, schedule >> 24, 3, 7, 11, 15));
    inline.always(mix(block, schedule >> 32, 0, 5, 10, 15));
    inline.always(mix(block, schedule >> 40, 1, 6, 11, 12));
    inline.always(mix(block, schedule >> 48, 2, 7, 8, 13));
    inline.always(mix(block, schedule >> 56, 3, 4, 9, 14));
  }
  for (let i = 0; i < 8; i++) {
    setWord(STATE, i, wordAt<u64>(STATE, i) ^ wordAt<u64>(WORK, i) ^ wordAt<u64>(WORK, 8 + i));
  }
}

/** Returns the address of the digest, which holds until the next call. */
export function blake2b(data: usize, length: i32): usize {
  memory.copy(STATE, SQUARE_ROOTS, 64);
  setWord(STATE, 0, wordAt<u64>(STATE, 0) ^ PARAMETERS);
  let done = 0;
  for (; length - done > BLOCK_BYTES; done += BLOCK_BYTES) compress(data + done, done + BLOCK_BYTES, false);
  memory.fill(LAST_BLOCK, 0, BLOCK_BYTES);
  memory.copy(LAST_BLOCK, data + done, length - done);
  compress(LAST_BLOCK, length, true);
  return STATE;
}
