import { onDemand } from "../base/on_demand.ts";
import { canonify } from "../base/canonify.ts";
import { Failure } from "../base/errors.ts";
import { classExpressionHolds } from "../evaluator/conditions.ts";
import { findValue } from "../evaluator/lookup.ts";
import { definePersistentClass } from "../evaluator/persistent_classes.ts";
import { type CheckContext, definePromiseType } from "../evaluator/promise_type.ts";
import { classExpression, classList, integer, oneOf, realList } from "../language/kinds.ts";
import type { Attrs } from "../language/schema.ts";
import { digestOf } from "../../wasm-core/hash.ts";
import { type PromiseNode, valueOf } from "../language/syntax_tree.ts";
import { promisedTags } from "./tags.ts";

const TESTS = {
  expression: classExpression("Defines the class when this expression holds."),
  not: classExpression("Defines the class when this expression does not hold."),
  and: classList("Defines the class when all of these hold."),
  or: classList("Defines the class when any of these holds."),
  xor: classList("Defines the class when an odd number of these hold."),
  dist: realList(
    "Weights. Defines the class, and `CLASS_WEIGHT` for one weight drawn at random in proportion.",
  ),
  select_class: classList("Defines the class and one of these, always the same one on a host."),
};

function drawWeighted(weights: readonly number[]): number {
  if (weights.some((weight) => weight < 0) || !weights.some((weight) => weight > 0)) {
    throw new Failure("The weights of 'dist' must not be negative, and one must be above zero");
  }
  let left = Math.random() * weights.reduce((sum, weight) => sum + weight, 0);
  return weights.find((weight) => (left -= weight) < 0) ?? weights[weights.length - 1];
}

function choiceOfHost(context: CheckContext, choices: readonly string[]): string {
  const identity = `${findValue(context, "sys.fqhost")}+${
    findValue(context, "sys.ipv4")
  }+${context.host.self.uid}`;
  return choices[parseInt(onDemand(digestOf)("md5", identity).slice(0, 8), 16) % choices.length];
}

/** The classes that the promise defines: none, its own, or its own and a chosen one. */
function promisedClasses(context: CheckContext, name: string, attrs: Attrs<typeof TESTS>): string[] {
  const holds = (expression: string) => classExpressionHolds(context, expression);
  const { expression, not, and, or, xor, dist, select_class } = attrs;
  if (dist) return [name, `${name}_${drawWeighted(dist)}`];
  if (select_class) return select_class.length > 0 ? [name, choiceOfHost(context, select_class)] : [];
  const isDefined = expression !== undefined
    ? holds(expression)
    : not !== undefined
    ? !holds(not)
    : and?.every(holds) ?? or?.some(holds) ?? (xor ? xor.filter(holds).length % 2 === 1 : true);
  return isDefined ? [name] : [];
}

function mayResetTimer(node: PromiseNode): boolean {
  const timer = valueOf(node, "timer_policy");
  return timer !== undefined && (timer.kind !== "scalar" || timer.text !== "absolute");
}

export const classes = definePromiseType({
  name: "classes",
  doc: "Defines a class. Without a test, the class is defined whenever the promise's guard and `if` hold.",
  repetition: "each-pass",
  decidesClass: true,
  attributes: {
    ...TESTS,
    scope: oneOf(
      ["namespace", "bundle"],
      "Where the class is seen. The default is `namespace` in a common bundle, and `bundle` elsewhere.",
    ),
    persistence: integer("Minutes for which the class stays defined, across runs."),
    timer_policy: oneOf(
      ["absolute", "reset"],
      "With `persistence`: `reset` starts the minutes anew whenever the test holds. The default is `absolute`.",
      { since: "3.27" },
    ),
  },
  *validate({ promiser, attributes }) {
    const given = Object.keys(TESTS).filter((test) => attributes.has(test));
    if (given.length > 1) yield `a class has one test, but '${promiser}' is given ${given.join(" and ")}`;
    if (attributes.has("timer_policy") && !attributes.has("persistence")) {
      yield "timer_policy needs persistence";
    }
  },
  // As in 3.21, a class that the bundle sees already is neither widened nor made to persist.
  isNeedless: (promiser, node, context) =>
    context.classes.find(canonify(promiser)) !== undefined && !mayResetTimer(node),
  check(promise, context) {
    const { promiser, attrs, common } = promise;
    const scope = attrs.scope ?? (context.frame.bundle?.type.text === "common" ? "namespace" : "bundle");
    const { mark } = context.gaps;
    const names = promisedClasses(context, promiser, attrs);
    if (names.length === 0 || context.gaps.mark > mark) return;
    const options = { scope, tags: promisedTags(common), comment: common.comment };
    // A colon names no namespace here.
    for (const name of names.map(canonify)) {
      if (attrs.persistence) {
        definePersistentClass(context, name, attrs.persistence, {
          ...options,
          timer: attrs.timer_policy ?? "absolute",
        });
      } else context.classes.define(name, options);
    }
    if (common.classes) promise.record("kept");
  },
});
