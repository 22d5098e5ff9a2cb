/** Which promises every run of a policy comes to, as far as the text alone can tell. */
import type { Policy } from "../policy.ts";
import { asReference, type Bundle, DEFAULT_NAMESPACE, type PromiseNode, valueOf } from "../syntax_tree.ts";
import { hasReference } from "../template.ts";
import { subexpressions } from "../walk.ts";

const CALLABLE = ["agent", "common"];
const CONDITIONS = ["if", "ifvarclass", "unless", "depends_on"];

export function hasCondition({ guard, assignments }: PromiseNode): boolean {
  return (guard?.text ?? "any") !== "any" || assignments.some(({ name }) => CONDITIONS.includes(name.text));
}

/** Any variable might be an empty list, which leaves the promise out. */
function isUnconditional(promise: PromiseNode): boolean {
  if (hasCondition(promise) || hasReference(promise.promiser.text)) return false;
  return promise.assignments.every(({ value }) =>
    !subexpressions(value).some((part) => part.kind === "scalar" && hasReference(part.text))
  );
}

function namesInSequence(policy: Policy): string[] {
  const sequences = policy.controlBodies("common")
    .flatMap(({ assignments }) => assignments.filter(({ name }) => name.text === "bundlesequence"));
  if (sequences.length === 0) return ["main"];
  const [{ guard, value }] = sequences;
  if (sequences.length > 1 || (guard?.text ?? "any") !== "any" || value.kind !== "list") return [];
  return value.items.flatMap((item) => asReference(item)?.name.text ?? []);
}

export function certainPromises(policy: Policy): Set<PromiseNode> {
  const bundles = new Set<Bundle | undefined>(
    namesInSequence(policy).map((name) => policy.findBundle(name, DEFAULT_NAMESPACE, CALLABLE)),
  );
  const promises = new Set<PromiseNode>();
  for (const bundle of bundles) {
    for (
      const promise of bundle?.sections.flatMap((section) => section.promises.filter(isUnconditional)) ?? []
    ) {
      promises.add(promise);
      if (promise.section.type.text !== "methods") continue;
      const called = asReference(valueOf(promise, "usebundle") ?? promise.promiser);
      if (called) {
        bundles.add(policy.findBundle(called.name.text, promise.section.bundle.namespace, CALLABLE));
      }
    }
  }
  return promises;
}
