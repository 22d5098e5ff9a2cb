/**
 * A document's new content, as runs of its text that each take a line ending. The host copies them out, so the
 * content never stands in this memory too: fresh pages are most of what a large edit costs.
 */
import { Char } from "../base/ascii";
import { Buffer } from "../base/buffer";
import { startsWith } from "../regex/literal";
import { Document, JOIN_HEADER } from "./document";

const CRLF = memory.data<u8>([<u8> Char.Return, <u8> Char.Newline]);

/** An offset and a length for each. */
const runs = new Buffer();

/** Gives their number. The byte-order mark goes before the first. */
export function listRuns(document: Document): i32 {
  const endingSize = document.usesCrlf ? 2 : 1;
  runs.size = 0;
  for (let line = 0, count = document.count; line < count; line++) {
    let offset = document.offsetOf(line);
    let end = offset + document.lengthOf(line);
    if (offset > document.originalSize && offset < document.joinedEnd) {
      const header = document.text.start + offset - JOIN_HEADER;
      offset = load<i32>(header);
      end = offset + load<i32>(header, 4);
    }
    if (document.isMixed) {
      runs.pushWord(offset);
      runs.pushWord(end - offset + i32(document.hasReturnAt(end)));
      continue;
    }
    // Lines that followed each other in the file make one run, with the endings between them.
    while (end + endingSize < document.originalSize && line + 1 < count) {
      if (document.offsetOf(line + 1) != end + endingSize) break;
      end += endingSize + document.lengthOf(++line);
    }
    while (offset >= document.joinedEnd && endingSize == 1 && line + 1 < count) {
      if (document.offsetOf(line + 1) != end + 1 || load<u8>(document.text.start + end) != Char.Newline) {
        break;
      }
      end += 1 + document.lengthOf(++line);
    }
    runs.pushWord(offset);
    runs.pushWord(end - offset);
  }
  return runs.wordCount >> 1;
}

export function runWords(): usize {
  return runs.start;
}

export function markSize(document: Document): i32 {
  return document.markSize;
}

/** Whether the runs spell the file as it was read, but for an ending added to its last line. */
export function runsAreUnchanged(document: Document): bool {
  const text = document.text.start;
  const size = document.originalSize;
  const endingSize = document.usesCrlf ? 2 : 1;
  let at = document.markSize;
  for (let word = 0; word < runs.wordCount; word += 2) {
    const offset = runs.word(word);
    const length = runs.word(word + 1);
    if (at == size || length > size - at) return false;
    if (offset != at && !startsWith(text + at, text + offset, length)) return false;
    at += length;
    if (at == size) return word + 2 == runs.wordCount && load<u8>(text + size - 1) != Char.Newline;
    if (endingSize > size - at || !startsWith(text + at, CRLF + 2 - endingSize, endingSize)) return false;
    at += endingSize;
  }
  return at == size;
}
