/** Counts the lines of a stream that a regex matches whole, a buffer at a time in the module's memory. */
import { allocate, core, memoryBytes, type Pointer, readText, release } from "./core.ts";
import type { Regex } from "./regex.ts";

interface CounterExports {
  countMatchingLines(program: Pointer, text: Pointer, length: number, endFlags: Pointer): number;
  firstMatchingLineEnd(): number;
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

/** Turns CRLF into LF in place. Returns the new length, or -1 if a line ends otherwise. */
function dropReturns(lines: Uint8Array): number {
  let length = 0;
  for (let start = 0; start < lines.length;) {
    const end = lines.indexOf(NEWLINE, start);
    if (end === start || lines[end - 1] !== RETURN) return -1;
    lines.copyWithin(length, start, end - 1);
    length += end - start;
    lines[length - 1] = NEWLINE;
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

/** If every line ends in CRLF, the CR is no part of it. `checkLineLength` may throw to refuse a long line. */
export function countLines(regex: Regex, read: Read, checkLineLength: (bytes: number) => void): LineTally {
  const asWritten: LineTally = { count: 0 };
  // Only the end of the stream shows which of the two is wanted.
  let withoutReturns: LineTally | undefined = { count: 0 };
  for (const [text, length, isUnended] of buffersOfLines(read, checkLineLength)) {
    addLines(asWritten, regex, text, length);
    if (!withoutReturns) continue;
    const shorter = isUnended ? length : dropReturns(memoryBytes().subarray(text, text + length));
    if (shorter < 0) withoutReturns = undefined;
    else addLines(withoutReturns, regex, text, shorter);
  }
  return withoutReturns ?? asWritten;
}
