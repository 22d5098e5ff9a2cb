/** SHA-1's compression function (FIPS 180-4). */
import {
  add,
  addToWord,
  bigEndianAt,
  choose,
  constantAt,
  majority,
  rotateRight,
  setWord,
  wordAt,
  xor,
} from "./words";

const ROUND_CONSTANTS = memory.data<u32>([0x5a827999, 0x6ed9eba1, 0x8f1bbcdc, 0xca62c1d6]);
const SCHEDULE = memory.data(80 * 16, 16);

export function sha1Block<Word>(state: usize, block: usize): void {
  for (let i = 0; i < 16; i++) setWord(SCHEDULE, i, bigEndianAt<Word>(block, i));
  for (let i = 16; i < 80; i++) {
    const near = xor(wordAt<Word>(SCHEDULE, i - 3), wordAt<Word>(SCHEDULE, i - 8));
    const far = xor(wordAt<Word>(SCHEDULE, i - 14), wordAt<Word>(SCHEDULE, i - 16));
    setWord(SCHEDULE, i, rotateRight(xor(near, far), 31));
  }
  let a = wordAt<Word>(state, 0), b = wordAt<Word>(state, 1), c = wordAt<Word>(state, 2);
  let d = wordAt<Word>(state, 3), e = wordAt<Word>(state, 4);
  for (let round = 0; round < 4; round++) {
    const constant = constantAt<Word>(ROUND_CONSTANTS + 4 * round);
    for (let i = 20 * round; i < 20 * round + 20; i++) {
      const mixed = round == 0 ? choose(b, c, d) : round == 2 ? majority(b, c, d) : xor(b, xor(c, d));
      const next = add(rotateRight(a, 27), add(mixed, add(e, add(constant, wordAt<Word>(SCHEDULE, i)))));
      e = d;
      d = c;
      c = rotateRight(b, 2);
      b = a;
      a = next;
    }
  }
  addToWord(state, 0, a);
  addToWord(state, 1, b);
  addToWord(state, 2, c);
  addToWord(state, 3, d);
  addToWord(state, 4, e);
}
