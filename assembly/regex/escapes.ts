/** The escapes that mean the same inside and outside brackets. The cursor is just past the backslash. */
import { Char, isDigit, isHexDigit, isLetter } from "../base/ascii";
import { addProperty } from "./members";
import { addShorthand } from "./named_sets";
import { Dialect } from "./program";
import { END, Flag, scanner } from "./scanner";
import { findProperty } from "./unicode";
import { isScalarValue } from "./utf8";

function readDigits(radix: i32, mostDigits: i32): i32 {
  let value = 0;
  for (let count = 0; count < mostDigits && isHexDigit(scanner.peek()); count++) {
    const byte = scanner.peek();
    const digit = isDigit(byte) ? byte - Char.Zero : (byte | 0x20) - Char.a + 10;
    if (digit >= radix) break;
    scanner.at++;
    value = min(value * radix + digit, 1 << 24);
  }
  if (scanner.isUtf ? isScalarValue(value) : value <= 0xff) return value;
  scanner.fail(scanner.isUtf ? "a character code is not in Unicode" : "a character code is above 255");
  return 0;
}

function readDigitsAndBrace(radix: i32): i32 {
  scanner.skipBlanks();
  const start = scanner.at;
  const value = readDigits(radix, i32.MAX_VALUE);
  const isEmpty = scanner.at == start;
  scanner.skipBlanks();
  if (isEmpty || !scanner.accept(Char.CloseBrace)) scanner.fail("malformed character code");
  return value;
}

function readControl(): i32 {
  const byte = scanner.take();
  if (byte == END || byte > 0x7f) scanner.fail("\\c needs an ASCII character after it");
  if (scanner.isPcre2 && (byte < Char.Space || byte == 0x7f)) {
    scanner.fail("\\c needs a printable character after it");
  }
  return (isLetter(byte) ? byte & ~0x20 : byte & 0x7f) ^ 0x40;
}

export function readCharacterEscape(): i32 {
  if (<u32> (scanner.peek() - Char.Zero) < 8) return readDigits(8, 3);
  if (scanner.isUtf && scanner.acceptText("N{U+")) {
    scanner.needsPcre2();
    return readDigitsAndBrace(16);
  }
  const byte = scanner.takeCharacter();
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
      scanner.expect(Char.OpenBrace, "missing { before a character code");
      return readDigitsAndBrace(8);
    case Char.x:
      if (scanner.accept(Char.OpenBrace)) return readDigitsAndBrace(16);
      if (scanner.isPcre2 && !isHexDigit(scanner.peek())) scanner.fail("\\x needs a digit after it");
      return readDigits(16, 2);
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
  const isStrict = scanner.has(Flag.StrictEscapes) || (scanner.isPcre2 && byte != Char.g && byte != Char.k);
  if (isLetter(byte) && isStrict) scanner.fail("unknown escape");
  return byte;
}

function readProperty(): void {
  let negated = scanner.take() == Char.P;
  const braced = scanner.accept(Char.OpenBrace);
  if (braced && scanner.accept(Char.Caret)) negated = !negated;
  const start = scanner.at;
  const isWhole = braced ? scanner.skipPast(Char.CloseBrace) : scanner.take() != END;
  const foldsCase = scanner.isPcre2 && scanner.has(Flag.Caseless);
  const dialect = scanner.isUtf && scanner.program.dialect == Dialect.Both
    ? Dialect.Pcre2
    : scanner.program.dialect;
  const length = scanner.at - start - i32(braced);
  const property = isWhole ? findProperty(scanner.text + start, length, foldsCase, dialect) : -1;
  if (property < 0 || load<u8>(scanner.text + start) == Char.Colon) {
    scanner.fail("unknown or unsupported property after \\p or \\P");
  } else addProperty(property, negated);
}

/** Adds to the class being parsed the escape that is here, if it stands for a set. */
export function readSetEscape(): bool {
  const letter = scanner.peek();
  if ((letter | 0x20) == Char.p) readProperty();
  else if (addShorthand(letter)) scanner.at++;
  else return false;
  return true;
}
