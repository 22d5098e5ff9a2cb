/** Functions that read JSON, YAML, CSV and env files into containers. */
import { Failure } from "../base/errors.ts";
import { isContainer, type Json, type JsonObject } from "../base/json.ts";
import { parseJson } from "../base/json_parser.ts";
import { onDemand } from "../base/on_demand.ts";
import { classExpressionHolds } from "../evaluator/conditions.ts";
import { dataReading } from "../evaluator/data_reading.ts";
import {
  defineFunction,
  type FunctionContext,
  type FunctionDefinition,
  optional,
} from "../evaluator/function_definition.ts";
import { parseInlineJson } from "../evaluator/lookup.ts";
import { flag, integer, oneOf } from "../language/kinds.ts";
import { Data } from "../language/values.ts";
import { FILE, MAX_BYTES, readStart, readText, readTextWithLineEnds } from "./file_reading.ts";
import { parseCsv } from "./formats/csv.ts";
import { parseEnvFile } from "./formats/env.ts";
import { parseYaml } from "./formats/yaml.ts";
import { anyText } from "./parameters.ts";
import { compare } from "./sorting.ts";

type Format = "CSV" | "YAML" | "JSON" | "ENV";

const READER = { category: "io", returns: "data", effects: "reads-host" } as const;
const PARSER = { category: "io", returns: "data", effects: "none" } as const;
const VALIDATOR = { category: "data", returns: "context", effects: "none" } as const;

/** Any other word is false, since 3.21 takes whatever stands there. */
const STRICT = optional({
  ...flag("Whether only an object or an array will do.", { since: "3.27" }),
  read: (word) => word === "true" || word === "yes" || word === "on",
});

function asData(json: Json): Data {
  if (isContainer(json)) return new Data(json);
  throw new Failure("the data must be an object or an array, not a single value");
}

function readCsv(context: FunctionContext, path: string, maxBytes = 0): string[][] | undefined {
  const text = readTextWithLineEnds(context, path);
  // CFEngine too warns of a record that it skips.
  const reading = dataReading(context, `'${path}'`, "warning");
  return text === undefined ? undefined : onDemand(parseCsv)(text, reading, maxBytes || Infinity);
}

function readJsonOrYaml(
  context: FunctionContext,
  path: string,
  format: Format,
  maxBytes: number,
): Json | undefined {
  const file = readStart(context, path, maxBytes);
  if (!file) return undefined;
  const reading = dataReading(context, `'${path}'`);
  if (file.isCut) reading.onDoubt(`only the first ${maxBytes} bytes are read`);
  return format === "JSON" ? parseJson(file.text, { reading }) : onDemand(parseYaml)(file.text, reading);
}

function readJson(
  context: FunctionContext,
  path: string,
  format: Format,
  maxBytes: number,
): Json | undefined {
  if (format === "CSV") return readCsv(context, path, maxBytes);
  if (format !== "ENV") return readJsonOrYaml(context, path, format, maxBytes);
  // The formats made of lines are cut at the end of one.
  const text = readText(context, path, 0, "expected");
  if (text === undefined) return undefined;
  return onDemand(parseEnvFile)(text, dataReading(context, `'${path}'`), maxBytes || Infinity);
}

function readData(context: FunctionContext, path: string, format: Format, maxBytes = 0): Data | undefined {
  try {
    const json = readJson(context, path, format, maxBytes);
    return json === undefined ? undefined : asData(json);
  } catch (error) {
    if (!(error instanceof Failure) || error.message.includes(`'${path}'`)) throw error;
    throw new Failure(`error parsing ${format} file '${path}': ${error.message}`);
  }
}

function formatOf(path: string): Format {
  if (/\.csv$/i.test(path)) return "CSV";
  if (/\.ya?ml$/i.test(path)) return "YAML";
  return /\.env$/i.test(path) ? "ENV" : "JSON";
}

function fileReader(format: Format, doc: string): FunctionDefinition {
  return defineFunction({
    ...READER,
    doc,
    params: [FILE, optional(MAX_BYTES)],
    run: ([path, maxBytes], context) => readData(context, path, format, maxBytes),
  });
}

function filterByClass(
  context: FunctionContext,
  rows: string[][],
  hasHeading: boolean,
  classColumn: number,
  sortColumn: number | undefined,
): JsonObject[] {
  if (rows.length === 0) return [];
  const width = rows[0].length;
  if (classColumn >= width) throw new Failure(`there is no column ${classColumn}: the rows have ${width}`);
  const warn = (problem: string) => context.reportOnce(`classfiltercsv: ${problem}`, "warning");
  const others = (row: string[]) => row.toSpliced(classColumn, 1);
  const keys = others(rows[0]).map((name, i) => hasHeading ? name : String(i));
  const repeated = keys.find((key, i) => keys.indexOf(key) < i);
  if (repeated !== undefined) warn(`several columns have the heading '${repeated}'; the last counts`);
  const kept = rows.filter((row, i) => {
    if (row.length !== width) {
      warn(`record ${i + 1} is ignored, as it has ${row.length} fields and not ${width}`);
    }
    return row.length === width && !(hasHeading && i === 0) &&
      classExpressionHolds(context, row[classColumn]);
  });
  if (sortColumn !== undefined && sortColumn >= width) warn(`there is no column ${sortColumn} to sort by`);
  else if (sortColumn !== undefined) kept.sort((a, b) => compare(a[sortColumn], b[sortColumn]));
  return kept.map((row) => new Map(others(row).map((field, i) => [keys[i], field])));
}

function isJson({ release }: FunctionContext, text: string, needsContainer = false): boolean {
  try {
    const json = parseJson(text, { isWhole: release.validJsonEndsWithValue });
    return !needsContainer || isContainer(json);
  } catch (error) {
    if (error instanceof Failure) return false;
    throw error;
  }
}

export const DATA_FORMAT_FUNCTIONS = {
  parsejson: defineFunction({
    ...PARSER,
    doc: "The container that JSON text describes. A bare word stands for the variable of that name.",
    params: [anyText("The JSON.")],
    examples: [[`parsejson('{a: [1, true], "b": const.dirsep}')`, '{"a":[1,true],"b":"/"}']],
    run: ([text], context) => asData(parseInlineJson(context, text)),
  }),
  parseyaml: defineFunction({
    ...PARSER,
    doc: "The container that YAML text describes.",
    params: [anyText("The YAML.")],
    examples: [[`parseyaml('a: [1, "1", yes, 010]')`, '{"a":[1,"1",true,"010"]}']],
    run: ([text], context) => asData(onDemand(parseYaml)(text, dataReading(context, "inline YAML"))),
  }),
  readjson: fileReader("JSON", "The container in a JSON file."),
  readyaml: fileReader("YAML", "The container in the first document of a YAML file."),
  readcsv: fileReader("CSV", "An array of the records in a CSV file, each an array of strings."),
  readenvfile: fileReader("ENV", "An object of the `KEY=value` lines in a file such as /etc/os-release."),
  readdata: defineFunction({
    ...READER,
    doc: "The container in a data file.",
    params: [
      FILE,
      oneOf(
        ["CSV", "YAML", "JSON", "ENV", "auto"],
        "The format. `auto` goes by the extension, or else takes JSON.",
      ),
    ],
    run: ([path, format], context) => readData(context, path, format === "auto" ? formatOf(path) : format),
  }),
  classfiltercsv: defineFunction({
    ...READER,
    doc: "The records of a CSV file whose class expression holds, each an object of its other fields.",
    params: [
      FILE,
      flag("Whether the first record names the columns; otherwise they are numbered."),
      integer("The column of class expressions, from 0."),
      optional(integer("A column to sort by, as text.")),
    ],
    run([path, hasHeading, classColumn, sortColumn], context) {
      const rows = readCsv(context, path);
      return rows && new Data(filterByClass(context, rows, hasHeading, classColumn, sortColumn));
    },
  }),
  validjson: defineFunction({
    ...VALIDATOR,
    doc: "True when the text is a JSON value. Under 3.0 and 3.21 it need only start with one.",
    params: [anyText("The text."), STRICT],
    rest: anyText("Further arguments have no effect."),
    examples: [["validjson('[1]')", true], ["validjson('[1')", false], ['validjson("1", "true")', false]],
    run: ([text, strict], context) => isJson(context, text, strict),
  }),
  validdata: defineFunction({
    ...VALIDATOR,
    doc: "True when the text is a value in the given format, as for `validjson`.",
    params: [anyText("The text."), oneOf(["JSON"], "The format."), STRICT],
    examples: [[`validdata('{"a": 1}', "JSON")`, true]],
    run: ([text, , strict], context) => isJson(context, text, strict),
  }),
};
