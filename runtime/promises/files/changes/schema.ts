import { body, flag, oneOf } from "../../../language/kinds.ts";
import { defineBody } from "../../../language/schema.ts";

const changesBody = defineBody({
  name: "changes",
  doc: "Reports when the file differs from what an earlier run saw.",
  attributes: {
    hash: oneOf(
      ["md5", "sha1", "sha224", "sha256", "sha384", "sha512", "best"],
      "The digest; `best` is MD5 and SHA-1.",
    ),
    report_changes: oneOf(["all", "stats", "content", "none"], "Which kinds of change are reported."),
    update_hashes: flag("Accepts a change once it is reported.", { aliases: ["update"] }),
    report_diffs: flag("Shows how the content changed."),
  },
});

export const CHANGES_ATTRIBUTES = { changes: body(changesBody) };
