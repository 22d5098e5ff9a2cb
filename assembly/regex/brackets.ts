/** Parses `[...]`. */
import { Char } from "../base/ascii";
import { addByte, addOtherCases, addRange, addSet, clearSet, invertSet, SET_SIZE } from "./byte_set";
import { readByteEscape, readSetEscape } from "./escapes";
import { loadPosixClass } from "./named_sets";
import { Assertion } from "./program";
import { END, Flag, scanner } from "./scanner";
import { Kind, Node } from "./tree";

const A_SET = -2;
const members = memory.data(SET_SIZE);
/** The bytes and ranges among the members: only they take their other case. */
const spelledOut = memory.data(SET_SIZE);
const namedSet = memory.data(SET_SIZE);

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
  if (!loadPosixClass(namedSet, scanner.text + scanner.at, end - scanner.at)) {
    scanner.fail("unknown POSIX class name");
  }
  if (scanner.has(Flag.Caseless)) addOtherCases(namedSet);
  if (negated) invertSet(namedSet);
  scanner.at = end + 2;
}

/** Returns a byte, or A_SET with the set in `namedSet`. */
function readMember(): i32 {
  const byte = scanner.take();
  if (byte == END) scanner.fail("missing ] after a character class");
  if (scanner.quoting) return byte;
  if (byte == Char.Backslash) return readSetEscape(namedSet) ? A_SET : readByteEscape();
  const posixLength = byte == Char.OpenBracket ? posixItemLength() : 0;
  if (posixLength == 0) return byte;
  readPosixClass(posixLength);
  return A_SET;
}

function isAt(byte: i32): bool {
  scanner.skipQuoteMarks();
  return !scanner.quoting && scanner.peek() == byte;
}

function readMemberOrRange(): void {
  const first = readMember();
  if (first == A_SET) addSet(members, namedSet);
  if (first < 0) return;
  addByte(spelledOut, first);
  if (!isAt(Char.Minus)) return;
  scanner.at++;
  if (isAt(Char.CloseBracket)) {
    addByte(spelledOut, Char.Minus);
    return;
  }
  const last = readMember();
  if (last == A_SET) scanner.fail("a range cannot end in a class");
  else if (last < first) scanner.fail("a range is out of order");
  addRange(spelledOut, first, last);
}

/** The cursor is just past the opening bracket. */
export function parseBrackets(): Node {
  if (scanner.acceptText("[:<:]]")) return scanner.node(Kind.Assertion, Assertion.WordStart);
  if (scanner.acceptText("[:>:]]")) return scanner.node(Kind.Assertion, Assertion.WordEnd);
  if (posixItemLength()) return scanner.fail("a POSIX class needs brackets around it, as in [[:alpha:]]");
  clearSet(members);
  clearSet(spelledOut);
  const negated = isAt(Char.Caret) && scanner.accept(Char.Caret);
  scanner.skipQuoteMarks();
  do readMemberOrRange(); while (!isAt(Char.CloseBracket) && scanner.peek() != END);
  scanner.expect(Char.CloseBracket, "missing ] after a character class");
  if (scanner.has(Flag.Caseless)) addOtherCases(spelledOut);
  addSet(members, spelledOut);
  if (negated) invertSet(members);
  return scanner.setNode(members);
}
