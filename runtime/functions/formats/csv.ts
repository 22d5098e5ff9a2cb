/** RFC 4180 as 3.21 reads it. The libraries lose the records that follow a malformed one; 3.21 goes on. */

const FIELD = /[ \t]*"([^"]*(?:""[^"]*)*)"[ \t]*(?=,|$)|([^",]*)(?=,|$)/y;

/** Each with the offset at which it ends. A line break between quotes belongs to its field. */
function* recordsOf(text: string, lineEnd: string): Generator<{ record: string; end: number }> {
  const marks = new RegExp(`"|${lineEnd}`, "g");
  let start = 0;
  let isQuoted = false;
  for (const { 0: mark, index } of text.matchAll(marks)) {
    if (mark === '"') isQuoted = !isQuoted;
    else if (!isQuoted) yield { record: text.slice(start, index), end: start = index + mark.length };
  }
  if (start < text.length) yield { record: text.slice(start), end: text.length };
}

function fieldsOf(record: string): string[] | undefined {
  const fields: string[] = [];
  for (FIELD.lastIndex = 0; FIELD.lastIndex <= record.length; FIELD.lastIndex++) {
    const match = FIELD.exec(record);
    if (!match) return undefined;
    fields.push(match[2] ?? match[1].replaceAll('""', '"'));
  }
  return fields;
}

/** 3.21 knows only CRLF. A text without any is taken to have LF, if that makes every record well-formed. */
function lineEndOf(text: string): string {
  return !text.includes("\r\n") && recordsOf(text, "\n").every(({ record }) => fieldsOf(record))
    ? "\n"
    : "\r\n";
}

/** The records that end within `maxBytes`. One with a stray quote is skipped, and `onSkipped` given its number. */
export function parseCsv(text: string, onSkipped: (number: number) => void, maxBytes = Infinity): string[][] {
  const rows: string[][] = [];
  let count = 0;
  for (const { record, end } of recordsOf(text, lineEndOf(text))) {
    if (end > maxBytes) break;
    count++;
    const fields = fieldsOf(record);
    if (fields) rows.push(fields);
    else onSkipped(count);
  }
  return rows;
}
