import { encodeText, fromBytes } from "./bytes.ts";
import { Failure } from "./errors.ts";

const BYTE_ORDER_MARK = "\xef\xbb\xbf";

export function withoutMark(text: string): string {
  return text.startsWith(BYTE_ORDER_MARK) ? text.slice(BYTE_ORDER_MARK.length) : text;
}

function occurrences(text: string, part: string): number {
  let count = 0;
  for (let at = text.indexOf(part); at >= 0; at = text.indexOf(part, at + 1)) count++;
  return count;
}

export function isMostlyCrlf(text: string): boolean {
  return 2 * occurrences(text, "\r\n") > occurrences(text, "\n");
}

/** LF for each CRLF. A CR alone is data, unless such outnumber the newlines, as in a file from an old Mac. */
export function withPlainLineEnds(saved: string): string {
  if (!saved.includes("\r")) return saved;
  const text = saved.replaceAll("\r\n", "\n");
  return occurrences(text, "\r") > occurrences(text, "\n") ? text.replaceAll("\r", "\n") : text;
}

function isUtf32([a, b, c, d]: Uint8Array): boolean {
  return (a === 0xff && b === 0xfe && c === 0 && d === 0) || (a === 0 && b === 0 && c === 0xfe && d === 0xff);
}

function fromUtf32(bytes: Uint8Array): string {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const pieces: string[] = [];
  for (let at = 0; at + 4 <= bytes.length;) {
    const codes: number[] = [];
    for (; codes.length < 4096 && at + 4 <= bytes.length; at += 4) {
      codes.push(view.getUint32(at, bytes[0] !== 0));
    }
    pieces.push(String.fromCodePoint(...codes));
  }
  return pieces.join("");
}

function utf16Variant(bytes: Uint8Array): "utf-16le" | "utf-16be" | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  return undefined;
}

function looksLikeUnmarkedUtf16(bytes: Uint8Array): boolean {
  const [a, b, c, d] = bytes;
  return bytes.length >= 4 && (a === 0) !== (b === 0) && (a === 0) === (c === 0) && (b === 0) === (d === 0);
}

/** Judges by the first four bytes. UTF-32 counts too. */
export function seemsUtf16(bytes: Uint8Array): boolean {
  return isUtf32(bytes) || utf16Variant(bytes) !== undefined || looksLikeUnmarkedUtf16(bytes);
}

/** For a file that is edited as bytes, in which UTF-16 would match nothing and be extended wrongly. */
export function refuseUtf16(bytes: Uint8Array, path: string): void {
  if (seemsUtf16(bytes)) {
    throw new Failure(
      `'${path}' is UTF-${isUtf32(bytes) ? 32 : 16}, which cannot be used in an edit; save it as UTF-8`,
    );
  }
}

/** The text without a byte-order mark, and with UTF-16 or UTF-32 turned into UTF-8. */
export function unmarkedText(bytes: Uint8Array, path: string): string {
  const variant = utf16Variant(bytes);
  if (variant === undefined && looksLikeUnmarkedUtf16(bytes)) {
    throw new Failure(`'${path}' seems to be UTF-16 without a byte-order mark; save it as UTF-8`);
  }
  if (!variant && !isUtf32(bytes)) return withoutMark(fromBytes(bytes));
  try {
    // As a stream, since a limit on bytes may have cut the last character.
    const unicode = isUtf32(bytes)
      ? fromUtf32(bytes)
      : new TextDecoder(variant, { fatal: true }).decode(bytes, { stream: true });
    return withoutMark(encodeText(unicode));
  } catch {
    throw new Failure(
      `'${path}' starts as UTF-${isUtf32(bytes) ? 32 : 16} but does not go on so; save it as UTF-8`,
    );
  }
}

/** The text of a policy or data file however an editor saved it. Never use it on a file that is to be written back. */
export function savedText(bytes: Uint8Array, path: string): string {
  return withPlainLineEnds(unmarkedText(bytes, path));
}
