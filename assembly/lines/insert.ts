/** Planning to insert the selected lines of one document, the source, into another. */
import { isSpace } from "../base/ascii";
import { Document, sameText } from "./document";
import {
  addToIndex,
  beginIndex,
  FEWEST_INDEXED,
  firstCandidate,
  hashOf,
  nextCandidate,
  NO_LINE,
} from "./line_index";
import { addStep, beginPlan, Step, stepCount, stepLength, stepOffset } from "./plan";
import { deselect, isSelected } from "./selection";

/** The bits are those of WHITESPACE_BITS in wasm-core/lines.ts. */
const enum Ignore {
  Leading = 1,
  Trailing = 2,
  Embedded = 4,
}

function skipSpace(at: usize, end: usize): usize {
  while (at < end && isSpace(load<u8>(at))) at++;
  return at;
}

/** As in 3.21, white space that ends the promised line must be there even when trailing space is ignored. */
function resembles(line: usize, lineEnd: usize, promised: usize, promisedEnd: usize, ignored: i32): bool {
  if (ignored & Ignore.Leading) {
    line = skipSpace(line, lineEnd);
    promised = skipSpace(promised, promisedEnd);
  }
  const firstWord = skipSpace(promised, promisedEnd);
  while (promised < promisedEnd) {
    if (line == lineEnd) return false;
    const nextWord = ignored & Ignore.Embedded && promised > firstWord
      ? skipSpace(promised, promisedEnd)
      : promised;
    if (nextWord > promised && isSpace(load<u8>(line))) {
      line = skipSpace(line, lineEnd);
      promised = nextWord;
    } else if (load<u8>(line++) != load<u8>(promised++)) return false;
  }
  return (ignored & Ignore.Trailing ? skipSpace(line, lineEnd) : line) == lineEnd;
}

function standsFor(line: usize, lineLength: i32, promised: usize, length: i32, ignored: i32): bool {
  if (ignored == 0) return sameText(line, lineLength, promised, length);
  return resembles(line, line + lineLength, promised, promised + length, ignored);
}

function isInRange(document: Document, from: i32, to: i32, text: usize, length: i32, ignored: i32): bool {
  const table = document.lines.start;
  for (let line = from; line < to; line++) {
    // Most lines are told apart by their length alone.
    if (ignored == 0 && load<i32>(table + (line << 3), 4) != length) continue;
    if (standsFor(document.addressOf(line), document.lengthOf(line), text, length, ignored)) return true;
  }
  return false;
}

function isPlanned(document: Document, text: usize, length: i32, ignored: i32): bool {
  for (let step = 0, count = stepCount(); step < count; step++) {
    if (standsFor(document.text.start + stepOffset(step), stepLength(step), text, length, ignored)) {
      return true;
    }
  }
  return false;
}

/** The index has the document's lines by their numbers, and after them the steps of the plan. */
function isIndexed(document: Document, hash: u32, text: usize, length: i32, ignored: i32): bool {
  for (let found = firstCandidate(hash); found != NO_LINE; found = nextCandidate(found)) {
    const step = found - document.count;
    const offset = step < 0 ? document.offsetOf(found) : stepOffset(step);
    const size = step < 0 ? document.lengthOf(found) : stepLength(step);
    if (standsFor(document.text.start + offset, size, text, length, ignored)) return true;
  }
  return false;
}

function indexRange(document: Document, from: i32, to: i32, mostSteps: i32, ignored: i32): void {
  beginIndex(document.count + mostSteps);
  for (let line = from; line < to; line++) {
    addToIndex(hashOf(document.addressOf(line), document.lengthOf(line), ignored != 0), line);
  }
}

/** Plans to put before line `at` those that the range lacks, each once. Gives how many it has already. */
export function planMissingLines(
  document: Document,
  source: Document,
  at: i32,
  from: i32,
  to: i32,
  ignored: i32,
): i32 {
  beginPlan();
  const usesIndex = source.count >= FEWEST_INDEXED;
  if (usesIndex) indexRange(document, from, to, source.count, ignored);
  let present = 0;
  for (let line = 0; line < source.count; line++) {
    if (!isSelected(source, line)) continue;
    const text = source.addressOf(line);
    const length = document.trimmedLength(text, source.lengthOf(line));
    const hash = usesIndex ? hashOf(text, length, ignored != 0) : 0;
    const isPresent = usesIndex
      ? isIndexed(document, hash, text, length, ignored)
      : isInRange(document, from, to, text, length, ignored) || isPlanned(document, text, length, ignored);
    if (isPresent) {
      present++;
      continue;
    }
    if (usesIndex) addToIndex(hash, document.count + stepCount());
    addStep(Step.Insert, at, document.keep(text, length), length);
  }
  return present;
}

/** Plans to put them all before line `at`. */
export function planAllLines(document: Document, source: Document, at: i32): void {
  beginPlan();
  for (let line = 0; line < source.count; line++) {
    if (!isSelected(source, line)) continue;
    const length = document.trimmedLength(source.addressOf(line), source.lengthOf(line));
    addStep(Step.Insert, at, document.keep(source.addressOf(line), length), length);
  }
}

function isSameLine(document: Document, at: i32, source: Document, line: i32): bool {
  const length = document.trimmedLength(source.addressOf(line), source.lengthOf(line));
  return sameText(document.addressOf(at), document.lengthOf(at), source.addressOf(line), length);
}

export function skipSharedFirstLine(document: Document, source: Document): bool {
  const isShared = document.count > 0 && isSelected(source, 0) && isSameLine(document, 0, source, 0);
  if (isShared) deselect(source, 0);
  return isShared;
}

function isBlockAt(document: Document, source: Document, at: i32, to: i32): bool {
  for (let line = 0; line < source.count; line++) {
    if (!isSelected(source, line)) continue;
    if (at == to || !isSameLine(document, at++, source, line)) return false;
  }
  return true;
}

/** Whether they stand together somewhere in the range. */
export function hasBlock(document: Document, source: Document, from: i32, to: i32): bool {
  for (let at = from; at < to; at++) if (isBlockAt(document, source, at, to)) return true;
  return false;
}
