/** Matching a file's lines on behalf of functions, without holding the file. */
import { countLines, type LineTally, type Read } from "../../wasm-core/line_counter.ts";
import { compileRegex } from "../../wasm-core/regex.ts";
import { fromBytes, toBytes } from "../base/bytes.ts";
import { Failure } from "../base/errors.ts";
import { enforceLimit, limitMessage, LIMITS } from "../base/limits.ts";
import { seemsUtf16, unmarkedText, withoutMark } from "../base/saved_text.ts";
import type { FunctionContext } from "../evaluator/function_definition.ts";
import { type Absence, unlessRefused } from "./file_reading.ts";

/** Enough to tell the encoding by. */
const HEAD_BYTES = 4;

function readUpTo(read: Read, most: number): Uint8Array {
  const bytes = new Uint8Array(most);
  let length = 0;
  for (let count = 1; count > 0 && length < most; length += count) count = read(bytes.subarray(length));
  return bytes.subarray(0, length);
}

function withHead(head: Uint8Array, read: Read): Read {
  return (buffer) => {
    if (head.length === 0) return read(buffer);
    const piece = head.subarray(0, buffer.length);
    buffer.set(piece);
    head = head.subarray(piece.length);
    return piece.length;
  };
}

/** The lines that the pattern matches whole, however an editor saved the file. Undefined if it cannot be read. */
export function linesMatching(
  context: FunctionContext,
  pattern: string,
  path: string,
  absence?: Absence,
): LineTally | undefined {
  const regex = compileRegex(pattern);
  const checkLength = (bytes: number) => {
    if (bytes <= LIMITS.expandedTextBytes) return;
    throw new Failure(`Cannot read '${path}': ${limitMessage("expandedTextBytes")}`);
  };
  return unlessRefused(context, () => {
    using file = context.host.files.openFile(path);
    let beyondSize = -file.status().size;
    const read: Read = (buffer) => {
      const count = file.read(buffer);
      // A device or a pipe may never end.
      enforceLimit("streamBytes", beyondSize += count);
      return count;
    };
    const head = readUpTo(read, HEAD_BYTES);
    if (!seemsUtf16(head)) {
      return countLines(regex, withHead(toBytes(withoutMark(fromBytes(head))), read), checkLength);
    }
    const whole = readUpTo(withHead(head, read), LIMITS.expandedTextBytes + 1);
    checkLength(whole.length);
    return countLines(regex, withHead(toBytes(unmarkedText(whole, path)), () => 0), checkLength);
  }, absence);
}
