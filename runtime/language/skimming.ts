/**
 * Finds where a promise or a body ends without parsing it, in text that is known to have no syntax errors.
 * Each search gives up at a macro and at very long statements, which the parser then reads as usual.
 */

/** It bounds the stack of the regex engine. */
const MOST = "{0,100}";

function quotedBy(quote: string): string {
  return String.raw`${quote}[^${quote}\\]*(?:\\[^][^${quote}\\]*)${MOST}${quote}`;
}

/** Strings, comments, and the only kind of `@` that cannot begin a macro. */
const PASSED_OVER = [quotedBy('"'), quotedBy("'"), "`[^`]*`", "#[^\\n]*\\n", "@[({]"];

/** Any text up to one of `stops` that is not inside something passed over. */
function upTo(stops: string, passedOver = PASSED_OVER): string {
  const plain = `[^"'\`#@${stops}]*`;
  return `${plain}(?:(?:${passedOver.join("|")})${plain})${MOST}`;
}

// A double colon would make the opening string a guard.
const PROMISE = new RegExp(upTo(";:", [...PASSED_OVER, ":(?!:)"]), "y");
// A value may hold braces, but the guards and the name before its arrow cannot.
const REST_OF_BODY = new RegExp(`(?:${upTo("=}")}=>${upTo(";")};)${MOST}${upTo("=}")}`, "y");

function offsetOf(closer: string, before: RegExp, text: string, from: number): number | undefined {
  before.lastIndex = from;
  return before.test(text) && text[before.lastIndex] === closer ? before.lastIndex : undefined;
}

/** The offset of the promise's `;`, from its opening quote. */
export function endOfPromise(text: string, from: number): number | undefined {
  return offsetOf(";", PROMISE, text, from);
}

/** The offset of the body's `}`, from after its `{`. */
export function endOfBody(text: string, from: number): number | undefined {
  return offsetOf("}", REST_OF_BODY, text, from);
}
