import type * as CsvParse from "csv-parse/sync";
import { Failure, messageOf } from "../../base/errors.ts";
import { loadLibrary } from "../../base/libraries.ts";

/** White space around a quoted field, or a quoted field that has to be stepped over. */
const QUOTED_FIELD = /(?<=^|,|\n)[ \t]*("[^"]*(?:""[^"]*)*")[ \t]*(?=,|\r?\n|$)/g;

/**
 * The records that end within `maxBytes`. They end in CRLF, as RFC 4180 has it, or in LF if the text has no
 * CRLF at all. A record with a stray quote is skipped and `onSkipped` told why.
 */
export function parseCsv(text: string, onSkipped: (cause: string) => void, maxBytes = Infinity): string[][] {
  const delimiter = text.includes("\r\n") ? "\r\n" : "\n";
  const whole = text.length <= maxBytes ? text : text.slice(0, text.lastIndexOf("\n", maxBytes - 1) + 1);
  const { parse } = loadLibrary<typeof CsvParse>("csv-parse/sync");
  try {
    return parse(whole.replace(QUOTED_FIELD, "$1"), {
      record_delimiter: delimiter,
      relax_column_count: true,
      skip_records_with_error: true,
      on_skip: (error) => void onSkipped(messageOf(error)),
    });
  } catch (error) {
    throw new Failure(`invalid CSV: ${messageOf(error)}`);
  }
}
