/** The escapes that mean the same inside and outside brackets. The cursor is just past the backslash. */
import { Char, isDigit, isHexDigit, isLetter } from "../base/ascii";
import { invertSet } from "./byte_set";
import { loadProperty, loadShorthand } from "./named_sets";
import { END, Flag, scanner } from "./scanner";

function readDigits(radix: i32, mostDigits: i32): i32 {
  let value = 0;
  for (let count = 0; count < mostDigits && isHexDigit(scanner.peek()); count++) {
    const byte = scanner.peek();
    const digit = isDigit(byte) ? byte - Char.Zero : (byte | 0x20) - Char.a + 10;
    if (digit >= radix) break;
    scanner.at++;
    value = value * radix + digit;
    if (value > 0xff) scanner.fail("a character code is above 255");
  }
  return value & 0xff;
}

function readBracedDigits(radix: i32): i32 {
  scanner.expect(Char.OpenBrace, "missing { before a character code");
  const start = scanner.at;
  const value = readDigits(radix, i32.MAX_VALUE);
  if (scanner.at == start || !scanner.accept(Char.CloseBrace)) scanner.fail("malformed character code");
  return value;
}

function readControl(): i32 {
  const byte = scanner.take();
  if (byte == END || byte > 0x7f) scanner.fail("\\c needs an ASCII character after it");
  return (isLetter(byte) ? byte & ~0x20 : byte & 0x7f) ^ 0x40;
}

export function readByteEscape(): i32 {
  if (<u32> (scanner.peek() - Char.Zero) < 8) return readDigits(8, 3);
  const byte = scanner.take();
  switch (byte) {
    case Char.a:
      return 7;
    case Char.b:
      return 8;
    case Char.e:
      return 27;
    case Char.f:
      return 12;
    case Char.n:
      return Char.Newline;
    case Char.r:
      return Char.Return;
    case Char.t:
      return Char.Tab;
    case Char.c:
      return readControl();
    case Char.o:
      return readBracedDigits(8);
    case Char.x:
      return scanner.peek() == Char.OpenBrace ? readBracedDigits(16) : readDigits(16, 2);
    case Char.l:
    case Char.L:
    case Char.u:
    case Char.U:
    case Char.N:
      scanner.fail("this escape is not supported here");
      return 0;
    case END:
      scanner.fail("\\ at the end of the pattern");
      return 0;
  }
  if (isLetter(byte) && scanner.has(Flag.StrictEscapes)) scanner.fail("unknown escape");
  return byte;
}

function readProperty(set: usize): void {
  let negated = scanner.take() == Char.P;
  const braced = scanner.accept(Char.OpenBrace);
  if (braced && scanner.accept(Char.Caret)) negated = !negated;
  const start = scanner.at;
  const isWhole = braced ? scanner.skipPast(Char.CloseBrace) : scanner.take() != END;
  if (!isWhole || !loadProperty(set, scanner.text + start, scanner.at - start - i32(braced))) {
    scanner.fail("unknown or unsupported property after \\p or \\P");
  }
  if (negated) invertSet(set);
}

/** Reads an escape that stands for a set into `set`, if one is here. */
export function readSetEscape(set: usize): bool {
  const letter = scanner.peek();
  if ((letter | 0x20) == Char.p) readProperty(set);
  else if (loadShorthand(set, letter)) scanner.at++;
  else return false;
  return true;
}
