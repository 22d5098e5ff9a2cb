import type { BundleCall } from "../language/schema.ts";
import { DEFAULT_NAMESPACE, type Expression } from "../language/syntax_tree.ts";
import { itemsOf } from "../language/values.ts";
import { evaluateBundleCall } from "./attribute_values.ts";
import { inControlBody } from "./control_bodies.ts";
import { commonControl } from "../controls/common.ts";
import type { Evaluation } from "./evaluation.ts";
import { evaluate, evaluateArgument } from "./expansion.ts";

function callsByName(context: Evaluation, names: readonly string[], types: readonly string[]): BundleCall[] {
  return names.map((name) => ({
    name,
    bundle: context.policy.findBundle(name, DEFAULT_NAMESPACE, types),
    args: [],
  }));
}

function callsIn(context: Evaluation, value: Expression, types: readonly string[]): BundleCall[] {
  if (value.kind !== "list") return callsByName(context, itemsOf(evaluate(context, value) ?? []), types);
  return value.items.flatMap((item) => {
    if (item.kind !== "call") {
      return callsByName(context, itemsOf(evaluateArgument(context, item) ?? []), types);
    }
    const { mark } = context.gaps;
    const call = evaluateBundleCall(context, item, types);
    // An earlier bundle of the sequence may yet define what an argument names.
    context.gaps.leaveDangling(mark);
    return [call ?? { name: item.name.text, bundle: undefined, args: [] }];
  });
}

/** The bundles of `types` that `override` or else the policy asks for; `main` if neither does. */
export function bundleSequence(
  context: Evaluation,
  types: readonly string[],
  override?: readonly string[],
): BundleCall[] {
  if (override) return callsByName(context, override, types);
  const [body] = context.policy.controlBodies("common");
  const calls = body && inControlBody(context, body, commonControl, (settings) => {
    const setting = settings.findLast(({ name }) => name === "bundlesequence");
    return setting && callsIn(context, setting.value, types);
  });
  return calls ?? callsByName(context, ["main"], types);
}
