/** The parser's cursor, and the state that its parts share. */
import { Char, isDigit, isSpace } from "../base/ascii";
import { hasProblem, reportProblem } from "../base/problem";
import { SET_SIZE } from "./byte_set";
import { newlineLength } from "./assertions";
import { Dialect, Folding, Program, Setting } from "./program";
import { Kind, newNode, Node } from "./tree";
import { findProperty } from "./unicode";
import { decode, width } from "./utf8";

export const END = -1;
const NUMBER_CEILING = 1_000_000;
const propertyName = memory.data(16);

export const enum Flag {
  Caseless = 1,
  Multiline = 2,
  DotAll = 4,
  Extended = 8,
  Ungreedy = 16,
  DuplicateNames = 32,
  NoAutoCapture = 64,
  StrictEscapes = 128,
  /** `(?xx)` */
  ExtendedInClasses = 1 << 8,
  /** `(?r)`: no ASCII letter has a case outside ASCII. */
  AsciiCase = 1 << 9,
  // `(?a)`: the sets that stay within ASCII under `(*UCP)`.
  AsciiDigits = 1 << 10,
  AsciiSpaces = 1 << 11,
  AsciiWords = 1 << 12,
  AsciiPosix = 1 << 13,
  AsciiPosixDigits = 1 << 14,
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

  /** How many look-arounds are open. */
  lookDepth: i32 = 0;

  begin(program: Program, text: usize, length: i32): void {
    this.program = program;
    this.text = text;
    this.length = length;
    this.at = 0;
    this.flags = Flag.Multiline | Flag.DotAll;
    this.quoting = false;
    this.lastGroup = this.lookDepth = 0;
  }

  get isUtf(): bool {
    return this.program.has(Setting.Utf);
  }

  get folding(): Folding {
    return !this.has(Flag.Caseless)
      ? Folding.None
      : this.has(Flag.AsciiCase)
      ? Folding.Restricted
      : Folding.Unicode;
  }

  get isPcre2(): bool {
    return this.program.dialect == Dialect.Pcre2;
  }

  usesUnicodeUnless(flag: Flag): bool {
    return this.program.has(Setting.Ucp) && !this.has(flag);
  }

  needsPcre2(): void {
    if (this.program.dialect == Dialect.Pcre) this.fail("this form needs CFEngine 3.24 or later");
  }

  /** The number of a property that is known to exist. */
  property(name: string): i32 {
    for (let i = 0; i < name.length; i++) store<u8>(propertyName + i, name.charCodeAt(i));
    return findProperty(propertyName, name.length, this.has(Flag.Caseless), this.program.dialect);
  }

  takeCharacter(): i32 {
    if (this.peek() == END) return END;
    const code = decode(this.text, this.length, this.at, this.isUtf);
    this.at += width;
    return code;
  }

  /** PCRE2 allows spaces and tabs within braces. */
  skipBlanks(): void {
    while (this.peek() == Char.Space || this.peek() == Char.Tab) this.at++;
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

  isAtText(text: string): bool {
    for (let i = 0; i < text.length; i++) if (this.peek(i) != text.charCodeAt(i)) return false;
    return true;
  }

  acceptText(text: string): bool {
    if (!this.isAtText(text)) return false;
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
      else if (byte == Char.Hash) this.skipLine();
      else if (!this.acceptSpace()) return;
    }
  }

  acceptSpace(): bool {
    const start = this.at;
    const code = this.takeCharacter();
    if (isSpace(code)) return true;
    const knowsUnicodeSpaces = this.isPcre2 || (this.isUtf && this.program.dialect == Dialect.Both);
    if (knowsUnicodeSpaces && (code == 0x85 || (code | 1) == 0x200f || (code | 1) == 0x2029)) return true;
    this.at = start;
    return false;
  }

  skipLine(): void {
    let size = 0;
    while (size == 0 && this.takeCharacter() != END) {
      size = newlineLength(this.program.newline, this.isUtf, this.text, this.length, this.at);
    }
    this.at += size;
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
