import { decodeText } from "./bytes.ts";

const TAIL = "[\\x80-\\xbf]";
/** The characters beyond ASCII that UTF-8 and XML both allow. */
const WIDE_CHARACTER = [
  `[\\xc2-\\xdf]${TAIL}`,
  `\\xe0[\\xa0-\\xbf]${TAIL}`,
  `\\xed[\\x80-\\x9f]${TAIL}`,
  `(?!\\xef\\xbf[\\xbe\\xbf])[\\xe1-\\xec\\xee\\xef]${TAIL}{2}`,
  `\\xf0[\\x90-\\xbf]${TAIL}{2}`,
  `[\\xf1-\\xf3]${TAIL}{3}`,
  `\\xf4[\\x80-\\x8f]${TAIL}{2}`,
].join("|");
const UNUSUAL = new RegExp(`${WIDE_CHARACTER}|[^\\t\\n -~]`, "g");

/** A byte string that is valid UTF-8: control characters but tab and newline, and stray bytes, become `\xNN`. */
export function readable(text: string): string {
  return text.replace(
    UNUSUAL,
    (found) => found.length > 1 ? found : `\\x${found.charCodeAt(0).toString(16).padStart(2, "0")}`,
  );
}

export function readableLine(text: string): string {
  return readable(text).replaceAll("\n", "\\n").replaceAll("\t", "\\t");
}

/** For libraries, which take Unicode. */
export function readableUnicode(text: string): string {
  return decodeText(readable(text));
}
