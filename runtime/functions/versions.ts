/** Functions that compare the version of the language with another, as the `@if` macros do. */
import { Failure } from "../base/errors.ts";
import { defineFunction, type FunctionDefinition } from "../evaluator/function_definition.ts";
import { compareWithVersion } from "../language/macros.ts";
import { anyText } from "./parameters.ts";

const TEST = { category: "utils", returns: "context", effects: "none" } as const;
const VERSION = anyText(
  "A version such as `3`, `3.21` or `3.21.0`. Only the parts that it gives are compared.",
);

function signAgainst(version: string): number {
  const sign = compareWithVersion(version);
  if (sign === undefined) throw new Failure(`'${version}' is not a version such as 3.21.0`);
  return sign;
}

function versionTest(name: string, relation: string, accepts: (sign: number) => boolean): FunctionDefinition {
  return defineFunction({
    ...TEST,
    doc: `True when \`sys.cf_version\` is ${relation} the given version.`,
    params: [VERSION],
    examples: [[`cf_version_${name}("3")`, accepts(0)], [`cf_version_${name}("3.9")`, accepts(1)]],
    run: ([version]) => accepts(signAgainst(version)),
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
    run: ([earliest, latest]) => signAgainst(earliest) >= 0 && signAgainst(latest) <= 0,
  }),
};
