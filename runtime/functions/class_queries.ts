/** Functions that ask which classes are defined. */
import { defineFunction, type FunctionContext } from "../evaluator/function_definition.ts";
import { inTableOrder } from "../evaluator/table_order.ts";
import { qualify } from "../language/policy.ts";
import { DEFAULT_NAMESPACE } from "../language/syntax_tree.ts";
import { falseOnFailure } from "./failures.ts";
import { anyText, identifier } from "./parameters.ts";
import { NAME_AND_TAGS, tagFilter, tagValues } from "./tag_filter.ts";

const LARGEST_PLAIN_SET = 14;
const QUERY = { category: "utils", params: [], rest: NAME_AND_TAGS, effects: "none" } as const;

function classesMatching(context: FunctionContext, patterns: readonly string[]): string[] {
  const selects = tagFilter(patterns);
  const { classes } = context;
  const selected = classes.visible().filter(({ key, tags }) => selects(key, tags));
  const globals = inTableOrder(
    selected.filter((info) => classes.isGlobal(info)),
    [...classes.globalClasses()].length,
    ({ key }) => qualify(key, DEFAULT_NAMESPACE),
  );
  const locals = selected.filter((info) => !classes.isGlobal(info));
  // The list is reversed below.
  if (context.release.listsOutermostClassesFirst) {
    locals.sort((a, b) => classes.depthOf(b) - classes.depthOf(a));
  }
  const found = [...globals, ...locals].map(({ key }) => key);
  // 3.21 gathers them in a set, which has an order of its own once it is too large to be a plain array.
  return (found.length > LARGEST_PLAIN_SET ? inTableOrder(found, found.length, (key) => key) : found)
    .reverse();
}

export const CLASS_QUERY_FUNCTIONS = {
  classesmatching: defineFunction({
    ...QUERY,
    doc: "The defined classes whose name and tags match.",
    returns: "slist",
    examples: [['classesmatching("an[y]", "hardclass")', ["any"]]],
    run: (_, context, patterns) => classesMatching(context, patterns),
  }),
  countclassesmatching: defineFunction({
    ...QUERY,
    doc: "The number of defined classes whose name and tags match.",
    returns: "int",
    examples: [['countclassesmatching("any|nothing")', "1"]],
    run: (_, context, patterns) => classesMatching(context, patterns).length,
  }),
  classmatch: defineFunction({
    ...QUERY,
    doc: "True when the name and tags of some defined class match.",
    returns: "context",
    examples: [['classmatch("Hr\\d+")', true], ['classmatch("any", "no such tag")', false]],
    run: (_, context, patterns) =>
      falseOnFailure(context, () => classesMatching(context, patterns).length > 0),
  }),
  getclassmetatags: defineFunction({
    doc: "The tags of a class; no result if it is not defined.",
    category: "utils",
    params: [identifier("The class.")],
    rest: anyText("A key, to get only the values of the tags written `key=value`."),
    returns: "slist",
    effects: "none",
    examples: [['getclassmetatags("any", "source")', ["agent"]]],
    run([name], context, [key]) {
      const tags = context.classes.find(name)?.tags;
      return tags && tagValues(tags, key);
    },
  }),
};
