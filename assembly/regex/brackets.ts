/** Parses `[...]`. */
import { Char } from "../base/ascii";
import { readCharacterEscape, readSetEscape } from "./escapes";
import { addCharacters, beginClass, endClass } from "./members";
import { addPosixClass } from "./named_sets";
import { Assertion } from "./program";
import { END, Flag, scanner } from "./scanner";
import { Kind, Node } from "./tree";

const A_SET = -2;

/** Just past a `[`: the distance to the closing mark of `:name:]`, `.x.]` or `=x=]`, or 0 if it is none. */
function posixItemLength(): i32 {
  const mark = scanner.peek();
  if (mark != Char.Colon && mark != Char.Dot && mark != Char.Equals) return 0;
  for (let ahead = 1; scanner.peek(ahead) != END; ahead++) {
    const byte = scanner.peek(ahead);
    const next = scanner.peek(ahead + 1);
    if (byte == Char.Backslash && (next == Char.CloseBracket || next == Char.Backslash)) ahead++;
    else if (byte == Char.CloseBracket || (byte == Char.OpenBracket && next == mark)) break;
    else if (byte == mark && next == Char.CloseBracket) return ahead;
  }
  return 0;
}

function readPosixClass(length: i32): void {
  const end = scanner.at + length;
  scanner.expect(Char.Colon, "POSIX collating elements are not supported");
  const negated = scanner.accept(Char.Caret);
  if (!addPosixClass(scanner.text + scanner.at, end - scanner.at, negated)) {
    scanner.fail("unknown POSIX class name");
  }
  scanner.at = end + 2;
}

/** Returns a character, or A_SET for a set, which it has added. */
function readMember(): i32 {
  const byte = scanner.takeCharacter();
  if (byte == END) scanner.fail("missing ] after a character class");
  if (scanner.quoting) return byte;
  if (byte == Char.Backslash) return readSetEscape() ? A_SET : readCharacterEscape();
  const posixLength = byte == Char.OpenBracket ? posixItemLength() : 0;
  if (posixLength == 0) return byte;
  readPosixClass(posixLength);
  return A_SET;
}

function isAt(byte: i32): bool {
  for (let start = -1; start != scanner.at;) {
    start = scanner.at;
    scanner.skipQuoteMarks();
    if (!scanner.quoting && scanner.has(Flag.ExtendedInClasses)) scanner.skipBlanks();
  }
  return !scanner.quoting && scanner.peek() == byte;
}

function readMemberOrRange(): void {
  const first = readMember();
  if (first == A_SET && scanner.isPcre2 && isAt(Char.Minus) && scanner.peek(1) != Char.CloseBracket) {
    scanner.fail("a range cannot begin with a class");
  }
  if (first < 0) return;
  addCharacters(first, first);
  if (!isAt(Char.Minus)) return;
  scanner.at++;
  if (isAt(Char.CloseBracket)) {
    addCharacters(Char.Minus, Char.Minus);
    return;
  }
  const last = readMember();
  if (last == A_SET) scanner.fail("a range cannot end in a class");
  else if (last < first) scanner.fail("a range is out of order");
  else addCharacters(first, last);
}

/** An escape or POSIX class that makes a class by itself. */
export function parseLoneMember(): Node {
  beginClass();
  const code = readMember();
  if (code >= 0) addCharacters(code, code);
  return endClass(false);
}

/** The cursor is just past the opening bracket. */
export function parseBrackets(): Node {
  if (scanner.acceptText("[:<:]]")) return scanner.node(Kind.Assertion, Assertion.WordStart);
  if (scanner.acceptText("[:>:]]")) return scanner.node(Kind.Assertion, Assertion.WordEnd);
  if (posixItemLength()) return scanner.fail("a POSIX class needs brackets around it, as in [[:alpha:]]");
  beginClass();
  const negated = isAt(Char.Caret) && scanner.accept(Char.Caret);
  // The first member may be a closing bracket, so this only skips what is ignored.
  isAt(Char.CloseBracket);
  do readMemberOrRange(); while (!isAt(Char.CloseBracket) && scanner.peek() != END);
  scanner.expect(Char.CloseBracket, "missing ] after a character class");
  return endClass(negated);
}
