/** RFC 4180, with any line end. The libraries lose the records that follow a malformed one; this goes on. */
import { type DataReading, lineFinder } from "../../base/data_reading.ts";
import { enforceLimit, LIMITS } from "../../base/limits.ts";

interface CsvRecord {
  /** Undefined if it has a stray quote. */
  readonly fields: string[] | undefined;
  readonly start: number;
  readonly end: number;
}

/** Excel's way to name the separator. */
const SEPARATOR_LINE = /^sep=([,;|\t])(?:\r\n?|\n)/;
const REST_OF_LINE = /[^\r\n]*(?:\r\n?|\n)?/y;
const OTHER_SEPARATORS = { ";": "semicolons", "\t": "tabs" };
const SAMPLE_BYTES = 16_384;

class Records {
  private readonly plainField: RegExp;
  private readonly blanks: RegExp;

  constructor(private readonly text: string, private readonly separator: string, private at: number) {
    this.plainField = new RegExp(`[^"\r\n${separator}]*`, "y");
    this.blanks = separator === "\t" ? / */y : /[ \t]*/y;
  }

  *all(): Generator<CsvRecord> {
    while (this.at < this.text.length) {
      const start = this.at;
      const fields = this.fields();
      this.pass(REST_OF_LINE);
      yield { fields, start, end: this.at };
    }
  }

  /** Stops at the line end, or else at the start of the faulty field, so that the next line is read afresh. */
  private fields(): string[] | undefined {
    for (const fields: string[] = [];; this.at++) {
      const start = this.at;
      const field = this.field();
      const next = this.text[this.at] ?? "\n";
      if (field === undefined || (next !== this.separator && next !== "\n" && next !== "\r")) {
        this.at = start;
        return undefined;
      }
      enforceLimit("dataItems", fields.push(field));
      // A copy has no spare room.
      if (next !== this.separator) return fields.slice();
    }
  }

  private field(): string | undefined {
    const { text, at: start } = this;
    this.pass(this.blanks);
    if (text[this.at] !== '"') return text.slice(start, this.pass(this.plainField));
    let close = text.indexOf('"', this.at + 1);
    while (close >= 0 && text[close + 1] === '"') close = text.indexOf('"', close + 2);
    if (close < 0) return undefined;
    const field = text.slice(this.at + 1, close).replaceAll('""', '"');
    this.at = close + 1;
    this.pass(this.blanks);
    return field;
  }

  private pass(pattern: RegExp): number {
    pattern.lastIndex = this.at;
    pattern.test(this.text);
    return this.at = pattern.lastIndex;
  }
}

/** In how many of the lines the separator makes one and the same number of columns. */
function regularity(lines: readonly string[], separator: string): number {
  const tally = new Map<number, number>();
  for (const { length } of lines.map((line) => line.split(separator))) {
    if (length > 1) tally.set(length, (tally.get(length) ?? 0) + 1);
  }
  return Math.max(0, ...tally.values());
}

/** What seems to separate the fields better than commas do. */
function likelierSeparator(text: string): string | undefined {
  const lines = text.slice(0, SAMPLE_BYTES).replace(/"[^"]*"/g, "x").match(/[^\r\n]+/g) ?? [];
  const needed = Math.max(regularity(lines, ",") + 1, lines.length / 2);
  return Object.entries(OTHER_SEPARATORS).find(([separator]) => regularity(lines, separator) >= needed)?.[1];
}

/** The records that end within `maxBytes`. One with a stray quote is skipped. */
export function parseCsv(text: string, { dialect, onDoubt }: DataReading, maxBytes = Infinity): string[][] {
  const isAsSaved = dialect.csvDialect === "as-saved";
  const [declaration = "", separator = ","] = (isAsSaved ? SEPARATOR_LINE.exec(text) : null) ?? [];
  const records = () => new Records(text, separator, declaration.length).all();
  if (Math.min(text.length, maxBytes) > LIMITS.dataItems / 2) {
    let items = 1;
    for (const { fields = [], end } of records()) {
      if (end <= maxBytes) enforceLimit("dataItems", items += fields.length + 1);
    }
  }
  const likelier = declaration === "" && likelierSeparator(text);
  if (likelier) {
    onDoubt(`the fields seem to be separated by ${likelier}, but only commas count; save it with commas`);
  }
  const lineAt = lineFinder(text);
  const rows: string[][] = [];
  const goesOn = isAsSaved || text.includes("\r\n");
  for (const { fields, start, end } of records()) {
    if (end > maxBytes) {
      if (isAsSaved) onDoubt(`only the records within the first ${maxBytes} bytes are read`);
      break;
    }
    if (fields) rows.push(fields);
    else if (goesOn) {
      onDoubt(`line ${lineAt(start)}: the record is skipped, as it has a stray quote`);
    } else {
      // CFEngine knows only CRLF, and so takes the whole for one record.
      onDoubt(`line ${lineAt(start)}: there is a stray quote, and no CRLF, so nothing is read`);
      return [];
    }
  }
  const isTable = isAsSaved && rows.some((row) => row.length > 1);
  return isTable ? rows.filter((row) => row.length > 1 || /[^ \t]/.test(row[0])) : rows;
}
