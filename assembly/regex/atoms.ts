/** Parses the items of a pattern that hold no others. */
import { Char, isDigit, isLetter } from "../base/ascii";
import { parseBrackets } from "./brackets";
import { fillSet, SET_SIZE } from "./byte_set";
import { readCharacterEscape, readSetEscape } from "./escapes";
import { addCharacters, beginClass, endClass } from "./members";
import { ASCII_WORDS, Assertion, Newline, Setting } from "./program";
import { closerOf, isAtGroupNumber, parseReference, referenceTo } from "./references";
import { Flag, scanner } from "./scanner";
import { Kind, NO_NODE, Node } from "./tree";

const set = memory.data(SET_SIZE);

export function characterNode(code: i32): Node {
  const hasCases = scanner.has(Flag.Caseless) && (isLetter(code) || code > 0x7f);
  if (code == Char.Newline || code == Char.Return) scanner.program.settings |= Setting.SpellsNewline;
  if (!hasCases && (code < 0x80 || !scanner.isUtf)) return scanner.node(Kind.Byte, code);
  beginClass();
  addCharacters(code, code);
  return endClass(false);
}

function anyCharacter(takesNewline: bool): Node {
  beginClass();
  if (takesNewline) return endClass(true);
  if (scanner.program.newline == Newline.Lf) {
    addCharacters(Char.Newline, Char.Newline);
    return endClass(true);
  }
  const sequence = scanner.node(Kind.Sequence);
  sequence.child = assertion(Assertion.NotAtNewline);
  sequence.child.next = endClass(true);
  return sequence;
}

function assertion(kind: Assertion): Node {
  const isAscii = kind >= Assertion.WordBoundary && scanner.program.has(Setting.Ucp) &&
    scanner.has(Flag.AsciiWords);
  return scanner.node(Kind.Assertion, isAscii ? kind | ASCII_WORDS : kind);
}

/** `\g1`, `\g{1}` and `\k<name>` refer to what a group matched; `\g<1>` and `\g'1'` call it. */
function parseLetteredReference(letter: i32): Node {
  const closer = closerOf(scanner.peek());
  if (closer) scanner.at++;
  if (closer == Char.CloseBrace) scanner.skipBlanks();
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
  const isNotOctal = scanner.isPcre2 && <i32> load<u8>(scanner.text + start) > Char.Zero + 7;
  if (group < 8 || isNotOctal || group <= scanner.lastGroup) return referenceTo(Kind.Reference, group);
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
      if (scanner.isPcre2 && scanner.lookDepth > 0) scanner.fail("\\K is not allowed in a look-around");
      return scanner.node(Kind.Keep);
    case Char.R:
      return scanner.node(Kind.Newline);
    case Char.N:
      if (
        scanner.peek() == Char.OpenBrace && isLetter(scanner.peek(1)) && (scanner.isUtf || scanner.isPcre2)
      ) break;
      return anyCharacter(false);
    case Char.C:
      fillSet(set);
      return scanner.setNode(set);
    case Char.X:
      return scanner.node(Kind.Cluster);
    case Char.g:
    case Char.k:
      return parseLetteredReference(letter);
  }
  scanner.at--;
  return NO_NODE;
}

function parseEscape(): Node {
  beginClass();
  if (readSetEscape()) return endClass(false);
  const byte = scanner.peek();
  let node = NO_NODE;
  if (isLetter(byte)) node = parseLetteredEscape();
  else if (isDigit(byte) && byte != Char.Zero) node = parseNumberedReference();
  return node ? node : characterNode(readCharacterEscape());
}

export function parseAtom(): Node {
  const byte = scanner.takeCharacter();
  const multiline = scanner.has(Flag.Multiline);
  switch (byte) {
    case Char.Dot:
      return anyCharacter(scanner.has(Flag.DotAll));
    case Char.Caret:
      return assertion(multiline ? Assertion.LineStart : Assertion.TextStart);
    case Char.Dollar:
      return assertion(multiline ? Assertion.LineEnd : Assertion.TextEndOrFinalNewline);
    case Char.OpenBracket:
      return parseBrackets();
    case Char.Backslash:
      return parseEscape();
  }
  return characterNode(byte);
}
