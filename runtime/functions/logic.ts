/** Comparisons, and functions of class expressions. */
import { canonify } from "../base/canonify.ts";
import { leadingReal } from "../base/decimals.ts";
import { classExpressionHolds } from "../evaluator/conditions.ts";
import { FatalError } from "../evaluator/failures.ts";
import { defineFunction } from "../evaluator/function_definition.ts";
import { parseReal } from "../language/numbers.ts";
import { anyText } from "./parameters.ts";

const TEST = { category: "data", returns: "context", effects: "none" } as const;
const EXPRESSION = anyText("A class expression.");
const PAIR = [anyText("The first value."), anyText("The second value.")] as const;

const INTEGER = /^-?\d{1,300}$/;

function numberIn(text: string): number | undefined {
  return parseReal(text) ?? leadingReal(text);
}

function isLess(first: string, second: string): boolean {
  const [a, b] = [numberIn(first), numberIn(second)];
  if (a === undefined || b === undefined) return first < second;
  // Integers of over 15 digits may differ by less than a double can tell.
  return a === b && INTEGER.test(first) && INTEGER.test(second) ? BigInt(first) < BigInt(second) : a < b;
}

export const LOGIC_FUNCTIONS = {
  and: defineFunction({
    ...TEST,
    doc: "True when all the class expressions hold.",
    params: [],
    rest: EXPRESSION,
    examples: [['and("any", "!any")', false], ["and()", true]],
    run: (_, context, expressions) => expressions.every((text) => classExpressionHolds(context, text)),
  }),
  or: defineFunction({
    ...TEST,
    doc: "True when one of the class expressions holds.",
    params: [],
    rest: EXPRESSION,
    examples: [['or("!any", "any")', true], ["or()", false]],
    run: (_, context, expressions) => expressions.some((text) => classExpressionHolds(context, text)),
  }),
  not: defineFunction({
    ...TEST,
    doc: "True when the class expression does not hold.",
    params: [EXPRESSION],
    examples: [['not(strcmp("a", "b"))', true]],
    run: ([expression], context) => !classExpressionHolds(context, expression),
  }),
  classify: defineFunction({
    ...TEST,
    doc: "True when the text, canonified, names a class that is defined.",
    params: [anyText("The text.")],
    examples: [['classify("any")', true], ['classify("any|any")', false]],
    run: ([text], context) => text !== "" && classExpressionHolds(context, canonify(text)),
  }),
  ifelse: defineFunction({
    doc: "The value after the first class expression that holds, or else the last argument.",
    category: "data",
    params: [],
    rest: anyText("Pairs of a class expression and a value, then the default."),
    returns: "string",
    effects: "none",
    examples: [['ifelse("!any", "a", "any", "b", "c")', "b"], [
      'ifelse(isvariable("x"), "$(x)", "none")',
      "none",
    ]],
    survivesEmptyList: true,
    takesUnresolved: (count) => count === 3,
    run(_, context, args) {
      if (args.length % 2 === 0) {
        throw new FatalError(`it takes an odd number of arguments, not ${args.length}`);
      }
      for (let i = 0; i + 1 < args.length; i += 2) {
        if (classExpressionHolds(context, args[i])) return args[i + 1];
      }
      return args.at(-1);
    },
  }),
  strcmp: defineFunction({
    ...TEST,
    doc: "True when the two strings are the same.",
    params: PAIR,
    examples: [['strcmp("a", "a")', true], ['strcmp("1", "1.0")', false]],
    run: ([first, second]) => first === second,
  }),
  islessthan: defineFunction({
    ...TEST,
    doc: "True when the first value is the smaller: as numbers if both are, otherwise as text.",
    params: PAIR,
    examples: [["islessthan(9, 10)", true], ['islessthan("a9", "a10")', false]],
    run: ([first, second]) => isLess(first, second),
  }),
  isgreaterthan: defineFunction({
    ...TEST,
    doc: "True when the first value is the greater: as numbers if both are, otherwise as text.",
    params: PAIR,
    examples: [['isgreaterthan("1.5", "1.25")', true], ["isgreaterthan(1, 1)", false], [
      'isgreaterthan("9007199254740993", "9007199254740992")',
      true,
    ]],
    run: ([first, second]) => isLess(second, first),
  }),
};
