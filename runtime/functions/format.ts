import { leadingInteger, leadingReal } from "../base/decimals.ts";
import { Failure } from "../base/errors.ts";
import { compactJson } from "../base/json_writer.ts";
import { enforceLimit } from "../base/limits.ts";
import { defineFunction, type FunctionContext } from "../evaluator/function_definition.ts";
import { findVariable } from "../evaluator/lookup.ts";
import { Data, isList } from "../language/values.ts";
import { anyText } from "./parameters.ts";
import { type Conversion, printInteger, printReal, printString } from "./printf.ts";

const DIRECTIVE = /%%|%([-+ #0]*)(\d*)(?:\.(\d*))?([^diouxXeEfFgGaAcsCSpnm%]*)([diouxXeEfFgGaAcsCSpnm])/g;

function collectionText(context: FunctionContext, name: string): string {
  const value = findVariable(context, name)?.value;
  if (value instanceof Data) return compactJson(value.json);
  if (!isList(value)) throw new Failure(`%S needs the name of a list or container, which '${name}' is not`);
  return `{ ${value.map((item) => `"${item.replace(/["\\]/g, "\\$&")}"`).join(", ")} }`;
}

function convert(context: FunctionContext, conversion: Conversion, value: string): string {
  const { letter } = conversion;
  if ("dox".includes(letter)) return printInteger(conversion, leadingInteger(value) ?? 0n);
  if (letter === "f") return printReal(conversion, leadingReal(value) ?? 0);
  if (letter === "s") return printString(conversion, value);
  if (letter === "S") return printString(conversion, collectionText(context, value));
  return "(unhandled format)";
}

export const FORMAT_FUNCTIONS = {
  format: defineFunction({
    doc: "Fills in a template as C's `printf` does, for `%s`, `%d`, `%o`, `%x` and `%f`. " +
      "`%S` takes the name of a list or container and writes it on one line.",
    category: "data",
    params: [anyText("The template.")],
    rest: anyText("A value for each conversion."),
    returns: "string",
    effects: "none",
    examples: [
      ['format("%04d|%-4s|%x|%o|100%%", 12, "ab", 255, 8)', "0012|ab  |ff|10|100%"],
      ['format("%.2f %.0f %+5.1f", "3.14159", "2.5", 1)', "3.14 2  +1.0"],
    ],
    run([template], context, values) {
      let next = 0;
      let isComplete = true;
      const text = template.replace(DIRECTIVE, (directive, flags, width, precision, modifiers, letter) => {
        if (directive === "%%") return "%";
        if (next === values.length) throw new Failure(`no value is left for '${directive}' in '${template}'`);
        if (/[hLqjzt*]/.test(modifiers)) {
          throw new Failure(`'${directive}' has a modifier that is not supported`);
        }
        enforceLimit("expandedTextBytes", Number(precision ?? 0));
        const conversion = {
          flags,
          width: Number(width),
          precision: precision === undefined ? undefined : Number(precision),
          letter,
        };
        const value = values[next++];
        // A later pass may yet define it.
        if (letter === "S" && !findVariable(context, value)) isComplete = false;
        return isComplete ? convert(context, conversion, value) : "";
      });
      return isComplete ? text : undefined;
    },
  }),
};
