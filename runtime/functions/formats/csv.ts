/** RFC 4180 as 3.21 reads it. The libraries lose the records that follow a malformed one; 3.21 goes on. */

const FIELD = /[ \t]*"([^"]*(?:""[^"]*)*)"[ \t]*(?=,|$)|([^",]*)(?=,|$)/y;

/** Each with the offset at which it ends. A line break between quotes belongs to its field. */
function* recordsOf(text: string): Generator<{ record: string; end: number }> {
  const marks = text.includes("\r\n") ? /"|\r\n/g : /"|\n/g;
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

/**
 * The records that end within `maxBytes`. They end in CRLF, or in LF if the text has no CRLF at all. One with a
 * stray quote is skipped, and `onSkipped` is given its number.
 */
export function parseCsv(text: string, onSkipped: (number: number) => void, maxBytes = Infinity): string[][] {
  const rows: string[][] = [];
  let count = 0;
  for (const { record, end } of recordsOf(text)) {
    if (end > maxBytes) break;
    count++;
    const fields = fieldsOf(record);
    if (fields) rows.push(fields);
    else onSkipped(count);
  }
  return rows;
}
