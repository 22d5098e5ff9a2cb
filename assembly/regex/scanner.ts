/** The parser's cursor, and the state that its parts share. */
import { Char, isDigit, isSpace } from "../base/ascii";
import { hasProblem, reportProblem } from "../base/problem";
import { SET_SIZE } from "./byte_set";
import { Program } from "./program";
import { Kind, newNode, Node } from "./tree";

export const END = -1;
const NUMBER_CEILING = 1_000_000;

export const enum Flag {
  Caseless = 1,
  Multiline = 2,
  DotAll = 4,
  Extended = 8,
  Ungreedy = 16,
  DuplicateNames = 32,
  NoAutoCapture = 64,
  StrictEscapes = 128,
}

@unmanaged
class Scanner {
  program: Program = changetype<Program>(0);
  text: usize = 0;
  length: i32 = 0;
  at: i32 = 0;
  flags: i32 = 0;
  /** Between `\Q` and `\E`. */
  quoting: bool = false;
  /** The number of the group last opened. */
  lastGroup: i32 = 0;

  begin(program: Program, text: usize, length: i32): void {
    this.program = program;
    this.text = text;
    this.length = length;
    this.at = 0;
    this.flags = Flag.Multiline | Flag.DotAll;
    this.quoting = false;
    this.lastGroup = 0;
  }

  has(flag: Flag): bool {
    return (this.flags & flag) != 0;
  }

  /** After a problem the pattern seems to end, which winds every loop down. */
  peek(ahead: i32 = 0): i32 {
    const at = this.at + ahead;
    return at < this.length && !hasProblem() ? <i32> load<u8>(this.text + at) : END;
  }

  take(): i32 {
    const byte = this.peek();
    if (byte != END) this.at++;
    return byte;
  }

  accept(byte: i32): bool {
    if (this.peek() != byte) return false;
    this.at++;
    return true;
  }

  acceptText(text: string): bool {
    for (let i = 0; i < text.length; i++) if (this.peek(i) != text.charCodeAt(i)) return false;
    this.at += text.length;
    return true;
  }

  expect(byte: i32, cause: string): void {
    if (!this.accept(byte)) this.fail(cause);
  }

  /** A decimal number, or -1 if none is here. */
  number(): i32 {
    if (!isDigit(this.peek())) return -1;
    let value = 0;
    while (isDigit(this.peek())) value = min(value * 10 + this.take() - Char.Zero, NUMBER_CEILING);
    return value;
  }

  skipQuoteMarks(): void {
    while (this.peek() == Char.Backslash) {
      const mark = this.peek(1);
      if (mark != Char.E && (mark != Char.Q || this.quoting)) return;
      this.quoting = mark == Char.Q;
      this.at += 2;
    }
  }

  /** Skips quote marks, comments and, in extended mode, white space. */
  skipIgnored(): void {
    for (this.skipQuoteMarks(); !this.quoting; this.skipQuoteMarks()) {
      const byte = this.peek();
      if (byte == Char.OpenParen && this.acceptText("(?#")) {
        if (!this.skipPast(Char.CloseParen)) this.fail("missing ) after a comment");
      } else if (!this.has(Flag.Extended)) return;
      else if (byte == Char.Hash) this.skipPast(Char.Newline);
      else if (isSpace(byte)) this.at++;
      else return;
    }
  }

  skipPast(last: i32): bool {
    for (let byte = this.take(); byte != END; byte = this.take()) if (byte == last) return true;
    return false;
  }

  node(kind: Kind, value: i32 = 0): Node {
    return newNode(kind, value, this.at);
  }

  setNode(set: usize): Node {
    return this.node(Kind.Set, this.program.addData(set, SET_SIZE));
  }

  /** Reports a problem here, and returns a node to carry on with. */
  fail(cause: string): Node {
    reportProblem(cause, this.at);
    return this.node(Kind.Fail);
  }
}

export const scanner = new Scanner();
