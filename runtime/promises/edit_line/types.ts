import { Failure } from "../../base/errors.ts";
import type { PromiseType } from "../../evaluator/promise_type.ts";
import * as schema from "./schema.ts";

export const EDIT_LINE_TYPES: readonly PromiseType[] = Object.entries({
  delete_lines: schema.DELETE_LINES_ATTRIBUTES,
  field_edits: schema.FIELD_EDITS_ATTRIBUTES,
  insert_lines: schema.INSERT_LINES_ATTRIBUTES,
  replace_patterns: schema.REPLACE_PATTERNS_ATTRIBUTES,
}).map(([name, attributes]) => ({
  name,
  doc: "Edits lines.",
  attributes,
  check() {
    throw new Failure(`${name} promises are not supported`);
  },
}));
