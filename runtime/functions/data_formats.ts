import { parseJson } from "../base/json_parser.ts";
import { defineFunction, optional } from "../evaluator/function_definition.ts";
import { parseInlineJson } from "../evaluator/lookup.ts";
import { Data } from "../language/values.ts";
import { FILE, MAX_BYTES, readText } from "./file_reading.ts";
import { anyText } from "./parameters.ts";

export const DATA_FORMAT_FUNCTIONS = {
  parsejson: defineFunction({
    doc: "The container that JSON text describes.",
    category: "io",
    params: [anyText("The JSON.")],
    returns: "data",
    effects: "none",
    run: ([text], context) => new Data(parseInlineJson(context, text)),
  }),
  readjson: defineFunction({
    doc: "The container in a JSON file.",
    category: "io",
    params: [FILE, optional(MAX_BYTES)],
    returns: "data",
    effects: "reads-host",
    run([path, maxBytes], context) {
      const text = readText(context, path, maxBytes);
      return text === undefined ? undefined : new Data(parseJson(text));
    },
  }),
};
