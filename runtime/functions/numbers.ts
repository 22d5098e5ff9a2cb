/** Arithmetic, statistics and ranges. */
import { fixedDecimals, leadingReal } from "../base/decimals.ts";
import { Failure } from "../base/errors.ts";
import { defineFunction, optional } from "../evaluator/function_definition.ts";
import { integer, oneOf, RANGES, real } from "../language/kinds.ts";
import { exactInteger, parseReal } from "../language/numbers.ts";
import { calculate } from "./arithmetic.ts";
import { anyText, shownItems } from "./parameters.ts";

const STATISTIC = {
  category: "data",
  params: [shownItems("A list of numbers.")],
  returns: "real",
  effects: "none",
} as const;
const BOUND = integer("One end of the range.", { range: RANGES.integer });
const REAL_BOUND = real("One end of the range.");

function numbersOf(list: readonly string[]): number[] {
  return list.map((item) => leadingReal(item) ?? 0);
}

function sum(numbers: readonly number[]): number {
  return numbers.reduce((total, number) => total + number, 0);
}

function variance(numbers: readonly number[]): number {
  const mean = sum(numbers) / numbers.length;
  return sum(numbers.map((number) => (number - mean) ** 2)) / Math.max(numbers.length - 1, 1);
}

/** From the lower bound up to, but without, the upper. */
export function withinRange(first: number, second: number, pick: (size: number) => number): number {
  return Math.min(first, second) + (first === second ? 0 : pick(Math.abs(first - second)));
}

export const NUMBER_FUNCTIONS = {
  eval: defineFunction({
    doc:
      "The value of an arithmetic expression with `+ - * / % ^ **`, comparisons, the suffixes `K` to `P`, " +
      "constants such as `pi` and functions such as `sqrt`. Empty if the expression is malformed.",
    category: "data",
    params: [
      anyText("The expression."),
      optional(
        oneOf(["math", "class"], "`class` gives a class expression, which holds unless the value is 0."),
      ),
      optional(oneOf(["infix"], "The notation.")),
    ],
    returns: "string",
    effects: "none",
    examples: [['eval("2 * (3 + 4)")', "14.000000"], ['eval("1K > 999", "class", "infix")', "any"], [
      'eval("2 +")',
      "",
    ]],
    run([expression, mode], context) {
      try {
        const value = calculate(expression);
        return mode === "class" ? (value === 0 ? "!any" : "any") : fixedDecimals(value, 6);
      } catch (error) {
        if (!(error instanceof Failure)) throw error;
        context.log.info(`eval error: ${error.message}`);
        return mode === "class" ? "!any" : "";
      }
    },
  }),
  int: defineFunction({
    doc: "A number without its fraction.",
    category: "data",
    params: [anyText("The number.")],
    returns: "int",
    effects: "none",
    examples: [['int("3.9")', "3"], ['int("-3.9")', "-3"]],
    run([text]) {
      const number = parseReal(text);
      return number === undefined ? undefined : exactInteger(text) ?? String(BigInt(Math.trunc(number)));
    },
  }),
  sum: defineFunction({
    ...STATISTIC,
    doc: "The sum of a list; 0 if it is empty.",
    examples: [["sum('[1, 2.5]')", "3.500000"]],
    run: ([list]) => sum(numbersOf(list)),
  }),
  product: defineFunction({
    ...STATISTIC,
    doc: "The product of a list; 1 if it is empty.",
    examples: [["product('[2, 3, 4]')", "24.000000"]],
    run: ([list]) => numbersOf(list).reduce((product, number) => product * number, 1),
  }),
  mean: defineFunction({
    ...STATISTIC,
    doc: "The arithmetic mean of a list that is not empty.",
    examples: [["mean('[1, 2]')", "1.500000"]],
    run: ([list]) => list.length === 0 ? undefined : sum(numbersOf(list)) / list.length,
  }),
  variance: defineFunction({
    ...STATISTIC,
    doc: "The sample variance of a list that is not empty.",
    examples: [["variance('[1, 2, 3, 4]')", "1.666667"]],
    run: ([list]) => list.length === 0 ? undefined : variance(numbersOf(list)),
  }),
  randomint: defineFunction({
    doc: "A random integer from the lower bound up to, but without, the upper. Each pass draws anew.",
    category: "data",
    params: [BOUND, BOUND],
    returns: "int",
    effects: "none",
    examples: [["randomint(4, 5)", "4"]],
    run: ([first, second]) => withinRange(first, second, (size) => Math.floor(Math.random() * size)),
  }),
  irange: defineFunction({
    doc: "A range of integers, for attributes that take one. The bounds may come in either order.",
    category: "data",
    params: [BOUND, BOUND],
    returns: "irange",
    effects: "none",
    examples: [['irange("1k", 5)', "5,1000"]],
    run: (bounds) => `${Math.min(...bounds)},${Math.max(...bounds)}`,
  }),
  rrange: defineFunction({
    doc: "A range of real numbers. The bounds may come in either order.",
    category: "data",
    params: [REAL_BOUND, REAL_BOUND],
    returns: "rrange",
    effects: "none",
    examples: [['rrange("2.5", 1)', "1.000000,2.500000"]],
    run: (bounds) =>
      [Math.min(...bounds), Math.max(...bounds)].map((bound) => fixedDecimals(bound, 6)).join(),
  }),
};
