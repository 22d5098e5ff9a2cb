import { commonControl } from "../controls/common.ts";
import { FatalError, FaultyValue } from "../evaluator/failures.ts";
import { defineVariable } from "../evaluator/lookup.ts";
import { type ActivePromise, type CheckContext, definePromiseType } from "../evaluator/promise_type.ts";
import { variableOf } from "../evaluator/variables.ts";
import { bundle, flag, RANGES, text } from "../language/kinds.ts";
import type { BundleCall } from "../language/schema.ts";
import { hasReference } from "../language/template.ts";

const CALLABLE = ["agent", "common"];

const attributes = {
  usebundle: bundle(
    CALLABLE,
    "The bundle to run, with its arguments. The default is the bundle that the promiser names.",
  ),
  inherit: flag("Lets the bundle see this bundle's own classes."),
  useresult: text("The array that receives what the bundle returns with `bundle_return_value_index`.", {
    range: RANGES.identifier,
  }),
};

type Caller = Pick<ActivePromise, "record">;

/** Runs a bundle on behalf of a promise, which takes on the worst outcome of the bundle's promises. */
export function invokeBundle(
  promise: Caller,
  call: BundleCall,
  context: CheckContext,
  { inherit, useresult }: { inherit?: boolean; useresult?: string } = {},
): void {
  const result = context.callBundle(call, { inherit });
  if (!result) return;
  const { outcome, returned } = result;
  if (useresult !== undefined) {
    for (const [index, value] of returned) {
      defineVariable(context, `${useresult}[${index}]`, variableOf(value, ["source=bundle"]));
    }
  }
  const name = call.bundle?.name.text;
  if (outcome === "warned") {
    context.log.warning(`Method '${name}' invoked repairs, but only warnings promised`);
  }
  if (outcome === "failed" || outcome === "denied") {
    context.log.error(`Method '${name}' failed in some repairs`);
  }
  promise.record(outcome === "skipped" ? "kept" : outcome === "denied" ? "failed" : outcome);
}

export const methods = definePromiseType({
  name: "methods",
  doc: "Runs another bundle. The outcome is the worst of that bundle's promises.",
  attributes,
  counts: "by-children",
  promiserIsName: true,
  check(promise, context) {
    const { promiser, attrs } = promise;
    const call = attrs.usebundle ??
      { name: promiser, bundle: context.policy.findBundle(promiser, context.namespace, CALLABLE), args: [] };
    if (!call.bundle) {
      const message = `A method attempted to use a bundle '${call.name}' that was apparently not defined`;
      if (context.control(commonControl).ignore_missing_bundles) return promise.record("skipped");
      if (!hasReference(call.name)) throw new FatalError(message);
      throw new FaultyValue(message);
    }
    invokeBundle(promise, call, context, attrs);
  },
});
