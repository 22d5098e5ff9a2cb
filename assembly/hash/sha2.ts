/** The compression function of SHA-224/256 and, on u64 words, of SHA-384/512 (FIPS 180-4). */
import { CUBE_ROOTS } from "./constants";
import {
  add,
  addToWord,
  bigEndianAt,
  choose,
  constantAt,
  majority,
  rotateRight,
  setWord,
  shiftRight,
  wordAt,
  xor,
} from "./words";

const SCHEDULE = memory.data(64 * 16, 16);

class Sigma {
  @inline
  static small<Word>(x: Word, first: i32, second: i32, shift: i32): Word {
    return xor(xor(rotateRight(x, first), rotateRight(x, second)), shiftRight(x, shift));
  }

  @inline
  static large<Word>(x: Word, first: i32, second: i32, third: i32): Word {
    return xor(xor(rotateRight(x, first), rotateRight(x, second)), rotateRight(x, third));
  }

  /** The word of the schedule for a round past the sixteenth. */
  @inline
  static expand<Word>(round: i32): Word {
    const wide = sizeof<Word>() == 8, from = SCHEDULE + (round - 16) * sizeof<Word>();
    const far = wordAt<Word>(from, 1), near = wordAt<Word>(from, 14);
    const s0 = wide ? Sigma.small(far, 1, 8, 7) : Sigma.small(far, 7, 18, 3);
    const s1 = wide ? Sigma.small(near, 19, 61, 6) : Sigma.small(near, 17, 19, 10);
    return add(add(add(wordAt<Word>(from, 0), wordAt<Word>(from, 9)), s0), s1);
  }
}

export function sha2Block<Word>(state: usize, block: usize): void {
  const wide = sizeof<Word>() == 8, rounds = wide ? 80 : 64;
  let a = wordAt<Word>(state, 0), b = wordAt<Word>(state, 1), c = wordAt<Word>(state, 2);
  let d = wordAt<Word>(state, 3), e = wordAt<Word>(state, 4), f = wordAt<Word>(state, 5);
  let g = wordAt<Word>(state, 6), h = wordAt<Word>(state, 7);
  for (let round = 0; round < rounds; round++) {
    const word = round < 16 ? bigEndianAt<Word>(block, round) : Sigma.expand<Word>(round);
    setWord(SCHEDULE, round, word);
    const constant = constantAt<Word>(CUBE_ROOTS + 8 * round + (wide ? 0 : 4));
    const s0 = wide ? Sigma.large(a, 28, 34, 39) : Sigma.large(a, 2, 13, 22);
    const s1 = wide ? Sigma.large(e, 14, 18, 41) : Sigma.large(e, 6, 11, 25);
    const sum = add(add(add(h, add(constant, word)), choose(e, f, g)), s1);
    const next = add(sum, add(s0, majority(a, b, c)));
    h = g;
    g = f;
    f = e;
    e = add(d, sum);
    d = c;
    c = b;
    b = a;
    a = next;
  }
  addToWord(state, 0, a);
  addToWord(state, 1, b);
  addToWord(state, 2, c);
  addToWord(state, 3, d);
  addToWord(state, 4, e);
  addToWord(state, 5, f);
  addToWord(state, 6, g);
  addToWord(state, 7, h);
}
