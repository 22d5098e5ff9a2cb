import { Char, isWordByte } from "../base/ascii";
import { ASCII_WORDS, Assertion, Newline, Program, Setting } from "./program";
import { hasProperty } from "./unicode";
import { decode, startBefore, width } from "./utf8";

/** What lies on one side of an offset, which is all that an assertion asks. */
export const enum Side {
  Other,
  Word,
  Edge,
  Newline,
  FinalNewline,
}

export function sideOf(byte: i32): Side {
  return byte == Char.Newline ? Side.Newline : i32(isWordByte(byte));
}

export function sideAt(text: usize, length: i32, at: i32): Side {
  if (<u32> at >= <u32> length) return Side.Edge;
  const side = sideOf(load<u8>(text + at));
  return side == Side.Newline && at == length - 1 ? Side.FinalNewline : side;
}

export function holdsBetween(assertion: Assertion, before: Side, after: Side): bool {
  switch (assertion) {
    case Assertion.TextStart:
      return before == Side.Edge;
    case Assertion.TextEnd:
      return after == Side.Edge;
    case Assertion.TextEndOrFinalNewline:
      return after == Side.Edge || after == Side.FinalNewline;
    case Assertion.LineStart:
      return before == Side.Edge || (before >= Side.Newline && after != Side.Edge);
    case Assertion.LineEnd:
      return after >= Side.Edge;
    case Assertion.NotAtNewline:
      return after < Side.Newline;
    case Assertion.WordBoundary:
      return (before == Side.Word) != (after == Side.Word);
    case Assertion.NotWordBoundary:
      return (before == Side.Word) == (after == Side.Word);
    case Assertion.WordStart:
      return before != Side.Word && after == Side.Word;
  }
  return before == Side.Word && after != Side.Word;
}

/** The bytes in the newline that begins at `at`, or 0 if none does. */
export function newlineLength(newline: Newline, isUtf: bool, text: usize, length: i32, at: i32): i32 {
  if (<u32> at >= <u32> length) return 0;
  const code = decode(text, length, at, isUtf);
  if (newline < Newline.Crlf) {
    return i32(code == (newline == Newline.Nul ? 0 : newline == Newline.Cr ? 13 : 10));
  }
  if (code == Char.Return && at + 1 < length && load<u8>(text + at + 1) == Char.Newline) return 2;
  if (newline == Newline.Crlf) return 0;
  if (newline == Newline.AnyCrlf) return i32(code == Char.Return || code == Char.Newline);
  return <u32> (code - Char.Newline) < 4 || code == 0x85 || (code | 1) == 0x2029 ? width : 0;
}

/** The side that the character at `start` makes, under the pattern's settings. */
function settingSide(
  program: Program,
  text: usize,
  length: i32,
  start: i32,
  lineBreak: i32,
  isUcp: bool,
): Side {
  if (<u32> start >= <u32> length) return Side.Edge;
  if (lineBreak) return start + lineBreak == length ? Side.FinalNewline : Side.Newline;
  const code = decode(text, length, start, program.has(Setting.Utf));
  if (code < 0x80) return i32(isWordByte(code));
  return i32(isUcp && hasProperty(program.wordProperty, code));
}

/** For any assertion but SearchStart. */
export function assertionHolds(
  program: Program,
  assertion: Assertion,
  text: usize,
  length: i32,
  at: i32,
): bool {
  if (program.hasPlainText) {
    return holdsBetween(assertion, sideAt(text, length, at - 1), sideAt(text, length, at));
  }
  const isUtf = program.has(Setting.Utf);
  const isUcp = program.has(Setting.Ucp) && assertion < ASCII_WORDS;
  const newline = program.newline;
  const previous = at > 0 ? startBefore(text, at, isUtf) : -1;
  const breakBefore = newlineLength(
    newline,
    isUtf,
    text,
    length,
    newline == Newline.Crlf ? at - 2 : previous,
  );
  return holdsBetween(
    assertion & ~ASCII_WORDS,
    settingSide(program, text, length, previous, breakBefore, isUcp),
    settingSide(program, text, length, at, newlineLength(newline, isUtf, text, length, at), isUcp),
  );
}
