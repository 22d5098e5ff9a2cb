/** Counts the lines of a stream that a regex matches whole, a buffer at a time in the module's memory. */
import { allocate, core, memoryBytes, type Pointer, readText, release } from "./core.ts";
import type { Regex } from "./regex.ts";

interface CounterExports {
  countMatchingLines(program: Pointer, text: Pointer, length: number, endFlags: Pointer): number;
  firstMatchingLineEnd(): number;
  findByte(from: Pointer, end: Pointer, byte: number): Pointer;
}

/** Fills the start of the buffer and returns how much; 0 at the end. */
export type Read = (buffer: Uint8Array) => number;

export interface LineTally {
  count: number;
  first?: string;
}

/** Small enough to stay in the processor's cache between the read and the scan. */
const BUFFER_SIZE = 128 << 10;
const NEWLINE = 0x0a;
const RETURN = 0x0d;

function addLines(tally: LineTally, regex: Regex, text: Pointer, length: number): void {
  const wasm = core<CounterExports>();
  const count = wasm.countMatchingLines(regex.program, text, length, 0);
  if (count < 0) throw regex.limitFailure(count);
  tally.count += count;
  if (count === 0 || tally.first !== undefined) return;
  const end = wasm.firstMatchingLineEnd();
  const start = memoryBytes().subarray(text, text + end).lastIndexOf(NEWLINE) + 1;
  tally.first = readText(text + start, end - start);
}

/** Turns CRLF into LF in place. Returns the new length. */
function dropReturns(lines: Uint8Array): number {
  let length = 0;
  for (let start = 0; start < lines.length;) {
    const end = lines.indexOf(NEWLINE, start);
    const stop = lines[end - 1] === RETURN && end > start ? end - 1 : end;
    lines.copyWithin(length, start, stop);
    length += stop - start;
    lines[length++] = NEWLINE;
    start = end + 1;
  }
  return length;
}

/** Yields whole lines, each ended by a newline, and whether that had to be added. */
function* buffersOfLines(
  read: Read,
  checkLineLength: (bytes: number) => void,
): Generator<[Pointer, number, boolean]> {
  let size = BUFFER_SIZE;
  let buffer = allocate(size);
  try {
    for (let held = 0;;) {
      if (held === size) {
        const larger = allocate(size *= 2);
        memoryBytes().copyWithin(larger, buffer, buffer + held);
        release(buffer);
        buffer = larger;
      }
      const room = memoryBytes().subarray(buffer + held, buffer + size);
      const count = read(room);
      if (count === 0) {
        room[0] = NEWLINE;
        if (held > 0) yield [buffer, held + 1, true];
        return;
      }
      const ended = room.subarray(0, count).lastIndexOf(NEWLINE) + 1;
      if (ended === 0) checkLineLength(held += count);
      else {
        yield [buffer, held + ended, false];
        memoryBytes().copyWithin(buffer, buffer + held + ended, buffer + held + count);
        held = count - ended;
      }
    }
  } finally {
    release(buffer);
  }
}

/** Lines end in LF or CRLF, or in CR where there is no LF at all. `checkLineLength` may throw to refuse a long line. */
export function countLines(regex: Regex, read: Read, checkLineLength: (bytes: number) => void): LineTally {
  const tally: LineTally = { count: 0 };
  let isFirst = true;
  for (const [text, length, isUnended] of buffersOfLines(read, checkLineLength)) {
    let plainLength = length;
    if (core<CounterExports>().findByte(text, text + length, RETURN) >>> 0 < text + length) {
      const lines = memoryBytes().subarray(text, text + length);
      plainLength = dropReturns(lines);
      if (isFirst && isUnended) lines.forEach((byte, i) => lines[i] = byte === RETURN ? NEWLINE : byte);
    }
    addLines(tally, regex, text, plainLength);
    isFirst = false;
  }
  return tally;
}
