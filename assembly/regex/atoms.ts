/** Parses the items of a pattern that hold no others. */
import { Char, isDigit, isLetter } from "../base/ascii";
import { parseBrackets } from "./brackets";
import { addByte, clearSet, invertSet, SET_SIZE } from "./byte_set";
import { readByteEscape, readSetEscape } from "./escapes";
import { Assertion } from "./program";
import { closerOf, isAtGroupNumber, parseReference, referenceTo } from "./references";
import { Flag, scanner } from "./scanner";
import { Kind, NO_NODE, Node } from "./tree";

const set = memory.data(SET_SIZE);

export function byteNode(byte: i32): Node {
  if (!scanner.has(Flag.Caseless) || !isLetter(byte)) return scanner.node(Kind.Byte, byte);
  clearSet(set);
  addByte(set, byte);
  addByte(set, byte ^ 0x20);
  return scanner.setNode(set);
}

function anyByte(takesNewline: bool): Node {
  clearSet(set);
  if (!takesNewline) addByte(set, Char.Newline);
  invertSet(set);
  return scanner.setNode(set);
}

function assertion(kind: Assertion): Node {
  return scanner.node(Kind.Assertion, kind);
}

/** `\g1`, `\g{1}` and `\k<name>` refer to what a group matched; `\g<1>` and `\g'1'` call it. */
function parseLetteredReference(letter: i32): Node {
  const closer = closerOf(scanner.peek());
  if (closer) scanner.at++;
  if (letter == Char.k ? !closer || isAtGroupNumber() : !closer && !isAtGroupNumber()) {
    return scanner.fail("malformed reference after \\g or \\k");
  }
  const isCall = letter == Char.g && closer != 0 && closer != Char.CloseBrace;
  return parseReference(isCall ? Kind.Call : Kind.Reference, closer);
}

/** Digits are a reference if they can be one, and otherwise a character code. */
function parseNumberedReference(): Node {
  const start = scanner.at;
  const group = scanner.number();
  if (group < 8 || group <= scanner.lastGroup) return referenceTo(Kind.Reference, group);
  scanner.at = start;
  return NO_NODE;
}

/** The escapes that have a meaning only outside brackets. */
function parseLetteredEscape(): Node {
  const letter = scanner.take();
  switch (letter) {
    case Char.A:
      return assertion(Assertion.TextStart);
    case Char.z:
      return assertion(Assertion.TextEnd);
    case Char.Z:
      return assertion(Assertion.TextEndOrFinalNewline);
    case Char.G:
      return assertion(Assertion.SearchStart);
    case Char.b:
      return assertion(Assertion.WordBoundary);
    case Char.B:
      return assertion(Assertion.NotWordBoundary);
    case Char.K:
      return scanner.node(Kind.Keep);
    case Char.R:
      return scanner.node(Kind.Newline);
    case Char.N:
    case Char.C:
      return anyByte(letter == Char.C);
    case Char.X:
      return scanner.fail("\\X is not supported");
    case Char.g:
    case Char.k:
      return parseLetteredReference(letter);
  }
  scanner.at--;
  return NO_NODE;
}

function parseEscape(): Node {
  if (readSetEscape(set)) return scanner.setNode(set);
  const byte = scanner.peek();
  let node = NO_NODE;
  if (isLetter(byte)) node = parseLetteredEscape();
  else if (isDigit(byte) && byte != Char.Zero) node = parseNumberedReference();
  return node ? node : byteNode(readByteEscape());
}

export function parseAtom(): Node {
  const byte = scanner.take();
  const multiline = scanner.has(Flag.Multiline);
  switch (byte) {
    case Char.Dot:
      return anyByte(scanner.has(Flag.DotAll));
    case Char.Caret:
      return assertion(multiline ? Assertion.LineStart : Assertion.TextStart);
    case Char.Dollar:
      return assertion(multiline ? Assertion.LineEnd : Assertion.TextEndOrFinalNewline);
    case Char.OpenBracket:
      return parseBrackets();
    case Char.Backslash:
      return parseEscape();
  }
  return byteNode(byte);
}
