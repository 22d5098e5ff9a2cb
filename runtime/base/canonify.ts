const NOT_IN_NAMES = /\W/;

/** Turns any text into a valid class name. */
export function canonify(text: string): string {
  // Most texts are names already, and a test is far cheaper than a replacement.
  return NOT_IN_NAMES.test(text) ? text.replace(/\W/g, "_") : text;
}
