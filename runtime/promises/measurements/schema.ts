import { body, flag, integer, oneOf, RANGES, text } from "../../language/kinds.ts";
import { type Attrs, defineBody } from "../../language/schema.ts";

const matchValue = defineBody({
  name: "match_value",
  doc: "Which lines of a stream are measured, and which part of them.",
  attributes: {
    select_line_matching: text("Selects the lines that this pattern matches as a whole.", {
      range: RANGES.anything,
    }),
    select_line_number: integer("Selects the line with this number, counted from 1."),
    extraction_regex: text("A pattern whose first group is the value; the whole line by default."),
    track_growing_file: flag("Reads only the lines that were added since the last sample."),
    select_multiline_policy: oneOf(
      ["average", "sum", "first", "last"],
      "What is made of several selected lines; `last` by default.",
    ),
  },
});

export const MEASUREMENT_ATTRIBUTES = {
  stream_type: oneOf(["pipe", "file"], "Whether the promiser is a command or, by default, a file."),
  data_type: oneOf(
    ["counter", "int", "real", "string", "slist"],
    "What the value is: `counter` counts the selected lines and `slist` lists them; `string` by default.",
  ),
  history_type: oneOf(
    ["weekly", "scalar", "static", "log"],
    "How it is kept: learned for each time of the week, averaged over all times, as the last value only " +
      "(the default), or appended to `state/HANDLE_measure.log`.",
  ),
  units: text("The unit of the value, for charts."),
  match_value: body(matchValue),
};

export type MeasurementAttrs = Attrs<typeof MEASUREMENT_ATTRIBUTES>;
