/**
 * Finds where a promise or a body ends without parsing it, in text that is known to have no syntax errors.
 * Each search gives up at a macro and at very long statements, which the parser then reads as usual.
 */

/** It bounds the stack of the regex engine. */
const MOST = "{0,100}";

function quotedBy(quote: string): string {
  return String.raw`${quote}[^${quote}\\]*(?:\\[^][^${quote}\\]*)${MOST}${quote}`;
}

/** Any text up to one of `stops` that is not in a string or a comment. */
function upTo(stops: string): string {
  const plain = `[^"'\`#@${stops}]*`;
  return `${plain}(?:(?:${quotedBy('"')}|${quotedBy("'")}|\`[^\`]*\`|#[^\\n]*\\n|@[({])${plain})${MOST}`;
}

const REST_OF_PROMISE = new RegExp(upTo(";"), "y");
// A value may hold braces, but the guards and the name before its arrow cannot.
const REST_OF_BODY = new RegExp(`(?:${upTo("=}")}=>${upTo(";")};)${MOST}${upTo("=}")}`, "y");

function offsetOf(closer: string, before: RegExp, text: string, from: number): number | undefined {
  before.lastIndex = from;
  return before.test(text) && text[before.lastIndex] === closer ? before.lastIndex : undefined;
}

/** The offset of the promise's `;`, from after its promiser. */
export function endOfPromise(text: string, from: number): number | undefined {
  return offsetOf(";", REST_OF_PROMISE, text, from);
}

/** The offset of the body's `}`, from after its `{`. */
export function endOfBody(text: string, from: number): number | undefined {
  return offsetOf("}", REST_OF_BODY, text, from);
}
