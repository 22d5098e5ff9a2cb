/**
 * Arithmetic on a `Word`: a u32, a u64, or a v128 that holds the same u32 of four messages. Each algorithm is
 * written once over these, and the compiler inlines them.
 */

export function add<Word>(a: Word, b: Word): Word {
  if (isVector<Word>()) return i32x4.add(a, b);
  else return a + b;
}

export function and<Word>(a: Word, b: Word): Word {
  if (isVector<Word>()) return v128.and(a, b);
  else return a & b;
}

export function or<Word>(a: Word, b: Word): Word {
  if (isVector<Word>()) return v128.or(a, b);
  else return a | b;
}

export function xor<Word>(a: Word, b: Word): Word {
  if (isVector<Word>()) return v128.xor(a, b);
  else return a ^ b;
}

export function not<Word>(a: Word): Word {
  if (isVector<Word>()) return v128.not(a);
  else return ~a;
}

export function shiftRight<Word>(a: Word, bits: i32): Word {
  if (isVector<Word>()) return i32x4.shr_u(a, bits);
  else return a >> <Word> bits;
}

export function rotateRight<Word>(a: Word, bits: i32): Word {
  if (isVector<Word>()) return v128.or(i32x4.shr_u(a, bits), i32x4.shl(a, 32 - bits));
  else return rotr<Word>(a, <Word> bits);
}

/** Each bit from `ifSet` or from `ifClear`, as that of `mask` says. */
export function choose<Word>(mask: Word, ifSet: Word, ifClear: Word): Word {
  return xor(ifClear, and(mask, xor(ifSet, ifClear)));
}

export function majority<Word>(a: Word, b: Word, c: Word): Word {
  return or(and(a, or(b, c)), and(b, c));
}

/** A constant from a table, the same in every lane. */
export function constantAt<Word>(address: usize): Word {
  if (isVector<Word>()) return v128.load32_splat(address);
  else return load<Word>(address);
}

export function wordAt<Word>(words: usize, index: i32): Word {
  return load<Word>(words + index * sizeof<Word>());
}

export function setWord<Word>(words: usize, index: i32, value: Word): void {
  store<Word>(words + index * sizeof<Word>(), value);
}

export function addToWord<Word>(words: usize, index: i32, value: Word): void {
  setWord(words, index, add(wordAt<Word>(words, index), value));
}

export function bigEndianAt<Word>(words: usize, index: i32): Word {
  const word = wordAt<Word>(words, index);
  if (isVector<Word>()) {
    return i8x16.shuffle(word, word, 3, 2, 1, 0, 7, 6, 5, 4, 11, 10, 9, 8, 15, 14, 13, 12);
  } else return bswap<Word>(word);
}
