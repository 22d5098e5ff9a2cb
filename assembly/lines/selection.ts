/** Choosing lines. A function that runs a regex returns its outcome if that is below 0: a limit was reached. */
import { Buffer } from "../base/buffer";
import { countMatchingLines } from "../regex/count_lines";
import { findLiteral, startsWith } from "../regex/literal";
import { Detail, regexFind, regexMatches } from "../regex/match";
import { Program } from "../regex/program";
import { Document, sameText } from "./document";
import {
  addToIndex,
  beginIndex,
  EMPTY_HASH,
  firstCandidate,
  hashOf,
  hashWith,
  nextCandidate,
  NO_LINE,
} from "./line_index";
import { addStep, beginPlan, Step } from "./plan";

/** The order is that of LINE_TESTS in wasm-core/lines.ts. */
const enum Test {
  StartsWith,
  Contains,
  Matches,
}

const enum Mark {
  Out,
  Selected,
  /** Selected, and has passed a test since the last `narrowSelection`. */
  Passed,
}

const FEWEST_IN_BATCH = 16;
const BATCH_BYTES = 1 << 16;
const endFlags = new Buffer();

/** As in 3.21, a pattern also matches the line that spells it, even if it is no valid regex. */
function testLine(
  document: Document,
  line: i32,
  test: Test,
  text: usize,
  length: i32,
  program: Program | null,
): i32 {
  const address = document.addressOf(line);
  const size = document.lengthOf(line);
  if (test == Test.StartsWith) return i32(size >= length && startsWith(address, text, length));
  if (test == Test.Contains) {
    if (length == 0 || findLiteral(address, size, 0, text, length) >= 0) return 1;
    return program ? regexFind(program, address, size, 0, Detail.Existence) : 0;
  }
  if (sameText(address, size, text, length)) return 1;
  return program ? regexMatches(program, address, size, Detail.Existence) : 0;
}

/** One more than the first, or last, matching line in the range; 0 for none. */
export function findLine(
  document: Document,
  from: i32,
  to: i32,
  backwards: bool,
  text: usize,
  length: i32,
  program: Program | null,
): i32 {
  for (let i = from; i < to; i++) {
    const line = backwards ? from + to - 1 - i : i;
    const outcome = testLine(document, line, Test.Matches, text, length, program);
    if (outcome != 0) return outcome < 0 ? outcome : line + 1;
  }
  return 0;
}

export function selectRange(document: Document, from: i32, to: i32): void {
  document.marks.zero(document.count);
  if (to > from) memory.fill(document.marks.start + from, <u8> Mark.Selected, to - from);
}

export function isSelected(document: Document, line: i32): bool {
  return load<u8>(document.marks.start + line) != Mark.Out;
}

export function deselect(document: Document, line: i32): void {
  store<u8>(document.marks.start + line, Mark.Out);
}

/** Where the batch ends: selected lines from `first` on that stand as in the file, a newline after each. */
function endOfBatch(document: Document, first: i32): i32 {
  let next = document.offsetOf(first);
  const limit = min(next + BATCH_BYTES, document.originalSize);
  let line = first;
  for (; line < document.count && load<u8>(document.marks.start + line) == Mark.Selected; line++) {
    if (document.offsetOf(line) != next) break;
    next += document.lengthOf(line) + 1;
    if (next > limit) break;
  }
  return line;
}

/** `Test.Matches` for a batch, which the engine takes as one buffer. */
function testBatch(document: Document, from: i32, to: i32, text: usize, length: i32, program: Program): i32 {
  const start = document.offsetOf(from);
  const size = document.offsetOf(to - 1) + document.lengthOf(to - 1) + 1 - start;
  endFlags.zero(size);
  const outcome = countMatchingLines(program, document.addressOf(from), size, endFlags.start);
  for (let line = from; line < to; line++) {
    const lineLength = document.lengthOf(line);
    const passes = load<bool>(endFlags.start + document.offsetOf(line) + lineLength - start) ||
      sameText(document.addressOf(line), lineLength, text, length);
    store<u8>(document.marks.start + line, passes ? Mark.Passed : Mark.Selected);
  }
  return outcome;
}

/** Tests, for each selected line, the one that is `shift` lines further on. */
export function testSelection(
  document: Document,
  test: Test,
  shift: i32,
  text: usize,
  length: i32,
  program: Program | null,
): i32 {
  const marks = document.marks.start;
  const takesBatches = test == Test.Matches && shift == 0 && program != null && !document.usesCrlf &&
    !document.isMixed;
  for (let line = 0, count = document.count - shift; line < count; line++) {
    if (load<u8>(marks + line) != Mark.Selected) continue;
    const batchEnd = takesBatches ? endOfBatch(document, line) : line;
    if (batchEnd - line >= FEWEST_IN_BATCH) {
      const found = testBatch(document, line, batchEnd, text, length, changetype<Program>(program));
      if (found < 0) return found;
      line = batchEnd - 1;
      continue;
    }
    const outcome = testLine(document, line + shift, test, text, length, program);
    if (outcome < 0) return outcome;
    if (outcome) store<u8>(marks + line, Mark.Passed);
  }
  return 0;
}

function startsWithIndexed(text: usize, length: i32, prefixes: Document): bool {
  for (let size = 0, hash = EMPTY_HASH; size <= length; size++) {
    if (size > 0) hash = hashWith(hash, load<u8>(text + size - 1));
    for (let found = firstCandidate(hash); found != NO_LINE; found = nextCandidate(found)) {
      if (sameText(prefixes.addressOf(found), prefixes.lengthOf(found), text, size)) return true;
    }
  }
  return false;
}

/** `Test.StartsWith` for all the lines of `prefixes` at once. */
export function testPrefixes(document: Document, prefixes: Document): void {
  beginIndex(prefixes.count);
  let longest = 0;
  for (let line = 0; line < prefixes.count; line++) {
    addToIndex(hashOf(prefixes.addressOf(line), prefixes.lengthOf(line), false), line);
    longest = max(longest, prefixes.lengthOf(line));
  }
  for (let line = 0, count = document.count; line < count; line++) {
    if (!isSelected(document, line)) continue;
    if (startsWithIndexed(document.addressOf(line), min(document.lengthOf(line), longest), prefixes)) {
      store<u8>(document.marks.start + line, Mark.Passed);
    }
  }
}

/** Keeps the lines that passed any test, or else those that passed none. Gives their number. */
export function narrowSelection(document: Document, keepPassed: bool): i32 {
  const marks = document.marks.start;
  const wanted = keepPassed ? Mark.Passed : Mark.Selected;
  let kept = 0;
  for (let line = 0, count = document.count; line < count; line++) {
    const stays = i32(<i32> load<u8>(marks + line) == wanted);
    store<u8>(marks + line, stays ? Mark.Selected : Mark.Out);
    kept += stays;
  }
  return kept;
}

/** Plans to delete `blockLength` lines from each selected line on. */
export function planDeletion(document: Document, blockLength: i32): void {
  beginPlan(document.count);
  for (let line = 0, count = document.count; line < count;) {
    if (!isSelected(document, line)) line++;
    else {
      for (let place = 1; place <= blockLength; place++, line++) {
        addStep(Step.Delete, line, document.offsetOf(line), document.lengthOf(line), place);
      }
    }
  }
}
