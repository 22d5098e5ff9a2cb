/** Reading files on behalf of functions. */
import { fromBytes } from "../base/bytes.ts";
import { Failure, hasCode, SystemError } from "../base/errors.ts";
import { limitMessage, LIMITS } from "../base/limits.ts";
import { savedText, unmarkedText } from "../base/saved_text.ts";
import type { FunctionContext } from "../evaluator/function_definition.ts";
import { absolutePath, integer } from "../language/kinds.ts";
import { beforeNul } from "./strings.ts";

export const FILE = absolutePath("The file.");
export const MAX_BYTES = integer("How many bytes to read at most; 0 or `inf` for all.");

/** Whether a missing file is logged as an error. It never is before the bundle runs, which may be what makes it. */
export type Absence = "error" | "expected";

/** Undefined when the system refuses. */
export function unlessRefused<Answer>(
  context: FunctionContext,
  ask: () => Answer,
  absence: Absence = "error",
): Answer | undefined {
  try {
    return ask();
  } catch (error) {
    if (!(error instanceof SystemError)) throw error;
    context.gaps.lose(context.frame.promise);
    const isExcused = hasCode(error, "ENOENT", "ENOTDIR") &&
      (absence === "expected" || context.frame.pass === 0);
    // A called bundle may not come back to its variables unless it is told to.
    if (isExcused && absence === "error") context.frame.waiting = true;
    if (isExcused) context.log.verbose(error.message);
    else context.reportOnce(error.message);
    return undefined;
  }
}

function readBytes(
  context: FunctionContext,
  path: string,
  maxBytes: number,
  absence?: Absence,
): Uint8Array | undefined {
  const wanted = Math.min(maxBytes || Infinity, LIMITS.expandedTextBytes + 1);
  const bytes = unlessRefused(context, () => context.host.files.readFile(path, wanted), absence);
  if (!bytes || bytes.length <= LIMITS.expandedTextBytes) return bytes;
  throw new Failure(`Cannot read '${path}': ${limitMessage("expandedTextBytes")}`);
}

/** As 3.21 documents, a file of one line is read without its newline. */
export function withoutLoneNewline(text: string): string {
  return text.indexOf("\n") === text.length - 1 && !text.endsWith("\r\n") ? text.slice(0, -1) : text;
}

/** Every byte as it is, up to any NUL. */
export function readExactly(context: FunctionContext, path: string, maxBytes = 0): string | undefined {
  const bytes = readBytes(context, path, maxBytes);
  return bytes && beforeNul(fromBytes(bytes));
}

/** The text, however an editor saved it. */
export function readText(
  context: FunctionContext,
  path: string,
  maxBytes = 0,
  absence?: Absence,
): string | undefined {
  const bytes = readBytes(context, path, maxBytes, absence);
  return bytes && savedText(bytes, path);
}

/** For formats in which the kind of line end has a meaning. */
export function readTextWithLineEnds(context: FunctionContext, path: string): string | undefined {
  const bytes = readBytes(context, path, 0, "expected");
  return bytes && unmarkedText(bytes, path);
}

export interface TextStart {
  readonly text: string;
  /** There was more than `maxBytes`, and not only a newline. */
  readonly isCut: boolean;
}

/** As `readText`, for a reader that must tell when a value may have lost its end. */
export function readStart(
  context: FunctionContext,
  path: string,
  maxBytes: number,
  decode = savedText,
): TextStart | undefined {
  const bytes = readBytes(context, path, maxBytes && maxBytes + 3);
  if (!bytes) return undefined;
  const end = maxBytes || bytes.length;
  return {
    text: decode(bytes.subarray(0, end), path),
    isCut: !/^\r?\n?$/.test(fromBytes(bytes.subarray(end))),
  };
}

export function linesOf(text: string): string[] {
  const lines = text.split("\n");
  if (lines.at(-1) === "") lines.pop();
  return lines;
}
