/** vars, meta and defaults promises: the three ways to define a variable. */
import { compileRegex } from "../../wasm-core/regex.ts";
import { Failure } from "../base/errors.ts";
import { countItems, isContainer, type JsonContainer } from "../base/json.ts";
import { enforceLimit, LIMITS } from "../base/limits.ts";
import { rememberedByText, rememberedForLarge } from "../base/remembered.ts";
import { expandAgain } from "../evaluator/expansion.ts";
import { defineVariable, findValue, findVariable } from "../evaluator/lookup.ts";
import { type ActivePromise, type CheckContext, definePromiseType } from "../evaluator/promise_type.ts";
import type { Variable, VariableType } from "../evaluator/variables.ts";
import {
  converted,
  data,
  integer,
  integerList,
  oneOf,
  OutOfRange,
  RANGES,
  real,
  realList,
  text,
  textList,
} from "../language/kinds.ts";
import { exactRealText, parseReal, realText } from "../language/numbers.ts";
import type { Kind } from "../language/schema.ts";
import { awaitsVariable, hasReference, listReferenceIn } from "../language/template.ts";
import { Data, isList, isUnresolved, itemsOf, type Value } from "../language/values.ts";
import { parseVariableName, type VariableName } from "../language/variable_name.ts";
import type { WrittenPromise } from "../language/vocabulary.ts";
import { promisedTags } from "./tags.ts";

const TYPES: readonly VariableType[] = ["string", "int", "real", "slist", "ilist", "rlist", "data"];
const RESERVED_NAMES = [
  "promiser",
  "handle",
  "promise_filename",
  "promise_dirname",
  "promise_linenumber",
  "this",
];

/** 3.21 keeps the items of a list of numbers as they are written, once they are known to be numbers. */
function asWritten(kind: Kind): Kind<readonly string[]> {
  const read = (value: Value, isExcused = (_item: string) => false) => {
    kind.read(
      itemsOf(value).filter((item) =>
        !hasReference(item) && listReferenceIn(item) === undefined && !isExcused(item)
      ),
    );
    return itemsOf(value);
  };
  // A variable may bring a fraction into a list of integers.
  return {
    ...kind,
    read: (value) => read(value),
    readExpanded: (value) => read(value, (item) => parseReal(item) !== undefined),
  };
}

const VALUES = {
  string: text("A string."),
  int: converted(
    integer("An integer. `k`, `m` and `g` multiply by powers of 1000, `K`, `M` and `G` by powers of 1024.", {
      range: RANGES.integer,
    }),
    String,
  ),
  real: converted(real("A real number."), exactRealText),
  slist: textList("A list of strings."),
  ilist: asWritten(integerList("A list of integers.", { range: RANGES.integer })),
  rlist: asWritten(realList("A list of real numbers.")),
  data: data("A container: JSON, YAML that starts with `---`, `@(name)`, or a function's result."),
};

function validate({ promiser, attributes }: WrittenPromise): string[] {
  const problems: string[] = [];
  const given = attributes.size > 1 ? TYPES.filter((type) => attributes.has(type)) : [];
  if (given.length > 1) {
    problems.push(`a variable has one type, but '${promiser}' is given ${given.join(" and ")}`);
  }
  if (/^\d+$/.test(promiser)) problems.push(`a variable's name cannot be a number, as '${promiser}' is`);
  if (RESERVED_NAMES.includes(promiser)) {
    problems.push(`'${promiser}' is a variable of 'this', so no other can have that name`);
  }
  return problems;
}

function typeIn(attrs: ActivePromise["attrs"]): VariableType | undefined {
  return TYPES.find((type) => attrs[type] !== undefined);
}

function promisedVariable(
  context: CheckContext,
  { attrs, common }: Pick<ActivePromise, "attrs" | "common">,
): Variable | undefined {
  const type = attrs.string !== undefined ? "string" : typeIn(attrs);
  const tags = promisedTags(common);
  if (!type) return undefined;
  const isRounded = type === "real" && context.release.roundsReals;
  const value = isRounded ? realText(Number(attrs.real)) : expandAgain(context, attrs[type] as Value);
  return { type, value, tags, comment: common.comment };
}

/** Undefined while the name has an unresolved variable of its own. */
const legalName = rememberedByText(1000, (promiser): VariableName | undefined => {
  if (/@[({]/.test(promiser) || awaitsVariable(promiser) || hasReference(promiser.split("[", 1)[0])) {
    return undefined;
  }
  if (/^[\w\x80-\xff.:]+(\[.+\])?$/s.test(promiser)) return parseVariableName(promiser);
  throw new Failure(`Variable identifier '${promiser}' is not legal`);
});

function checkedName(context: CheckContext, promiser: string): VariableName | undefined {
  const name = legalName(promiser);
  if (name?.scope === undefined) return name;
  const { bundle } = context.frame;
  const owner = context.policy.findBundle(name.scope, name.namespace ?? context.namespace, [
    "agent",
    "common",
  ]);
  if (owner && owner !== bundle && name.scope !== "def") {
    throw new Failure(
      `Variable identifier '${promiser}' is not legal: it belongs to the bundle '${name.scope}'`,
    );
  }
  return name;
}

function refersToItself(promiser: string, value: Value): boolean {
  if (typeof value !== "string") {
    return isList(value) && isUnresolved(value) && value.some((item) => refersToItself(promiser, item));
  }
  return value.includes("$") && (value.includes(`$(${promiser})`) || value.includes(`\${${promiser}}`));
}

const itemCount = rememberedForLarge((json: JsonContainer) => countItems(json, LIMITS.dataItems));

export const vars = definePromiseType({
  name: "vars",
  doc: "Defines a variable of the bundle. A name with `[index]` makes an element of a classic array.",
  repetition: "each-pass",
  promiserIsName: true,
  attributes: {
    ...VALUES,
    policy: oneOf(
      ["free", "overridable", "constant", "ifdefined"],
      "`constant` keeps the first value; `ifdefined` leaves lists that do not exist out of a list.",
    ),
  },
  validate,
  dropsMissingLists: ({ policy }) => policy === "ifdefined",
  check(promise, context) {
    const { promiser, attrs: { policy } } = promise;
    const name = checkedName(context, promiser);
    let variable = promisedVariable(context, promise);
    if (!name || !variable) return;
    if (refersToItself(promiser, variable.value)) {
      throw new OutOfRange(`Variable '${promiser}' contains itself, so it can never be resolved`);
    }
    if (variable.value instanceof Data && isContainer(variable.value.json)) {
      enforceLimit("dataItems", itemCount(variable.value.json));
    }
    if (policy === "constant" && findVariable(context, name)) return;
    if (policy === "ifdefined" && isList(variable.value)) {
      variable = { ...variable, value: variable.value.filter((item) => listReferenceIn(item) === undefined) };
    }
    defineVariable(context, name, variable);
    if (promise.common.classes) promise.record("kept");
  },
});

export const meta = definePromiseType({
  name: "meta",
  doc:
    "Describes the bundle. The variable goes in the scope `BUNDLE_meta`; `tags` is what `bundlesmatching` searches.",
  repetition: "each-pass",
  promiserIsName: true,
  attributes: { string: VALUES.string, slist: VALUES.slist, data: VALUES.data },
  validate,
  check(promise, context) {
    const name = checkedName(context, promise.promiser);
    const variable = promisedVariable(context, promise);
    if (name && variable) {
      context.variables.scope(context.namespace, `${context.frame.scope.name}_meta`).set(name.key, variable);
    }
  },
});

export const defaults = definePromiseType({
  name: "defaults",
  doc: "Gives a value to a variable or parameter that has none, or whose value matches a pattern.",
  repetition: "each-pass",
  promiserIsName: true,
  attributes: {
    string: VALUES.string,
    slist: VALUES.slist,
    if_match_regex: text(
      "A regex; a value that it matches in full, or a list with such an item, is replaced.",
    ),
  },
  validate,
  check(promise, context) {
    const name = checkedName(context, promise.promiser);
    const variable = promisedVariable(context, promise);
    if (!name || !variable) return;
    const present = findValue(context, name);
    const pattern = promise.attrs.if_match_regex;
    if (
      present !== undefined && pattern !== undefined &&
      !itemsOf(present).some((item) => compileRegex(pattern).matches(item))
    ) return;
    if (present === undefined || pattern !== undefined) defineVariable(context, name, variable);
  },
});
