/** The attributes of files promises that edit a file or fill it from a template. */
import {
  absolutePath,
  body,
  bundle,
  data,
  flag,
  integer,
  oneOf,
  RANGES,
  text,
} from "../../../language/kinds.ts";
import { defineBody } from "../../../language/schema.ts";

const editDefaultsBody = defineBody({
  name: "edit_defaults",
  doc: "How the file is read, backed up and handed to the bundle that edits it.",
  attributes: {
    edit_backup: oneOf(
      ["true", "false", "timestamp", "rotate"],
      "Whether the old file stays as `NAME.cf-before-edit`: the last version (the default), none, all, or `rotate` of them.",
    ),
    rotate: integer('How many versions `edit_backup => "rotate"` keeps.', { range: "0,99" }),
    empty_file_before_editing: flag(
      "The edits start from nothing. The file is still replaced only if the result differs.",
    ),
    inherit: flag("Lets the editing bundle see this bundle's own classes."),
    max_file_size: integer("A larger file is not edited; 0 is no limit. The default is `editfilesize`."),
    recognize_join: flag("Joins each line that ends in a backslash to the next one before editing."),
  },
});

export const EDIT_ATTRIBUTES = {
  edit_line: bundle(["edit_line"], "The bundle that edits the file's lines, with its arguments."),
  edit_xml: bundle(["edit_xml"], "The bundle that edits the file as an XML document, with its arguments."),
  edit_defaults: body(editDefaultsBody),
  edit_template: absolutePath("The template file that gives the file its content."),
  edit_template_string: text("The template itself, for `inline_mustache`.", { range: RANGES.anything }),
  template_method: oneOf(
    ["cfengine", "inline_mustache", "mustache"],
    "The template's language. The default, `cfengine`, has `$(variables)` and `[%CFEngine ... %]` lines.",
  ),
  template_data: data("What a mustache template sees, in place of all variables and classes."),
};
