import { didYouMean } from "../base/suggest.ts";
import { bundleSequence } from "../evaluator/bundle_sequence.ts";
import { commonControl } from "../controls/common.ts";
import type { Evaluation } from "../evaluator/evaluation.ts";
import { displayName } from "../language/policy.ts";
import type { BundleCall } from "../language/schema.ts";
import { BUNDLE_TYPES } from "../language/vocabulary.ts";

const RUNNABLE = ["agent", "common"];

function problemWith(context: Evaluation, { name, bundle, args }: BundleCall): string | undefined {
  if (bundle) {
    const wanted = bundle.parameters.length;
    return args.length === wanted || args.length === 0
      ? undefined
      : `Bundle '${name}' takes ${wanted} arguments, but the bundlesequence gives ${args.length}`;
  }
  if (context.control(commonControl).ignore_missing_bundles) return undefined;
  const hint = didYouMean(name, context.policy.bundles.map(displayName));
  return `Bundle '${name}' listed in the bundlesequence is not a defined bundle${hint ? `; ${hint}` : ""}`;
}

/** The bundle sequence, by default the agent's. Undefined, with the errors logged, if it cannot be run. */
export function checkedSequence(
  context: Evaluation,
  override?: readonly string[],
  runnable = RUNNABLE,
): BundleCall[] | undefined {
  // Bundles for other programs, such as cf-know, may stand in the sequence too.
  const calls = bundleSequence(context, [...RUNNABLE, ...BUNDLE_TYPES.keys()], override);
  const problems = calls.flatMap((call) => problemWith(context, call) ?? []);
  for (const problem of problems) context.log.error(problem);
  return problems.length > 0
    ? undefined
    : calls.filter(({ bundle }) => bundle && runnable.includes(bundle.type.text));
}
