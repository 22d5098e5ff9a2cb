import { Failure } from "../../base/errors.ts";
import { defineEditType } from "../files/edit/edited_file.ts";
import { carryOut, LineFile } from "./line_file.ts";
import { regionOf } from "./region.ts";
import { DELETE_LINES_ATTRIBUTES } from "./schema.ts";
import { applyListTest, linePattern, listTestsOf, strictPattern } from "./selection.ts";

export const deleteLines = defineEditType(LineFile, {
  name: "delete_lines",
  doc: "No line matches the promiser, a regex for the whole line. One of several lines stands for a block.",
  attributes: DELETE_LINES_ATTRIBUTES,
  *keep(job) {
    const { promise: { promiser, attrs }, context, file: { lines, path } } = job;
    const block = promiser.split("\n");
    if (attrs.not_matching && block.length > 1) {
      throw new Failure(
        `The promised line deletion '${promiser}' cannot have both several lines and not_matching`,
      );
    }
    const { from, to } = regionOf(job, "delete", attrs.select_region);
    lines.select({ from, to: to - block.length + 1 });
    block.forEach((text, shift) => {
      const pattern = attrs.not_matching ? strictPattern(text) : linePattern(context, lines, text);
      lines.narrow("matches", [pattern], !attrs.not_matching, shift);
    });
    const [test] = listTestsOf("delete", attrs.delete_select);
    if (test) applyListTest(lines, test);
    yield* carryOut(job, "delete-lines", lines.planDeletion(block.length), {
      intent: ({ text }) => `delete line '${text}' from ${path}`,
      report: ({ text, number }) => `Deleted the promised line ${number} '${text}' from ${path}`,
    });
  },
});
