/** A file's bytes and the table of its lines. Bytes are only ever added, so an offset stays good. */
import { Char } from "../base/ascii";
import { Buffer } from "../base/buffer";
import { findByte, startsWith } from "../regex/literal";

/** In front of a joined line stand the offset and length of the lines that it was made from. */
export const JOIN_HEADER = 8;
const BYTE_ORDER_MARK = memory.data<u8>([0xef, 0xbb, 0xbf]);

@unmanaged
export class Document {
  /** The file as it was read, then its joined lines, then the text of every edit. */
  text: Buffer = new Buffer();
  /** An offset and a length for each line, without its ending. */
  lines: Buffer = new Buffer();
  /** A byte for each line; see selection.ts. */
  marks: Buffer = new Buffer();
  originalSize: i32 = 0;
  joinedEnd: i32 = 0;
  markSize: i32 = 0;
  usesCrlf: bool = false;
  /** Some lines end in CRLF and some in LF. Each line's own ending then follows it in `text`. */
  isMixed: bool = false;
  /** Whether new lines in a mixed document get CRLF. */
  prefersCrlf: bool = false;

  @inline
  get count(): i32 {
    return this.lines.size >> 3;
  }

  @inline
  offsetOf(line: i32): i32 {
    return this.lines.word(line << 1);
  }

  @inline
  lengthOf(line: i32): i32 {
    return this.lines.word((line << 1) + 1);
  }

  /** Good until text is added. */
  @inline
  addressOf(line: i32): usize {
    return this.text.start + this.offsetOf(line);
  }

  @inline
  pushLine(offset: i32, length: i32): void {
    store<u64>(this.lines.extend(8), <u64> length << 32 | <u64> offset);
  }

  /** Gives the offset of a copy. `source` must lie outside this document. */
  keep(source: usize, length: i32): i32 {
    this.text.pushBytes(source, length);
    return this.text.size - length;
  }

  /** The length of a line without the carriage return that this document would add itself. */
  trimmedLength(text: usize, length: i32): i32 {
    const endsInReturn = length > 0 && load<u8>(text + length - 1) == Char.Return;
    return (this.usesCrlf || this.isMixed) && endsInReturn ? length - 1 : length;
  }

  /** In a mixed document, whether the line that stops at `end` has CRLF. */
  hasReturnAt(end: i32): bool {
    return end != this.originalSize && load<u8>(this.text.start + end) == Char.Return;
  }

  /** In a mixed document, gives the offset of a copy of some of its text, with an ending after it. */
  keepEnded(offset: i32, length: i32, hasReturn: bool): i32 {
    const text = this.text;
    text.reserve(text.size + length + 3);
    // Not even an empty line may seem to stop where the file did.
    text.pushByte(Char.Newline);
    const copy = text.size;
    text.pushBytes(text.start + offset, length);
    text.pushByte(hasReturn ? Char.Return : Char.Newline);
    return copy;
  }

  /** Adds a line for each piece between newlines. */
  pushLines(offset: i32, length: i32): void {
    const text = this.text.start;
    const limit = offset + length;
    for (let start = offset; start <= limit;) {
      const end = <i32> (findByte(text + start, text + limit, Char.Newline) - text);
      this.pushLine(start, end - start);
      start = end + 1;
    }
  }
}

export function sameText(a: usize, aLength: i32, b: usize, bLength: i32): bool {
  return aLength == bLength && startsWith(a, b, aLength);
}

/** The host fills `documentText` with `size` bytes, and then has them split. */
export function newDocument(size: i32): Document {
  const document = new Document();
  // Pages cost nothing until they are used, while growing would copy the text.
  document.text.reserve(size + min(size, 1 << 27) + 1024);
  document.lines.reserve(min(size >> 2, 1 << 25));
  document.text.size = document.originalSize = document.joinedEnd = size;
  return document;
}

export function documentText(document: Document): usize {
  return document.text.start;
}

export function lineCount(document: Document): i32 {
  return document.count;
}

export function usesCrlf(document: Document): bool {
  return document.usesCrlf;
}

export function disposeDocument(document: Document): void {
  document.text.dispose();
  document.lines.dispose();
  document.marks.dispose();
  heap.free(changetype<usize>(document));
}

/** For promised text: every newline starts another line, if only an empty one. */
export function splitAsText(document: Document): void {
  document.pushLines(0, document.originalSize);
}

function endsWith(document: Document, line: i32, byte: i32): bool {
  const length = document.lengthOf(line);
  return length > 0 && <i32> load<u8>(document.addressOf(line) + length - 1) == byte;
}

/**
 * For a file: the byte-order mark belongs to no line, nor does the CR of a CRLF. A file that has LF alone
 * too keeps its CRs in its lines, unless `mayBeMixed` and it is text.
 */
export function splitAsFile(document: Document, mayBeMixed: bool): void {
  const size = document.originalSize;
  document.markSize = size >= 3 && startsWith(document.text.start, BYTE_ORDER_MARK, 3) ? 3 : 0;
  document.pushLines(document.markSize, size - document.markSize);
  const ended = document.count - 1;
  if (document.lengthOf(ended) == 0) document.lines.size -= 8;
  let returns = 0;
  for (let line = 0; line < ended; line++) returns += i32(endsWith(document, line, Char.Return));
  if (returns == 0) return;
  if (returns < ended) {
    const end = document.text.start + size;
    if (!mayBeMixed || findByte(document.text.start, end, 0) < end) return;
    document.isMixed = true;
    document.prefersCrlf = 2 * returns > ended;
  } else document.usesCrlf = true;
  for (let line = 0; line < ended; line++) {
    if (endsWith(document, line, Char.Return)) {
      document.lines.setWord((line << 1) + 1, document.lengthOf(line) - 1);
    }
  }
}

/** Makes one line of each run that backslashes continue. Unless it is edited, it is saved as it was. */
export function joinContinuedLines(document: Document): void {
  const text = document.text;
  const count = document.count;
  // The table shrinks in place: it is written no further than it has been read.
  document.lines.size = 0;
  for (let first = 0, last = 0; first < count; first = ++last) {
    while (last + 1 < count && endsWith(document, last, Char.Backslash)) last++;
    const offset = document.offsetOf(first);
    const length = document.offsetOf(last) + document.lengthOf(last) - offset;
    if (last == first) {
      document.pushLine(offset, length);
      continue;
    }
    text.reserve(text.size + JOIN_HEADER + length);
    text.pushWord(offset);
    text.pushWord(length);
    const joined = text.size;
    for (let line = first; line <= last; line++) {
      text.pushBytes(document.addressOf(line), document.lengthOf(line) - (line < last ? 1 : 0));
    }
    document.pushLine(joined, text.size - joined);
    // Keeps even an empty joined line below `joinedEnd`.
    text.pushByte(Char.Newline);
  }
  document.joinedEnd = text.size;
}

/** Drops every line, and the old file's line endings and byte-order mark with them. */
export function emptyDocument(document: Document): void {
  document.lines.size = document.markSize = 0;
  document.usesCrlf = document.isMixed = false;
}
