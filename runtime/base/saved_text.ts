import { encodeText, fromBytes } from "./bytes.ts";
import { Failure } from "./errors.ts";

const BYTE_ORDER_MARK = "\xef\xbb\xbf";

export function withoutMark(text: string): string {
  return text.startsWith(BYTE_ORDER_MARK) ? text.slice(BYTE_ORDER_MARK.length) : text;
}

export function isCrlfThroughout(text: string): boolean {
  return text.includes("\r\n") && !/(?<!\r)\n/.test(text);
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

/** Judges by the first four bytes. */
export function seemsUtf16(bytes: Uint8Array): boolean {
  return utf16Variant(bytes) !== undefined || looksLikeUnmarkedUtf16(bytes);
}

/** For a file that is edited as bytes, in which UTF-16 would match nothing and be extended wrongly. */
export function refuseUtf16(bytes: Uint8Array, path: string): void {
  if (seemsUtf16(bytes)) {
    throw new Failure(`'${path}' is UTF-16, which cannot be used in an edit; save it as UTF-8`);
  }
}

/** The text without a byte-order mark, and with UTF-16 turned into UTF-8. */
export function unmarkedText(bytes: Uint8Array, path: string): string {
  const variant = utf16Variant(bytes);
  if (variant === undefined && looksLikeUnmarkedUtf16(bytes)) {
    throw new Failure(`'${path}' seems to be UTF-16 without a byte-order mark; save it as UTF-8`);
  }
  const text = variant ? encodeText(new TextDecoder(variant).decode(bytes)) : fromBytes(bytes);
  return withoutMark(text);
}

/**
 * The text of a policy or data file however an editor saved it: unmarked, and with LF for CRLF when every line
 * ends so. Never use it on a file that is to be written back.
 */
export function savedText(bytes: Uint8Array, path: string): string {
  const unmarked = unmarkedText(bytes, path);
  return isCrlfThroughout(unmarked) ? unmarked.replaceAll("\r\n", "\n") : unmarked;
}
