/** One message from its first state to its digest. A state is 64 bytes of the caller's. */
import { COUNTING_SEED, SQUARE_ROOTS } from "./constants";
import { md5Block } from "./md5";
import { sha1Block } from "./sha1";
import { sha2Block } from "./sha2";
import { bigEndianAt, setWord, wordAt } from "./words";

/** In the order of HASH_ALGORITHMS in wasm-core/hash.ts. */
export const enum Algorithm {
  MD5,
  SHA1,
  SHA224,
  SHA256,
  SHA384,
  SHA512,
}

export function isWide(algorithm: Algorithm): bool {
  return algorithm >= Algorithm.SHA384;
}

export function blockSize(algorithm: Algorithm): i32 {
  return isWide(algorithm) ? 128 : 64;
}

export function begin(algorithm: Algorithm, state: usize): void {
  if (algorithm <= Algorithm.SHA1) memory.copy(state, COUNTING_SEED, 20);
  else if (algorithm == Algorithm.SHA512) memory.copy(state, SQUARE_ROOTS, 64);
  else if (algorithm == Algorithm.SHA384) memory.copy(state, SQUARE_ROOTS + 64, 64);
  else {
    // SHA-256 takes the upper halves of SHA-512's words, and SHA-224 the lower halves of SHA-384's.
    const halves = SQUARE_ROOTS + (algorithm == Algorithm.SHA256 ? 4 : 64);
    for (let i = 0; i < 8; i++) setWord(state, i, wordAt<u32>(halves, 2 * i));
  }
}

/** `length` is a whole number of blocks. */
export function absorb(algorithm: Algorithm, state: usize, data: usize, length: i32): void {
  for (let block = data; block < data + length; block += blockSize(algorithm)) {
    if (algorithm == Algorithm.MD5) md5Block<u32>(state, block);
    else if (algorithm == Algorithm.SHA1) sha1Block<u32>(state, block);
    else if (isWide(algorithm)) sha2Block<u64>(state, block);
    else sha2Block<u32>(state, block);
  }
}

/** Closes a message of `total` bytes that ends at `end`. Returns the count added: at most two blocks. */
export function pad(algorithm: Algorithm, end: usize, total: f64): i32 {
  const size = blockSize(algorithm), bits = <u64> total << 3;
  const least = 1 + size / 8;
  const count = least + (-(<i32> <u64> total + least) & size - 1);
  memory.fill(end, 0, count);
  store<u8>(end, 0x80);
  store<u64>(end + count - 8, algorithm == Algorithm.MD5 ? bits : bswap<u64>(bits));
  return count;
}

/** Turns a state that has absorbed its padding into the digest, in place. */
export function conclude(algorithm: Algorithm, state: usize): void {
  if (algorithm == Algorithm.MD5) return;
  for (let i = 0; i < 8; i++) {
    if (isWide(algorithm)) setWord(state, i, bigEndianAt<u64>(state, i));
    else setWord(state, i, bigEndianAt<u32>(state, i));
  }
}
