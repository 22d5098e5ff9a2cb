/**
 * libyaml, and so CFEngine, lets the later lines of a bracketed or quoted value stand at any indentation.
 * YAML 1.2 wants them beyond their key. Blanks there mean nothing, so adding some mends the text.
 */

const INDENT = / */y;
const ENTRY_MARK = /[-?:](?:[ \t]+|(?=\n|$))/y;
const PROPERTIES = /(?:[&!]\S*[ \t]*)*/y;
const PLAIN_KEY = /[^\s#|>](?:[^\n:#]|:(?=\S)|(?<=\S)#)*:(?:[ \t]+|(?=\n|$))/y;
const KEY_END = /[ \t]*:(?:[ \t]+|(?=\n|$))/y;
const REST_OF_LINE = /[^\n]*\n?/y;
const FLOW_TOKEN = new RegExp(
  [
    /"[^"\\]*(?:\\[^][^"\\]*)*"|'[^']*(?:''[^']*)*'/,
    /#[^\n]*|[[\]{}]|[\s,:?]+|[&!*][^\s,[\]{}]*/,
    /(?:[^\s,[\]{}:]+|:(?![\s,[\]{}])|\s+(?=[^\s#,[\]{}:]))+/,
  ].map(({ source }) => source).join("|"),
  "y",
);

class Mending {
  private at = 0;
  private copied = 0;
  private readonly pieces: string[] = [];
  /** The column of the latest key or dash. */
  private parent = -1;

  constructor(private readonly text: string) {}

  result(): string {
    while (this.at < this.text.length) this.line();
    return this.pieces.join("") + this.text.slice(this.copied);
  }

  private line(): void {
    const start = this.at;
    this.take(INDENT);
    if (this.at === start) this.take(/---(?:[ \t]+|(?=\n))/y);
    for (;;) {
      const column = this.at - start;
      if (this.take(ENTRY_MARK) === undefined) {
        this.take(PROPERTIES);
        const isFlow = /["'[{]/.test(this.text[this.at] ?? "");
        if (isFlow) this.flow();
        if (this.take(isFlow ? KEY_END : PLAIN_KEY) === undefined) break;
      }
      this.parent = column;
    }
    if (/^[ \t]*[^\s#%]/.test(this.take(REST_OF_LINE) ?? "")) this.passScalar();
  }

  /** The further lines of a plain or block scalar, in which brackets and quotes are text. */
  private passScalar(): void {
    while (this.at < this.text.length) {
      const start = this.at;
      const indent = this.take(INDENT)!.length;
      if (this.take(REST_OF_LINE)!.trim() !== "" && indent <= this.parent) return void (this.at = start);
    }
  }

  private flow(): void {
    const start = this.at;
    let depth = 0;
    for (let token; (token = this.take(FLOW_TOKEN));) {
      if (token === "[" || token === "{") depth++;
      else if (token === "]" || token === "}") depth--;
      if (depth === 0) break;
    }
    const mended = this.text.slice(start, this.at).replace(/\n */g, (gap) => gap.padEnd(this.parent + 2));
    this.pieces.push(this.text.slice(this.copied, start), mended);
    this.copied = this.at;
  }

  private take(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.at;
    const found = pattern.exec(this.text)?.[0];
    this.at += found?.length ?? 0;
    return found;
  }
}

export function withFlowIndented(yaml: string): string {
  return new Mending(yaml).result();
}
