import type { PromiseNode } from "../syntax_tree.ts";
import type { Vocabulary } from "../vocabulary.ts";

/** The types whose promiser alone says what is to be done. */
const COMPLETE_WITHOUT_ATTRIBUTES = new Set(
  ("build_xpath classes commands databases delete_lines guest_environments insert_lines insert_tree methods " +
    "packages reports services storage users").split(" "),
);
/** CFEngine does not warn of a promise that has one of these, so neither may `--warn error` fail on it. */
const EXCUSING = ["unless", "ifvarclass"];

/** Whether a promise asks for nothing, as when a `;` was typed for a `,`. */
export function isIdle({ section, assignments }: PromiseNode, { commonAttributes }: Vocabulary): boolean {
  return !COMPLETE_WITHOUT_ATTRIBUTES.has(section.type.text) &&
    assignments.every(({ name }) =>
      Object.hasOwn(commonAttributes, name.text) && !EXCUSING.includes(name.text)
    );
}
