/**
 * MD5's compression function (RFC 1321). Each step waits for the one before, which leaves most of a processor
 * idle, so vectors go three at a time: twelve lanes in all.
 */
import { SINES } from "./constants";
import { add, addToWord, and, choose, constantAt, not, or, rotateRight, setWord, wordAt, xor } from "./words";

/** Of four lanes each. */
export const MD5_GROUPS = 3;
/** How far apart the groups have their states, and their blocks. */
export const GROUP_BYTES: usize = 256;

class Round {
  /** `b` has only just been computed, so whatever can do without it is summed first. */
  @inline
  static step<Word>(round: i32, n: i32, bits: i32, block: usize, a: Word, b: Word, c: Word, d: Word): Word {
    const index = round == 0 ? n : round == 1 ? 5 * n + 1 : round == 2 ? 3 * n + 5 : 7 * n;
    let sum = add(a, add(wordAt<Word>(block, index & 15), constantAt<Word>(SINES + 64 * round + 4 * n)));
    if (round == 0) sum = add(sum, choose(b, c, d));
    else if (round == 1) sum = add(add(sum, and(c, not(d))), and(b, d));
    else if (round == 2) sum = add(sum, xor(b, xor(c, d)));
    else sum = add(sum, xor(c, or(b, not(d))));
    return add(b, rotateRight(sum, 32 - bits));
  }

  /** Sixteen steps on the four words at `work`, with the round's four rotations. */
  @inline
  static run<Word>(round: i32, work: usize, block: usize, r0: i32, r1: i32, r2: i32, r3: i32): void {
    const grouped = isVector<Word>();
    const work2 = work + GROUP_BYTES, work3 = work2 + GROUP_BYTES;
    const block2 = block + GROUP_BYTES, block3 = block2 + GROUP_BYTES;
    let a = wordAt<Word>(work, 0), b = wordAt<Word>(work, 1);
    let c = wordAt<Word>(work, 2), d = wordAt<Word>(work, 3);
    let a2 = wordAt<Word>(work2, 0), b2 = wordAt<Word>(work2, 1);
    let c2 = wordAt<Word>(work2, 2), d2 = wordAt<Word>(work2, 3);
    let a3 = wordAt<Word>(work3, 0), b3 = wordAt<Word>(work3, 1);
    let c3 = wordAt<Word>(work3, 2), d3 = wordAt<Word>(work3, 3);
    for (let n = 0; n < 16; n += 4) {
      a = Round.step(round, n, r0, block, a, b, c, d);
      if (grouped) a2 = Round.step(round, n, r0, block2, a2, b2, c2, d2);
      if (grouped) a3 = Round.step(round, n, r0, block3, a3, b3, c3, d3);
      d = Round.step(round, n + 1, r1, block, d, a, b, c);
      if (grouped) d2 = Round.step(round, n + 1, r1, block2, d2, a2, b2, c2);
      if (grouped) d3 = Round.step(round, n + 1, r1, block3, d3, a3, b3, c3);
      c = Round.step(round, n + 2, r2, block, c, d, a, b);
      if (grouped) c2 = Round.step(round, n + 2, r2, block2, c2, d2, a2, b2);
      if (grouped) c3 = Round.step(round, n + 2, r2, block3, c3, d3, a3, b3);
      b = Round.step(round, n + 3, r3, block, b, c, d, a);
      if (grouped) b2 = Round.step(round, n + 3, r3, block2, b2, c2, d2, a2);
      if (grouped) b3 = Round.step(round, n + 3, r3, block3, b3, c3, d3, a3);
    }
    storeFour(work, a, b, c, d);
    if (grouped) storeFour(work2, a2, b2, c2, d2);
    if (grouped) storeFour(work3, a3, b3, c3, d3);
  }
}

function storeFour<Word>(words: usize, a: Word, b: Word, c: Word, d: Word): void {
  setWord(words, 0, a);
  setWord(words, 1, b);
  setWord(words, 2, c);
  setWord(words, 3, d);
}

const WORK = memory.data(MD5_GROUPS * <i32> GROUP_BYTES, 16);

export function md5Block<Word>(state: usize, block: usize): void {
  const end = GROUP_BYTES * (isVector<Word>() ? MD5_GROUPS : 1);
  for (let group: usize = 0; group < end; group += GROUP_BYTES) {
    for (let i = 0; i < 4; i++) setWord(WORK + group, i, wordAt<Word>(state + group, i));
  }
  Round.run<Word>(0, WORK, block, 7, 12, 17, 22);
  Round.run<Word>(1, WORK, block, 5, 9, 14, 20);
  Round.run<Word>(2, WORK, block, 4, 11, 16, 23);
  Round.run<Word>(3, WORK, block, 6, 10, 15, 21);
  for (let group: usize = 0; group < end; group += GROUP_BYTES) {
    for (let i = 0; i < 4; i++) addToWord(state + group, i, wordAt<Word>(WORK + group, i));
  }
}
