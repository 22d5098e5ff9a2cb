/** Functions that read a file whole, or line by line. */
import { compileRegex } from "../../wasm-core/regex.ts";
import { defineFunction, optional } from "../evaluator/function_definition.ts";
import { defineElement } from "./arrays.ts";
import { FILE, MAX_BYTES, readExactly, withoutLoneNewline } from "./file_reading.ts";
import { linesMatching } from "./line_matching.ts";
import { ANCHORED_REGEX, anyText } from "./parameters.ts";
import { splitAtMost } from "./splitting.ts";

export const FILE_CONTENT_FUNCTIONS = {
  readfile: defineFunction({
    doc: "The bytes of a file, up to any NUL. A file of one line comes without its newline.",
    category: "io",
    params: [FILE, optional(MAX_BYTES)],
    returns: "string",
    effects: "reads-host",
    examples: [['readfile("/etc/passwd", 4)', "root"]],
    run([path, maxBytes], context) {
      const text = readExactly(context, path, maxBytes);
      return text && withoutLoneNewline(text);
    },
  }),
  regline: defineFunction({
    doc: "True when the regex matches a line of the file.",
    category: "io",
    params: [ANCHORED_REGEX, anyText("The file.")],
    returns: "context",
    effects: "reads-host",
    examples: [['regline("root:.*", "/etc/passwd")', true], ['regline("root", "/etc/passwd")', false]],
    run: ([pattern, path], context) => Boolean(linesMatching(context, pattern, path, "expected")?.count),
  }),
  countlinesmatching: defineFunction({
    doc: "The number of lines in the file that the regex matches; 0 if it cannot be read.",
    category: "io",
    params: [ANCHORED_REGEX, FILE],
    returns: "int",
    effects: "reads-host",
    examples: [['countlinesmatching("root:.*", "/etc/passwd")', "1"]],
    run: ([pattern, path], context) => linesMatching(context, pattern, path)?.count ?? 0,
  }),
  getfields: defineFunction({
    doc: "The number of lines that the regex matches. Puts the fields of the first in a classic array.",
    category: "data",
    params: [
      ANCHORED_REGEX,
      FILE,
      anyText("A regex for the separator."),
      anyText("The array to fill, from index 1."),
    ],
    returns: "int",
    effects: "reads-host",
    examples: [['getfields("root:.*", "/etc/passwd", ":", "account")', "1"]],
    run([pattern, path, separator, array], context) {
      const lines = linesMatching(context, pattern, path);
      if (!lines) return undefined;
      const fields = lines.first === undefined
        ? []
        : splitAtMost(lines.first, compileRegex(separator), Infinity);
      fields.forEach((field, i) => defineElement(context, "getfields", array, [i + 1], field));
      return lines.count;
    },
  }),
};
