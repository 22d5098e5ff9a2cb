/** The attributes of the promises in edit_line bundles. */
import { body, flag, integer, oneOf, RANGES, someOf, text, textList } from "../../language/kinds.ts";
import { type BodyAttrs, defineBody } from "../../language/schema.ts";

const ANYTHING = { range: RANGES.anything };

const selectRegionBody = defineBody({
  name: "select_region",
  doc: "Confines the edit to the lines between two delimiting lines.",
  attributes: {
    select_start: text("A regex for the whole line after which the region starts.", ANYTHING),
    select_end: text("A regex for the whole line before which the region ends.", ANYTHING),
    include_start_delimiter: flag(
      "The starting line belongs to the region; by default it does for all but deletions.",
    ),
    include_end_delimiter: flag("The ending line belongs to the region. Insertions still go before it."),
    select_end_match_eof: flag("When no line matches `select_end`, the region runs to the end of the file."),
  },
});

const locationBody = defineBody({
  name: "location",
  doc: "Where missing lines go; by default at the end of the region.",
  attributes: {
    select_line_matching: text("A regex for the whole line beside which they go.", ANYTHING),
    before_after: oneOf(["before", "after"], "Which side of that line, or which end of the region."),
    first_last: oneOf(["first", "last"], "Which of several matching lines; the last by default."),
  },
});

const insertSelectBody = defineBody({
  name: "insert_select",
  doc: "Inserts only the lines that pass one test.",
  attributes: {
    insert_if_startwith_from_list: textList("Lines that start with one of these texts.", ANYTHING),
    insert_if_not_startwith_from_list: textList("Lines that start with none of these texts.", ANYTHING),
    insert_if_match_from_list: textList("Lines that one of these regexes matches whole.", ANYTHING),
    insert_if_not_match_from_list: textList("Lines that none of these regexes matches whole.", ANYTHING),
    insert_if_contains_from_list: textList("Lines that contain one of these texts or regexes.", ANYTHING),
    insert_if_not_contains_from_list: textList(
      "Lines that contain none of these texts or regexes.",
      ANYTHING,
    ),
  },
});

const deleteSelectBody = defineBody({
  name: "delete_select",
  doc: "Deletes only the lines that also pass one test.",
  attributes: {
    delete_if_startwith_from_list: textList("Lines that start with one of these texts.", ANYTHING),
    delete_if_not_startwith_from_list: textList("Lines that start with none of these texts.", ANYTHING),
    delete_if_match_from_list: textList("Lines that one of these regexes matches whole.", ANYTHING),
    delete_if_not_match_from_list: textList("Lines that none of these regexes matches whole.", ANYTHING),
    delete_if_contains_from_list: textList("Lines that contain one of these texts or regexes.", ANYTHING),
    delete_if_not_contains_from_list: textList(
      "Lines that contain none of these texts or regexes.",
      ANYTHING,
    ),
  },
});

const editFieldBody = defineBody({
  name: "edit_field",
  doc: "Which field of the line is edited, and how.",
  attributes: {
    field_separator: text("A regex for what stands between fields.", ANYTHING),
    select_field: integer("The field's number, counted from 1.", { range: "0,99999999" }),
    start_fields_from_zero: flag("Counts fields from 0."),
    value_separator: text("The character between the values of a field that holds a list.", { range: "^.$" }),
    field_value: text("The value, or values, to set, add or remove.", ANYTHING),
    field_operation: oneOf(
      ["prepend", "append", "alphanum", "delete", "set"],
      "Adds the value first, last (the default) or in sorted order; removes it; or makes it the only one.",
    ),
    extend_fields: flag("Adds empty fields to a line that has too few."),
    allow_blank_fields: flag("Counts empty fields, rather than taking adjacent separators as one."),
  },
});

const replaceWithBody = defineBody({
  name: "replace_with",
  doc: "What takes the pattern's place.",
  attributes: {
    replace_value: text("The new text, in which `$(match.N)` is what group N matched.", ANYTHING),
    occurrences: oneOf(
      ["all", "first"],
      "Every match (the default), or in each run only the first in the region.",
    ),
  },
});

const select_region = body(selectRegionBody);

export const INSERT_LINES_ATTRIBUTES = {
  insert_type: oneOf(
    ["literal", "string", "file", "file_preserve_block", "preserve_block", "preserve_all_lines"],
    "The promiser is lines, or names a file of them. Each line is looked for on its own (the default), all as one block, or not at all.",
  ),
  expand_scalars: flag("Fills in the variables in the lines of an inserted file."),
  whitespace_policy: someOf(
    ["ignore_leading", "ignore_trailing", "ignore_embedded", "exact_match"],
    "Which differences in white space do not matter when looking for a line.",
  ),
  insert_select: body(insertSelectBody),
  location: body(locationBody),
  select_region,
};

export const DELETE_LINES_ATTRIBUTES = {
  not_matching: flag("Deletes the lines that the promiser does not match."),
  delete_select: body(deleteSelectBody),
  select_region,
};

export const FIELD_EDITS_ATTRIBUTES = { edit_field: body(editFieldBody), select_region };

export const REPLACE_PATTERNS_ATTRIBUTES = { replace_with: body(replaceWithBody), select_region };

export type SelectRegion = BodyAttrs<typeof selectRegionBody>;
export type EditField = BodyAttrs<typeof editFieldBody>;
