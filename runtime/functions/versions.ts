/** Functions that compare versions, most of them that of the language as the `@if` macros do. */
import { Failure } from "../base/errors.ts";
import { defineFunction, type FunctionDefinition } from "../evaluator/function_definition.ts";
import { oneOf } from "../language/kinds.ts";
import { compareWithVersion } from "../language/macros.ts";
import type { Release } from "../language/releases.ts";
import { anyText } from "./parameters.ts";

const TEST = { category: "utils", returns: "context", effects: "none" } as const;
const VERSION = anyText(
  "A version such as `3`, `3.21` or `3.21.0`. Only the parts that it gives are compared.",
);

function signAgainst(release: Release, version: string): number {
  const sign = compareWithVersion(release, version);
  if (sign === undefined) throw new Failure(`'${version}' is not a version such as 3.21.0`);
  return sign;
}

function partsOf(version: string): number[] {
  const parts = /^(\s*[-+]?\d+)(?:\.(\s*[-+]?\d+)(?:\.(\s*[-+]?\d+))?)?/.exec(version)?.slice(1);
  if (!parts) throw new Failure(`'${version}' is not a version such as 1.2.3`);
  return parts.filter((part) => part !== undefined).map(Number);
}

function versionTest(name: string, relation: string, accepts: (sign: number) => boolean): FunctionDefinition {
  return defineFunction({
    ...TEST,
    doc: `True when \`sys.cf_version\` is ${relation} the given version.`,
    params: [VERSION],
    examples: [[`cf_version_${name}("3")`, accepts(0)], [`cf_version_${name}("3.9")`, accepts(1)]],
    run: ([version], { release }) => accepts(signAgainst(release, version)),
  });
}

export const VERSION_FUNCTIONS = {
  cf_version_after: versionTest("after", "later than", (sign) => sign > 0),
  cf_version_at: versionTest("at", "the same as", (sign) => sign === 0),
  cf_version_before: versionTest("before", "earlier than", (sign) => sign < 0),
  cf_version_maximum: versionTest("maximum", "at most", (sign) => sign <= 0),
  cf_version_minimum: versionTest("minimum", "at least", (sign) => sign >= 0),
  cf_version_between: defineFunction({
    ...TEST,
    doc: "True when `sys.cf_version` is at least the first version and at most the second.",
    params: [VERSION, VERSION],
    examples: [['cf_version_between("3.15", "3")', true], ['cf_version_between("3.15", "3.18")', false]],
    run: ([earliest, latest], { release }) =>
      signAgainst(release, earliest) >= 0 && signAgainst(release, latest) <= 0,
  }),
  version_compare: defineFunction({
    ...TEST,
    since: "3.24",
    doc:
      "Compares two versions by the parts that both give: major, minor and patch. What follows those is ignored.",
    params: [
      anyText("The first version."),
      oneOf(["=", "==", "!=", ">", "<", ">=", "<="], "The comparison."),
      anyText("The second version."),
    ],
    examples: [['version_compare("1.10", ">", "1.9.4")', true], [
      'version_compare("2", "=", "2.1.0-rc1")',
      true,
    ]],
    run([first, operator, second]) {
      const [ours, theirs] = [partsOf(first), partsOf(second)];
      const difference = ours.slice(0, theirs.length).map((part, i) => part - theirs[i]).find(Boolean) ?? 0;
      if (operator === "!=") return difference !== 0;
      return operator.includes(difference === 0 ? "=" : difference > 0 ? ">" : "<");
    },
  }),
};
