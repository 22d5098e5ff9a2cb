/** Functions that cut a file or a text into a list, or into rows and fields. */
import { compileRegex } from "../../wasm-core/regex.ts";
import { Failure } from "../base/errors.ts";
import { type Json, sameJson } from "../base/json.ts";
import { enforceLimit, LIMITS } from "../base/limits.ts";
import { savedText, unmarkedText } from "../base/saved_text.ts";
import { dataReading } from "../evaluator/data_reading.ts";
import {
  defineFunction,
  type FunctionContext,
  type FunctionDefinition,
} from "../evaluator/function_definition.ts";
import { integer } from "../language/kinds.ts";
import { exactInteger, parseInteger, parseReal } from "../language/numbers.ts";
import { Data } from "../language/values.ts";
import { defineElement } from "./arrays.ts";
import { FILE, MAX_BYTES, readStart, type TextStart, withoutLoneNewline } from "./file_reading.ts";
import { anyText, identifier } from "./parameters.ts";
import { forEachPiece, splitAtMost, withoutMatches } from "./splitting.ts";

type ItemType = "string" | "int" | "real";
type Keying = "first field" | "position";

interface Source extends TextStart {
  onDoubt(doubt: string): void;
}

const LAYOUT = [
  anyText("A regex for comments, which are removed first; empty for none."),
  anyText("A regex for the separator."),
  integer("How many entries to take at most."),
  MAX_BYTES,
] as const;
const NOUNS = { string: "strings", int: "integers", real: "real numbers" };

/** The pieces that are not empty, once the comments are gone. */
export function entriesOf(text: string, comment: string, separator: string, limit: number): string[] {
  const bare = comment === "" ? text : withoutMatches(text, compileRegex(comment));
  const regex = compileRegex(separator);
  // Counting first refuses a runaway list before it has taken its memory.
  if (limit > LIMITS.listItems && bare.length > 2 * LIMITS.listItems) {
    let count = 0;
    forEachPiece(bare, regex, () => ++count <= LIMITS.listItems);
    enforceLimit("listItems", count);
  }
  const entries: string[] = [];
  if (limit > 0) forEachPiece(bare, regex, (entry) => entries.push(entry) < limit);
  return entries;
}

/** As `entriesOf`, and tells if the limit on bytes may have cut the last one short. */
function entriesIn(
  { text, isCut, onDoubt }: Source,
  comment: string,
  separator: string,
  limit: number,
): string[] {
  const entries = entriesOf(text, comment, separator, limit + 1);
  if (isCut && entries.length <= limit) {
    onDoubt("the limit on bytes is reached, so the last entry may be cut short");
  }
  return entries.length > limit ? entries.slice(0, limit) : entries;
}

function rowsOf(source: Source, comment: string, separator: string, limit: number): string[][] {
  const regex = compileRegex(separator);
  const lines = entriesIn(source, comment, "\n", limit);
  let items = lines.length;
  enforceLimit("dataItems", 2 * items);
  return lines.map((line) => {
    const fields = splitAtMost(line, regex, Infinity);
    enforceLimit("dataItems", items += fields.length);
    // A copy has no spare room.
    return fields.slice();
  });
}

function doubtRepeatedKeys({ onDoubt }: Source, rows: readonly string[][]): void {
  const seen = new Map<string, string[]>();
  for (const row of rows) {
    if (!sameJson(seen.get(row[0]) ?? row, row)) {
      onDoubt(`several lines start with '${row[0]}'; the later replace the fields of the earlier`);
    }
    seen.set(row[0], row);
  }
}

/** A separator that names the carriage return must find it. */
function fileSource(
  context: FunctionContext,
  path: string,
  maxBytes: number,
  separator = "",
): Source | undefined {
  const start = readStart(context, path, maxBytes, /\r|\\r/.test(separator) ? unmarkedText : savedText);
  return start && { ...start, onDoubt: dataReading(context, `'${path}'`).onDoubt };
}

function textSource(context: FunctionContext, text: string, maxBytes = 0): Source {
  const start = text.slice(0, maxBytes || undefined);
  return { text: start, isCut: start !== text, onDoubt: dataReading(context, "the text").onDoubt };
}

function checked(item: string, type: ItemType, origin: string): string {
  if (type === "string" || (type === "int" ? parseInteger : parseReal)(item) !== undefined) return item;
  throw new Failure(`'${item}' in ${origin} is not ${type === "int" ? "an integer" : "a real number"}`);
}

function arrayFunction(
  source: "read" | "parse",
  type: ItemType,
  keying: Keying,
  example?: string,
): FunctionDefinition {
  const name = `${source}${type}array${keying === "position" ? "idx" : ""}`;
  const load = (context: FunctionContext, input: string, maxBytes: number) =>
    source === "read"
      ? fileSource(context, input, maxBytes) ?? textSource(context, "")
      : textSource(context, input, maxBytes);
  return defineFunction({
    doc:
      `Fills a classic array with the lines of ${NOUNS[type]} in a ${source === "read" ? "file" : "text"}, ` +
      `as \`array[${keying}][column]\`. Gives the number of lines.`,
    category: "io",
    params: [identifier("The array to fill."), source === "read" ? FILE : anyText("The text."), ...LAYOUT],
    returns: "int",
    effects: source === "read" ? "reads-host" : "none",
    examples: example ? [[`${name}("table", "${example}", "#.*", ":", 2, inf)`, "2"]] : undefined,
    run([array, input, comment, separator, limit, maxBytes], context) {
      const origin = source === "read" ? `'${input}'` : "the text";
      const loaded = load(context, input, maxBytes);
      const rows = rowsOf(loaded, comment, separator, limit).map((fields) =>
        fields.map((field) => checked(field, type, origin)).map((field) =>
          type === "int" ? exactInteger(field) ?? String(parseInteger(field)) : field
        )
      );
      if (keying === "first field") doubtRepeatedKeys(loaded, rows);
      // Of rows with one key, the last wins; defining only that keeps later passes from seeing a change.
      const cells = new Map(
        rows.flatMap((fields, row) =>
          fields.map((field, column) =>
            [`${keying === "position" ? row : fields[0]}][${column}`, field] as const
          )
        ),
      );
      for (const [indices, field] of cells) {
        defineElement(context, "buildlinearray", array, [indices], field, type);
      }
      return rows.length;
    },
  });
}

function listFunction(type: ItemType, returns: "slist" | "ilist" | "rlist"): FunctionDefinition {
  return defineFunction({
    doc: `The ${NOUNS[type]} between the separators in a file. Empty ones are left out.`,
    category: "io",
    params: [FILE, ...LAYOUT],
    returns,
    effects: "reads-host",
    examples: type === "string" ? [['readstringlist("/etc/passwd", "", ":", 1, 100)', ["root"]]] : undefined,
    run([path, comment, separator, limit, maxBytes], context) {
      const source = fileSource(context, path, maxBytes, separator);
      if (!source) return undefined;
      return entriesIn({ ...source, text: withoutLoneNewline(source.text) }, comment, separator, limit).map((
        item,
      ) => checked(item, type, `'${path}'`));
    },
  });
}

function containerFunction(
  doc: string,
  shape: (rows: string[][], source: Source) => Json,
): FunctionDefinition {
  return defineFunction({
    doc,
    category: "io",
    params: [FILE, ...LAYOUT],
    returns: "data",
    effects: "reads-host",
    run([path, comment, separator, limit, maxBytes], context) {
      const source = fileSource(context, path, maxBytes);
      return source && new Data(shape(rowsOf(source, comment, separator, limit), source));
    },
  });
}

export const TABLE_FUNCTIONS = {
  readstringlist: listFunction("string", "slist"),
  readintlist: listFunction("int", "ilist"),
  readreallist: listFunction("real", "rlist"),
  readstringarray: arrayFunction("read", "string", "first field", "/etc/passwd"),
  readstringarrayidx: arrayFunction("read", "string", "position", "/etc/passwd"),
  readintarray: arrayFunction("read", "int", "first field"),
  readrealarray: arrayFunction("read", "real", "first field"),
  parsestringarray: arrayFunction("parse", "string", "first field", "a:b$(const.n)c:d"),
  parsestringarrayidx: arrayFunction("parse", "string", "position", "a:b$(const.n)c:d"),
  parseintarray: arrayFunction("parse", "int", "first field", "1:2$(const.n)3:4k"),
  parserealarray: arrayFunction("parse", "real", "first field", "1:2.5$(const.n)3:4"),
  data_readstringarray: containerFunction(
    "An object that has, under the first field of each line in a file, an array of the other fields.",
    (rows, source) => {
      doubtRepeatedKeys(source, rows);
      return new Map(rows.map(([key, ...fields]) => [key, fields]));
    },
  ),
  data_readstringarrayidx: containerFunction(
    "An array of the lines in a file, each an array of its fields.",
    (rows) => rows,
  ),
};
