import type { Step } from "../../../wasm-core/lines_plan.ts";
import { compileRegex, type Regex } from "../../../wasm-core/regex.ts";
import { Failure } from "../../base/errors.ts";
import type { Evaluation } from "../../evaluator/evaluation.ts";
import { isMatchVariable } from "../../language/variable_name.ts";
import { defineEditType } from "../files/edit/edited_file.ts";
import { carryOut, LineFile } from "./line_file.ts";
import { regionOf } from "./region.ts";
import { REPLACE_PATTERNS_ATTRIBUTES } from "./schema.ts";

const BACK_REFERENCE = /(\$\(match\.\d+\)|\$\{match\.\d+\})/;
const NESTED_BACK_REFERENCE = /\$[({][\w.:[\]]*\$[({]match\./;

/** A reference to a group that the regex lacks stays as text, like any unknown variable. */
function partsOf(value: string, regex: Regex, { gaps }: Evaluation): (string | number)[] {
  if (NESTED_BACK_REFERENCE.test(value)) {
    throw new Failure(`The replacement '${value}' cannot use $(match.N) in the name of another variable`);
  }
  return value.split(BACK_REFERENCE).map((part, index) => {
    if (index % 2 === 0) return part;
    const group = Number(part.slice("$(match.".length, -1));
    if (group <= regex.groupCount) return group;
    gaps.missing(`match.${group}`, `the replacement for '${regex.pattern}', which has no such group,`);
    return part;
  });
}

function complaintOf({ kind, text, oldText, line }: Step, pattern: string, path: string): string {
  if (kind === "too-long") {
    return `The replacement for pattern '${pattern}' in line ${
      line + 1
    } of the binary file '${path}' is longer than what it replaces`;
  }
  return kind === "not-convergent"
    ? `Promised replacement '${text}' on line '${oldText}' for pattern '${pattern}' is not convergent while editing '${path}' (regular expression matches the replacement string)`
    : `Promised replacement '${text}' for pattern '${pattern}' is not properly convergent while editing '${path}' (pattern still matches the end-state replacement string '${text}', consider use of a negative look ahead)`;
}

export const replacePatterns = defineEditType(LineFile, {
  name: "replace_patterns",
  doc:
    "No part of a line matches the promiser, a regex; what does is replaced. The result must not match it.",
  attributes: REPLACE_PATTERNS_ATTRIBUTES,
  fillsIn: (name) => isMatchVariable(name) && /^\d+$/.test(name.key),
  *keep(job) {
    const { promise, context, file: { lines, path, padding } } = job;
    const { promiser, attrs } = promise;
    const { replace_value: value, occurrences } = attrs.replace_with ?? {};
    if (value === undefined) {
      throw new Failure(`The promised pattern replace '${promiser}' has no replacement string`);
    }
    if (padding && padding.length > 1) {
      throw new Failure(`binarypaddingchar must be one byte, not '${padding}'`);
    }
    const region = regionOf(job, "replace", attrs.select_region);
    const regex = compileRegex(promiser);
    const firstOnly = occurrences === "first";
    if (firstOnly) context.log.warning("Setting replace-occurrences policy to 'first' is not convergent");
    const parts = partsOf(value, regex, context);
    const plan = lines.planReplacements({ regex, parts, firstOnly, padding }, region);
    yield* carryOut(job, "replace-patterns", plan, {
      intent: () => `replace pattern '${promiser}' in '${path}'`,
      report: () => `Replaced pattern '${promiser}' in '${path}'`,
    });
    for (const step of plan.obstacles()) promise.fail(complaintOf(step, promiser, path));
  },
});
