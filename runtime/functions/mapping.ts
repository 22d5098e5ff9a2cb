/** Functions that fill in a template, once for each element of a collection or once for all of it. */
import { canonify } from "../base/canonify.ts";
import { Failure } from "../base/errors.ts";
import { isContainer, type Json, type JsonContainer, type JsonPrimitive } from "../base/json.ts";
import { parseJsonSequence } from "../base/json_parser.ts";
import { compactJson, escapeJson, storedText } from "../base/json_writer.ts";
import { listMeter } from "../base/limits.ts";
import { renderMustache } from "../base/mustache.ts";
import { dataReading } from "../evaluator/data_reading.ts";
import {
  anyValue,
  defineFunction,
  type FunctionContext,
  type Template,
  template,
} from "../evaluator/function_definition.ts";
import { parseInlineJson } from "../evaluator/lookup.ts";
import { splitCommandLine } from "../host/processes/command_line.ts";
import { oneOf } from "../language/kinds.ts";
import { Data } from "../language/values.ts";
import { resolveCollection } from "./containers.ts";
import { lazyDatastate } from "../evaluator/datastate.ts";
import { container, items, membersOf } from "./parameters.ts";

const TEMPLATE = template(
  "Text or a call: `$(this.k)` is the key, `$(this.v)` the value, `$(this.k[1])` the key a level down.",
  ["k", "v", "k[1]"],
);

function filledIn(context: FunctionContext, template: Template, variables: Record<string, string>): string {
  const value = context.withThis(variables, template);
  if (typeof value === "string") return value;
  throw new Failure("the function in its template must give a single value");
}

function mapElements(
  context: FunctionContext,
  template: Template,
  json: Json,
  quote = (text: string) => text,
): string[] {
  const metered = listMeter();
  const fill = (keys: Record<string, string>, value: JsonPrimitive) =>
    metered(filledIn(context, template, { ...keys, v: quote(storedText(value)) }));
  return membersOf(json).flatMap(([key, value]) => {
    const k = quote(key);
    if (!isContainer(value)) return [fill({ k }, value)];
    const results = membersOf(value).flatMap(([innerKey, inner]) =>
      isContainer(inner) ? [] : [fill(value instanceof Map ? { k, "k[1]": quote(innerKey) } : { k }, inner)]
    );
    return [...new Set(results)];
  });
}

function parsedOrSkipped(context: FunctionContext, text: string): Json[] {
  try {
    return [parseInlineJson(context, text)];
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    context.reportOnce(`mapdata() leaves out '${text}': ${error.message}`, "warning");
    return [];
  }
}

function pipeThrough(context: FunctionContext, line: string, json: JsonContainer): Json[] | undefined {
  const commands = context.forCommands();
  if (!commands) return undefined;
  const argv = splitCommandLine(line);
  const { output, exitCode } = commands.runCommand({ argv, input: compactJson(json), stderr: "inherit" });
  if (exitCode !== 0) throw new Failure(`the json_pipe command '${line}' failed`);
  return parseJsonSequence(output, { reading: dataReading(context, `the output of '${line}'`) });
}

export const MAPPING_FUNCTIONS = {
  maplist: defineFunction({
    doc: "A template filled in for each item of a list.",
    category: "data",
    params: [template("Text or a call, in which `$(this)` is the item."), items()],
    returns: "slist",
    effects: "none",
    examples: [[`maplist("<$(this)>", '["a", "b"]')`, ["<a>", "<b>"]], [
      `maplist(canonify("$(this)"), '["a.b"]')`,
      ["a_b"],
    ]],
    run([template, list], context) {
      const metered = listMeter();
      return list.map((item) => metered(filledIn(context, template, { this: item })));
    },
  }),
  maparray: defineFunction({
    doc: "A template filled in for each value in the first two levels of an array or container.",
    category: "data",
    params: [TEMPLATE, container()],
    returns: "slist",
    effects: "none",
    examples: [[`maparray("$(this.k)=$(this.v)", '{"a": 1, "b": [2, 3]}')`, ["a=1", "b=2", "b=3"]]],
    run: ([template, json], context) => mapElements(context, template, json),
  }),
  mapdata: defineFunction({
    doc: "As `maparray`, but gives a JSON array.",
    category: "data",
    params: [
      oneOf(
        ["none", "canonify", "json", "json_pipe"],
        "What to make of each result. With `json_pipe` the template is a command that turns JSON into JSON.",
      ),
      TEMPLATE,
      container(),
    ],
    returns: "data",
    effects: "none",
    examples: [
      [`mapdata("json", '{"$(this.k)": "$(this.v)"}', '["a"]')`, '[{"0":"a"}]'],
      [`mapdata("canonify", "$(this.v)", '["a.b"]')`, '["a_b"]'],
      [`mapdata("json_pipe", "/bin/cat", '[1]')`, "[[1]]"],
    ],
    run([mode, template, json], context) {
      if (mode === "json_pipe") {
        const results = pipeThrough(context, filledIn(context, template, {}), json);
        return results && new Data(results);
      }
      const results = mapElements(context, template, json, mode === "json" ? escapeJson : undefined);
      if (mode === "json") return new Data(results.flatMap((text) => parsedOrSkipped(context, text)));
      return new Data(mode === "canonify" ? results.map(canonify) : results);
    },
  }),
  string_mustache: defineFunction({
    doc: "A Mustache template rendered with a container, or else with `datastate()`.",
    category: "data",
    params: [],
    rest: { ...anyValue("The template, then the container, if any."), collects: true, keepsName: true },
    returns: "string",
    effects: "none",
    examples: [[`string_mustache("{{#a}}<{{.}}>{{/a}}", '{"a": [1, 2]}')`, "<1><2>"], [
      'string_mustache("{{vars.const.at}}")',
      "@",
    ]],
    run(_, context, [template, data]) {
      if (typeof template !== "string") throw new Failure("its first argument must be the template");
      const reading = dataReading(context, "the template");
      if (data === undefined) return renderMustache(template, lazyDatastate(context), reading);
      const json = resolveCollection(context, data);
      return isContainer(json) ? renderMustache(template, json, reading) : undefined;
    },
  }),
};
