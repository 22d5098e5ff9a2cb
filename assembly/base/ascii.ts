/** Byte tests in the C locale. */

export function isDigit(byte: i32): bool {
  return <u32> (byte - 0x30) < 10;
}

export function isLetter(byte: i32): bool {
  return <u32> ((byte | 0x20) - 0x61) < 26;
}

export function isWordByte(byte: i32): bool {
  return isLetter(byte) || isDigit(byte) || byte == 0x5f;
}

export function isHexDigit(byte: i32): bool {
  return isDigit(byte) || <u32> ((byte | 0x20) - 0x61) < 6;
}

export function isSpace(byte: i32): bool {
  return byte == 0x20 || <u32> (byte - 9) < 5;
}

export function toLower(byte: i32): i32 {
  return isLetter(byte) ? byte | 0x20 : byte;
}

/** Whether the bytes at `text` spell `word`, from its character `from` on. */
export function spells(text: usize, length: i32, word: string, from: i32 = 0): bool {
  if (length != word.length - from) return false;
  for (let i = 0; i < length; i++) if (<i32> load<u8>(text + i) != word.charCodeAt(from + i)) return false;
  return true;
}

/** The byte values of characters, since the language has no character literals. */
export const enum Char {
  Tab = 9,
  Newline = 10,
  Return = 13,
  Space = 32,
  Bang = 33,
  Hash = 35,
  Dollar = 36,
  Ampersand = 38,
  Quote = 39,
  OpenParen = 40,
  CloseParen = 41,
  Star = 42,
  Plus = 43,
  Comma = 44,
  Minus = 45,
  Dot = 46,
  Zero = 48,
  Colon = 58,
  Less = 60,
  Equals = 61,
  Greater = 62,
  Question = 63,
  A = 65,
  B,
  C,
  D,
  E,
  F,
  G,
  H,
  I,
  J,
  K,
  L,
  M,
  N,
  O,
  P,
  Q,
  R,
  S,
  T,
  U,
  V,
  W,
  X,
  Y,
  Z,
  OpenBracket = 91,
  Backslash = 92,
  CloseBracket = 93,
  Caret = 94,
  a = 97,
  b,
  c,
  d,
  e,
  f,
  g,
  h,
  i,
  j,
  k,
  l,
  m,
  n,
  o,
  p,
  q,
  r,
  s,
  t,
  u,
  v,
  w,
  x,
  y,
  z,
  OpenBrace = 123,
  Bar = 124,
  CloseBrace = 125,
}
