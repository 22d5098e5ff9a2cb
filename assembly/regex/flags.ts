/** Parses the letters of `(?i)` and its kin. */
import { Char } from "../base/ascii";
import { Flag, scanner } from "./scanner";

/** The letters of the flags, in the order of their bits. */
const FLAG_LETTERS = "imsxUJnX";

/** The cursor is just past `a`. */
function readAsciiFlags(): i32 {
  const posix = Flag.AsciiPosix | Flag.AsciiPosixDigits;
  if (scanner.accept(Char.D)) return Flag.AsciiDigits;
  if (scanner.accept(Char.S)) return Flag.AsciiSpaces;
  if (scanner.accept(Char.W)) return Flag.AsciiWords;
  if (scanner.accept(Char.T)) return Flag.AsciiPosixDigits;
  return scanner.accept(Char.P) ? posix : posix | Flag.AsciiDigits | Flag.AsciiSpaces | Flag.AsciiWords;
}

function readFlag(): i32 {
  if (scanner.peek() == Char.a || scanner.peek() == Char.n || scanner.peek() == Char.r) scanner.needsPcre2();
  if (scanner.accept(Char.a)) return readAsciiFlags();
  if (scanner.accept(Char.r)) return Flag.AsciiCase;
  if (scanner.isPcre2 && scanner.acceptText("xx")) return Flag.Extended | Flag.ExtendedInClasses;
  for (let bit = 0; bit < FLAG_LETTERS.length; bit++) {
    if (scanner.accept(FLAG_LETTERS.charCodeAt(bit))) return 1 << bit;
  }
  return 0;
}

function readFlags(): i32 {
  let flags = 0;
  for (let flag = readFlag(); flag; flag = readFlag()) flags |= flag;
  return flags;
}

export function changeFlags(): void {
  if (scanner.accept(Char.Caret)) {
    scanner.needsPcre2();
    scanner.flags &=
      ~(Flag.Caseless | Flag.Multiline | Flag.DotAll | Flag.Extended | Flag.NoAutoCapture | Flag.AsciiCase);
  }
  const added = readFlags();
  if (added & Flag.Extended) scanner.flags &= ~Flag.ExtendedInClasses;
  scanner.flags |= added;
  if (scanner.accept(Char.Minus)) scanner.flags &= ~readFlags();
  if (!scanner.has(Flag.Extended)) scanner.flags &= ~Flag.ExtendedInClasses;
}
