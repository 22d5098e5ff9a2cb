/**
 * Policy strings, paths and file contents are byte strings: JavaScript strings with one code unit per
 * byte. Nothing is lost whatever the encoding; decode only for display, JSON and HTML.
 */

const utf8Decoder = new TextDecoder("utf-8", { ignoreBOM: true });
const utf8Encoder = new TextEncoder();
const NON_ASCII = /[\u0080-\uffff]/;
const ARGUMENTS_PER_CALL = 8192;

export function isAscii(text: string): boolean {
  return !NON_ASCII.test(text);
}

export function fromBytes(bytes: Uint8Array): string {
  // The native decoder is far quicker, and ASCII is its own UTF-8.
  const decoded = utf8Decoder.decode(bytes);
  if (decoded.length === bytes.length && !decoded.includes("\ufffd")) return decoded;
  let text = "";
  for (let at = 0; at < bytes.length; at += ARGUMENTS_PER_CALL) {
    text += Reflect.apply(String.fromCharCode, null, bytes.subarray(at, at + ARGUMENTS_PER_CALL));
  }
  return text;
}

/** Copies a byte string into `target`, which must have room for it at `offset`. */
export function writeBytes(text: string, target: Uint8Array, offset = 0): void {
  const { length } = text;
  if (length > 256 && isAscii(text)) {
    utf8Encoder.encodeInto(text, target.subarray(offset));
    return;
  }
  for (let i = 0; i < length; i++) target[offset + i] = text.charCodeAt(i);
}

export function toBytes(text: string): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(text.length);
  writeBytes(text, bytes);
  return bytes;
}

/** The UTF-8 byte string of Unicode text, such as a command-line argument. */
export function encodeText(unicode: string): string {
  return isAscii(unicode) ? unicode : fromBytes(utf8Encoder.encode(unicode));
}

/** The Unicode text of a byte string. Bytes that are not UTF-8 become U+FFFD. */
export function decodeText(text: string): string {
  return isAscii(text) ? text : utf8Decoder.decode(toBytes(text));
}

export function decodeValues(record: Readonly<Record<string, string>>): Record<string, string> {
  return Object.fromEntries(Object.entries(record).map(([name, value]) => [name, decodeText(value)]));
}

export function sameBytes(a: Uint8Array, b: Uint8Array): boolean {
  if (a.length !== b.length) return false;
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return false;
  return true;
}
