import { type FieldEdit, type LinePattern, Lines } from "../../../wasm-core/lines.ts";
import type { Plan, Step } from "../../../wasm-core/lines_plan.ts";
import { compileRegex } from "../../../wasm-core/regex.ts";
import { Failure } from "../../base/errors.ts";
import { defineEditType } from "../files/edit/edited_file.ts";
import { carryOut, LineFile, type Wording } from "./line_file.ts";
import { regionOf } from "./region.ts";
import { type EditField, FIELD_EDITS_ATTRIBUTES } from "./schema.ts";
import { linePattern } from "./selection.ts";

const LIST_VERBS = {
  prepend: "Prepended",
  append: "Appended",
  alphanum: "Inserted",
  delete: "Deleted column",
  set: "Set",
} as const;

function fieldEditOf(promiser: string, body: EditField = {}): FieldEdit {
  const { field_separator, select_field = -1, field_value } = body;
  const field = body.start_fields_from_zero ? select_field : select_field - 1;
  if (field_separator === undefined) {
    throw new Failure(`No field_separator in promise to edit by column for '${promiser}'`);
  }
  if (field < 0) throw new Failure(`No select_field in promise to edit '${promiser}'`);
  if (field_value === undefined) throw new Failure(`No field_value is promised to column_edit '${promiser}'`);
  return {
    separator: compileRegex(field_separator),
    field,
    keepsBlanks: body.allow_blank_fields ?? false,
    mayExtend: body.extend_fields ?? false,
    valueSeparator: body.value_separator,
    operation: body.field_operation ?? "append",
    value: field_value,
  };
}

function wordingOf({ valueSeparator, operation, value }: FieldEdit, path: string): Wording {
  if (valueSeparator !== undefined) {
    return {
      intent: () => `edit field '${value}' in '${path}'`,
      report: () => `${LIST_VERBS[operation]} field sub-value '${value}' in '${path}'`,
    };
  }
  if (operation === "delete") {
    return {
      intent: ({ oldText }) => `delete field value '${oldText}' in '${path}'`,
      report: () => `Deleted column field value '' in '${path}'`,
    };
  }
  return {
    intent: ({ oldText }) => `set column field value '${oldText}' to '${value}' in '${path}'`,
    report: ({ oldText }) => `Set whole column field value '${oldText}' to '${value}' in '${path}'`,
  };
}

function complaintOf({ kind, number }: Step, { separator, field }: FieldEdit, path: string): string {
  return kind === "no-separator"
    ? `Field edit, no fields found by promised pattern '${separator.pattern}' in '${path}'`
    : `The file ${path} has only ${number} fields, but there is a promise for field ${field + 1}`;
}

/** What a second run would make of a line that the plan rewrites, if it would change one. It uses the plan up. */
function editedAgain(plan: Plan, pattern: LinePattern, edit: FieldEdit): string | undefined {
  using edited = Lines.ofText(plan.edits().map(({ text }) => text).join("\n"));
  edited.select({ from: 0, to: edited.count });
  edited.narrow("matches", [pattern]);
  // As in 3.21, a line may be extended with blank fields even where those do not count.
  return edited.planFieldEdits({ ...edit, keepsBlanks: edit.keepsBlanks || edit.mayExtend }).edits()[0]?.text;
}

export const fieldEdits = defineEditType(LineFile, {
  name: "field_edits",
  label: "fields_edit",
  doc: "One field has the promised value in each line that the promiser, a regex, matches whole.",
  attributes: FIELD_EDITS_ATTRIBUTES,
  *keep(job) {
    const { promise, context, file: { lines, path } } = job;
    const { promiser, attrs } = promise;
    const edit = fieldEditOf(promiser, attrs.edit_field);
    lines.select(regionOf(job, "edit", attrs.select_region));
    const pattern = linePattern(context, lines, promiser);
    if (lines.narrow("matches", [pattern]) === 0) {
      return promise.fail(`No matched line to edit fields of for pattern '${promiser}' in '${path}'`);
    }
    let plan = lines.planFieldEdits(edit);
    if (plan.editCount > 0) {
      const restless = editedAgain(plan, pattern, edit);
      if (restless !== undefined) {
        throw new Failure(
          `The promised field edit '${promiser}' in '${path}' is not convergent: the next run would not find ` +
            `'${edit.value}' in its place, and would change the line again, to '${restless}'`,
        );
      }
      plan = lines.planFieldEdits(edit);
    }
    yield* carryOut(job, "edit-fields", plan, wordingOf(edit, path));
    for (const complaint of new Set(plan.obstacles().map((step) => complaintOf(step, edit, path)))) {
      promise.fail(complaint);
    }
  },
});
