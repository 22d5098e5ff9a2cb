/** Turns any text into a valid class name. */
export function canonify(text: string): string {
  return text.replace(/\W/g, "_");
}
