/** Functions that select from, combine and test the items of lists. */
import { compileRegex } from "../../wasm-core/regex.ts";
import { isContainer } from "../base/json.ts";
import { storedText } from "../base/json_writer.ts";
import { enforceLimit } from "../base/limits.ts";
import { FatalError } from "../evaluator/failures.ts";
import { defineFunction } from "../evaluator/function_definition.ts";
import { flag, integer, oneOf } from "../language/kinds.ts";
import { ANCHORED_REGEX, anyText, container, items, shownItems, unbounded } from "./parameters.ts";

const LIST = items();
const SHOWN_LIST = shownItems();
const SELECTION = { category: "data", returns: "slist", effects: "none" } as const;
const TEST = { category: "data", returns: "context", effects: "none" } as const;

function matching(pattern: string): (item: string) => boolean {
  const regex = compileRegex(pattern);
  return (item) => regex.matches(item);
}

function expandRange(template: string, step: number): string[] {
  const [, before, first, last, after] = /^([^[]*)\[\s*([-+]?\d+)-\s*([-+]?\d+)\](.*)$/s.exec(template) ?? [];
  if (before === undefined) throw new FatalError(`'${template}' has no range such as [1-9]`);
  const distance = Number(last) - Number(first);
  if (step < 1 || (distance !== 0 && step > Math.abs(distance))) {
    throw new FatalError(`the step must be from 1 to the width of the range in '${template}'`);
  }
  const length = Math.floor(Math.abs(distance) / step) + 1;
  enforceLimit("listItems", length);
  enforceLimit("listBytes", length * (before.length + after.length));
  return Array.from(
    { length },
    (_, i) => `${before}${Number(first) + i * step * Math.sign(distance)}${after}`,
  );
}

export const LIST_FUNCTIONS = {
  length: defineFunction({
    doc: "The number of items in a list or container.",
    category: "data",
    params: [container()],
    returns: "int",
    effects: "none",
    examples: [["length('[1, [2, 3]]')", "2"]],
    run: ([list]) => Array.isArray(list) ? list.length : list.size,
  }),
  nth: defineFunction({
    doc:
      "The item at a position, counted from 0 or back from -1, or under a key. Anything but a single value gives no result.",
    category: "data",
    params: [container(), anyText("The position or key.")],
    returns: "string",
    effects: "none",
    examples: [[`nth('["a", "b"]', 1)`, "b"], [`nth('[1.5, 2]', "-2")`, "1.5"], [
      `nth('{"k": "v"}', "k")`,
      "v",
    ]],
    run([list, key]) {
      const item = list instanceof Map
        ? list.get(key)
        : /^-?\d+$/.test(key)
        ? list.at(Number(key))
        : undefined;
      return item === undefined || isContainer(item) ? undefined : storedText(item);
    },
  }),
  join: defineFunction({
    doc: "The items of a list in one string.",
    category: "data",
    params: [anyText("What to put between the items."), LIST],
    returns: "string",
    effects: "none",
    examples: [[`join(", ", '["a", "b"]')`, "a, b"], [`join(",", '[]')`, ""]],
    run: ([glue, list]) => list.join(glue),
  }),
  sublist: defineFunction({
    ...SELECTION,
    doc: "The first or the last items of a list.",
    params: [
      LIST,
      oneOf(["head", "tail"], "The end to take them from."),
      unbounded(integer("How many to take at most.")),
    ],
    examples: [[`sublist('[1, 2, 3]', "tail", 2)`, ["2", "3"]], [`sublist('[1, 2, 3]', "tail", 0)`, []]],
    run: ([list, end, count]) =>
      end === "head" ? list.slice(0, Math.max(count, 0)) : list.slice(Math.max(list.length - count, 0)),
  }),
  reverse: defineFunction({
    ...SELECTION,
    doc: "The items of a list, last first.",
    params: [LIST],
    examples: [["reverse('[1, 2, 3]')", ["3", "2", "1"]]],
    run: ([list]) => list.toReversed(),
  }),
  unique: defineFunction({
    ...SELECTION,
    doc: "The items of a list without repeats, each where it first occurs.",
    params: [LIST],
    examples: [["unique('[2, 1, 2]')", ["2", "1"]]],
    run: ([list]) => [...new Set(list)],
  }),
  difference: defineFunction({
    ...SELECTION,
    doc: "The items of the first list that the second lacks, each once.",
    params: [LIST, LIST],
    examples: [["difference('[3, 1, 3, 2]', '[2]')", ["3", "1"]]],
    run: ([first, second]) => [...new Set(first).difference(new Set(second))],
  }),
  intersection: defineFunction({
    ...SELECTION,
    doc: "The items of the first list that the second has too, each once.",
    params: [LIST, LIST],
    examples: [["intersection('[3, 1, 3, 2]', '[2, 3]')", ["3", "2"]]],
    run([first, second]) {
      const others = new Set(second);
      return [...new Set(first)].filter((item) => others.has(item));
    },
  }),
  filter: defineFunction({
    ...SELECTION,
    doc: "The items of a list that equal a string or match a regex, or those that do not.",
    params: [
      anyText("The string, or a regex that must match in full."),
      SHOWN_LIST,
      flag("Whether the first argument is a regex."),
      flag("Whether to give the other items instead."),
      unbounded(integer("How many to give at most.")),
    ],
    examples: [[`filter("a.", '["ab", "a.", "c"]', "false", "true", inf)`, ["ab", "c"]]],
    run([pattern, list, isRegex, inverted, limit]) {
      const test = isRegex ? matching(pattern) : (item: string) => item === pattern;
      return list.filter((item) => test(item) !== inverted).slice(0, Math.max(limit, 0));
    },
  }),
  grep: defineFunction({
    ...SELECTION,
    doc: "The items of a list that a regex matches.",
    params: [ANCHORED_REGEX, SHOWN_LIST],
    examples: [[`grep("a.", '["ab", "abc", "ac"]')`, ["ab", "ac"]]],
    run: ([pattern, list]) => list.filter(matching(pattern)),
  }),
  expandrange: defineFunction({
    ...SELECTION,
    doc: "A string for each number of the range `[FROM-TO]` in a template.",
    params: [anyText("The template."), integer("The step between the numbers.")],
    examples: [['expandrange("[-1-0]", 1)', ["-1", "0"]], ['expandrange("eth[0-4].x", 2)', [
      "eth0.x",
      "eth2.x",
      "eth4.x",
    ]], ['expandrange("[2-1]", 1)', [
      "2",
      "1",
    ]]],
    run: ([template, step]) => expandRange(template, step),
  }),
  every: defineFunction({
    ...TEST,
    doc: "True when the list has items and the regex matches them all.",
    params: [ANCHORED_REGEX, SHOWN_LIST],
    examples: [[`every("\\d", '[1, 2]')`, true], [`every("1", '[1, 2]')`, false]],
    run: ([pattern, list]) => list.length > 0 && list.every(matching(pattern)),
  }),
  some: defineFunction({
    ...TEST,
    doc: "True when the regex matches an item of the list.",
    params: [ANCHORED_REGEX, SHOWN_LIST],
    examples: [[`some("2", '[1, 2]')`, true], [`some(".*", '[]')`, false]],
    run: ([pattern, list]) => list.some(matching(pattern)),
  }),
  none: defineFunction({
    ...TEST,
    doc: "True when the regex matches no item of the list.",
    params: [ANCHORED_REGEX, SHOWN_LIST],
    examples: [[`none("2", '[1, 2]')`, false], [`none(".*", '[]')`, true]],
    run: ([pattern, list]) => !list.some(matching(pattern)),
  }),
  reglist: defineFunction({
    ...TEST,
    doc: "True when the regex matches an item of the list.",
    params: [SHOWN_LIST, ANCHORED_REGEX],
    examples: [[`reglist('["ab", "cd"]', "c.")`, true]],
    run: ([list, pattern]) => list.some(matching(pattern)),
  }),
  regarray: defineFunction({
    ...TEST,
    doc: "True when the regex matches a value of the array.",
    params: [SHOWN_LIST, ANCHORED_REGEX],
    examples: [[`regarray('{"key": "value"}', "key")`, false]],
    run: ([list, pattern]) => list.some(matching(pattern)),
  }),
};
