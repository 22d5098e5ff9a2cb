import { canonify } from "../../base/canonify.ts";
import { type CheckContext, definePromiseType } from "../../evaluator/promise_type.ts";
import type { BundleCall } from "../../language/schema.ts";
import { DEFAULT_NAMESPACE } from "../../language/syntax_tree.ts";
import { invokeBundle } from "../methods.ts";
import { keepWithSystemd } from "./built_in.ts";
import { SERVICE_ATTRIBUTES, type ServicePromise } from "./schema.ts";

const RUNNING_POLICIES = ["start", "active", "restart"];

/** The method's bundle, or else `service_NAME`, or else `standard_services`. */
function bundleFor(
  { attrs }: ServicePromise,
  service: string,
  policy: string,
  context: CheckContext,
): BundleCall | undefined {
  if (attrs.service_method?.service_bundle) return attrs.service_method.service_bundle;
  for (const name of [`service_${canonify(service)}`, `${DEFAULT_NAMESPACE}:standard_services`]) {
    const bundle = context.policy.findBundle(name, context.namespace, ["agent"]);
    if (bundle) return { name, bundle, args: [service, policy] };
  }
  return undefined;
}

/** False if one of them has failed. */
function startDependencies(promise: ServicePromise, context: CheckContext): boolean {
  for (const name of promise.attrs.service_dependencies ?? []) {
    promise.focusOn(name);
    const call = bundleFor(promise, name, "start", context);
    promise.focusOn(promise.promiser);
    if (call) invokeBundle(promise, call, context);
    else promise.fail(`No bundle can start '${name}', on which service '${promise.promiser}' depends`);
    if (promise.outcome === "failed") return false;
  }
  return true;
}

export const services = definePromiseType({
  name: "services",
  doc:
    "Keeps a service in a state: by the method's bundle, by the bundle `service_NAME` or `standard_services`, " +
    "or, when the policy has none of these, through systemd.",
  attributes: SERVICE_ATTRIBUTES,
  promiserIsName: true,
  *check(promise, context) {
    const { service_policy: policy = "start", service_method: method = {} } = promise.attrs;
    if (method.service_type === "windows") {
      context.log.info("Service type windows not supported on this platform.");
      return promise.record("skipped");
    }
    const chain = method.service_dependence_chain;
    const startsParents = chain === "start_parent_services" || chain === "all_related";
    const call = bundleFor(promise, promise.promiser, policy, context);
    if (!call) return yield* keepWithSystemd(promise, context.host, startsParents);
    if (startsParents && RUNNING_POLICIES.includes(policy) && !startDependencies(promise, context)) return;
    invokeBundle(promise, call, context);
  },
});
