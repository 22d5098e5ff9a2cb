/** The little of Markdown that the reference needs. A page is a list of blocks. */
export type Blocks = readonly string[];

export function code(text: string): string {
  return text.includes("`") ? `\`\` ${text} \`\`` : `\`${text}\``;
}

export function codeList(words: readonly string[]): string {
  return words.map(code).join(", ");
}

/** Outside backticks, `<name>` would be taken for a tag and vanish. */
export function prose(text: string): string {
  return text.replace(/(`+).*?\1|</g, (match) => match === "<" ? "&lt;" : match);
}

export function fenced(language: string, text: string): string {
  return `\`\`\`${language}\n${text}\n\`\`\``;
}

/** Gives no block for no rows. */
export function table(heads: readonly string[], rows: readonly (readonly string[])[]): Blocks {
  const line = (cells: readonly string[]) =>
    `| ${cells.map((cell) => prose(cell).replaceAll("|", "\\|")).join(" | ")} |`;
  return rows.length === 0 ? [] : [[heads, heads.map(() => "---"), ...rows].map(line).join("\n")];
}

/** The formatter is kept off, since its padding would rewrite a whole table for one changed row. */
export function pageText(blocks: Blocks): string {
  const notice =
    "<!-- deno-fmt-ignore-file -->\n<!-- Written by `deno task reference`; edit the sources. -->";
  return `${[notice, ...blocks].join("\n\n")}\n`;
}
