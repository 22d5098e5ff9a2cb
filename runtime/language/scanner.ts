import { limitMessage, LIMITS } from "../base/limits.ts";
import type { Findings } from "./diagnostics.ts";
import { Macros } from "./macros.ts";
import type { Release } from "./releases.ts";
import type { Guard, Scalar, Span, Word } from "./syntax_tree.ts";
import { closingBracket } from "./template.ts";

/** Thrown to unwind to where the parser can pick up again; the diagnostic is already recorded. */
export class Derailed extends Error {}

// Sticky patterns do the scanning: they run as machine code at once, where a loop would start out interpreted.
const BLANKS = /(?:[ \t\r\n\f]+|#[^\n]*)*/y;
const WORD = /[\w\x80-\xff]+/y;
const QUALIFIED_WORD = /[\w\x80-\xff]+(?::[\w\x80-\xff]+)?/y;
const SECTION_NAME = /\w+(?=:(?!:)(?![\w.|&!()]+(?::[\w.|&!()]+)*::))/y;
const BARE_GUARD = /[\w.|&!()\x80-\xff][\w.|&!()\x80-\xff \t]*(?::[\w.|&!()\x80-\xff \t]+)*(?=::)/y;
const REFERENCE = /[$@][({]/y;
const REFERENCE_TEXT = /^[\w.:[\]\x80-\xff$(){}-]+$/;
/** As in 3.21, the same whichever quote encloses them. */
const ESCAPES = /\\([\\"'])|\\\n/g;
const SPACE = 32, HASH = 35, AT_SIGN = 64, BACKSLASH = 92;

/** Reads tokens on the parser's demand. Between calls it rests on the first byte of the next token. */
export class Scanner {
  at = 0;
  /** Where the last token that was taken ends. */
  lastEnd = 0;
  private readonly macros: Macros;

  constructor(private readonly text: string, private readonly findings: Findings, release: Release) {
    this.macros = new Macros(text, findings, release);
    this.moveTo(0);
  }

  get next(): string | undefined {
    return this.text[this.at];
  }

  get atQuote(): boolean {
    const next = this.text[this.at];
    return next === '"' || next === "'" || next === "`";
  }

  take(punctuation: string): boolean {
    if (!this.text.startsWith(punctuation, this.at)) return false;
    this.moveTo(this.at + punctuation.length);
    return true;
  }

  expect(punctuation: string): void {
    if (!this.take(punctuation)) throw this.unexpected(`'${punctuation}'`);
  }

  word(): Word | undefined {
    return this.identifier(WORD);
  }

  qualifiedWord(): Word | undefined {
    return this.identifier(QUALIFIED_WORD);
  }

  sectionName(): Word | undefined {
    const name = this.match(SECTION_NAME);
    if (name) this.take(":");
    return name;
  }

  bareGuard(): Guard | undefined {
    const start = this.at;
    if (!this.looksAt(BARE_GUARD)) return undefined;
    const end = BARE_GUARD.lastIndex;
    this.moveTo(end + "::".length);
    return { text: this.text.slice(start, end), start, end, quoted: false };
  }

  /** A bare `$(name)` or `@(name)`, which may hold further references. */
  reference(): Scalar | undefined {
    const start = this.at;
    if (!this.looksAt(REFERENCE)) return undefined;
    const head = this.text.slice(start, start + LIMITS.identifierBytes);
    const text = head.slice(0, closingBracket(head, 1) + 1);
    if (!REFERENCE_TEXT.test(text.slice(2, -1))) return undefined;
    this.moveTo(start + text.length);
    return { kind: "scalar", form: "reference", text, start, end: start + text.length };
  }

  /** Call it only when `atQuote`. */
  quoted(): Scalar {
    const start = this.at;
    const close = this.closingQuote(start);
    if (close < 0) {
      this.moveTo(this.text.length);
      throw this.fail({ start, end: start + 1 }, "this string is never closed");
    }
    let text = this.text.slice(start + 1, close);
    if (text.includes("\\")) text = text.replace(ESCAPES, "$1");
    this.moveTo(close + 1);
    return { kind: "scalar", form: "quoted", text, start, end: close + 1 };
  }

  /** Passes over one token of any kind. */
  skipToken(): void {
    const close = this.atQuote ? this.closingQuote(this.at) : this.at;
    if (!this.match(WORD) && !this.reference()) this.moveTo(close < 0 ? this.text.length : close + 1);
  }

  looksAt(stickyPattern: RegExp): boolean {
    stickyPattern.lastIndex = this.at;
    return stickyPattern.test(this.text);
  }

  unexpected(expected: string, hint?: string): Derailed {
    const end = this.looksAt(WORD) ? WORD.lastIndex : this.at + 1;
    const token = this.text.slice(this.at, Math.min(end, this.at + 40));
    const shown = token < " " ? `byte ${token.charCodeAt(0)}` : `'${token}'`;
    const found = token === "" ? "the end of the file" : this.atQuote ? "a string" : shown;
    return this.fail({ start: this.at, end }, `expected ${expected}, found ${found}`, hint);
  }

  fail(span: Span, message: string, hint?: string): Derailed {
    this.findings.error("syntax", span, `syntax error: ${message}`, hint);
    return new Derailed();
  }

  finish(): void {
    this.macros.finish();
  }

  private closingQuote(start: number): number {
    const quote = this.text[start];
    for (let at = this.text.indexOf(quote, start + 1); at >= 0; at = this.text.indexOf(quote, at + 1)) {
      let backslashes = 0;
      while (quote !== "`" && this.text.charCodeAt(at - 1 - backslashes) === BACKSLASH) backslashes++;
      if (backslashes % 2 === 0) return at;
    }
    return -1;
  }

  private identifier(pattern: RegExp): Word | undefined {
    const word = this.match(pattern);
    if (word && word.text.length > LIMITS.identifierBytes) {
      throw this.fail(word, limitMessage("identifierBytes"));
    }
    return word;
  }

  private match(pattern: RegExp): Word | undefined {
    const start = pattern.lastIndex = this.at;
    if (!pattern.test(this.text)) return undefined;
    const end = pattern.lastIndex;
    this.moveTo(end);
    return { text: this.text.slice(start, end), start, end };
  }

  /** Goes to the first token at or after `offset`. */
  moveTo(offset: number): void {
    const { text } = this;
    this.lastEnd = this.at = offset;
    for (;;) {
      let code = text.charCodeAt(this.at);
      if (code === SPACE) code = text.charCodeAt(++this.at);
      if (code <= SPACE || code === HASH) {
        BLANKS.lastIndex = this.at;
        BLANKS.test(text);
        code = text.charCodeAt(this.at = BLANKS.lastIndex);
      }
      if (code !== AT_SIGN || (this.at > 0 && text[this.at - 1] !== "\n")) return;
      const resume = this.macros.skip(this.at);
      if (resume === undefined) return;
      this.at = resume;
    }
  }
}
