import { Char, isWordByte } from "../base/ascii";
import { Assertion } from "./program";

export function assertionHolds(assertion: Assertion, text: usize, length: i32, from: i32, at: i32): bool {
  const before = at > 0 ? <i32> load<u8>(text + at - 1) : -1;
  const after = at < length ? <i32> load<u8>(text + at) : -1;
  switch (assertion) {
    case Assertion.TextStart:
      return at == 0;
    case Assertion.TextEnd:
      return at == length;
    case Assertion.TextEndOrFinalNewline:
      return at == length || (at == length - 1 && after == Char.Newline);
    case Assertion.LineStart:
      return at == 0 || (before == Char.Newline && at < length);
    case Assertion.LineEnd:
      return at == length || after == Char.Newline;
    case Assertion.SearchStart:
      return at == from;
    case Assertion.WordBoundary:
      return isWordByte(before) != isWordByte(after);
    case Assertion.NotWordBoundary:
      return isWordByte(before) == isWordByte(after);
    case Assertion.WordStart:
      return !isWordByte(before) && isWordByte(after);
  }
  return isWordByte(before) && !isWordByte(after);
}
