const WORD = /"([^"]*)"?|'([^']*)'?|`([^`]*)`?|([^ \t\n\v\f\r]+)/g;

/**
 * Splits a command into its words as CFEngine does without a shell. A quote (", ' or `) counts only at the
 * start of a word, and the word ends where it closes. Nothing else is special, backslashes included.
 */
export function splitCommandLine(text: string): string[] {
  return [...text.matchAll(WORD)].map((match) => match[1] ?? match[2] ?? match[3] ?? match[4]);
}

/** The arguments that make the shell run `text`. */
export function shellCommand(text: string): string[] {
  return ["/bin/sh", "-c", text];
}

/** `word` as the shell must be given it to see one word and no syntax. */
export function quoteForShell(word: string): string {
  return /^[\w@%+:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;
}
