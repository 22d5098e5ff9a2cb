import { body, flag, oneOf } from "../../../language/kinds.ts";
import { defineBody } from "../../../language/schema.ts";

const changesBody = defineBody({
  name: "changes",
  doc: "Reports when the file differs from what an earlier run saw.",
  attributes: {
    hash: oneOf(
      ["md5", "sha1", "sha224", "sha256", "sha384", "sha512", "best"],
      "The digest, MD5 by default; `best` is MD5 and SHA-1.",
    ),
    report_changes: oneOf(
      ["all", "stats", "content", "none"],
      "Watches the content, the status (mode, owner, group, inode and time) or both; by default neither. " +
        "A search reports new and removed files in any case.",
    ),
    update_hashes: flag("Accepts a change once it is reported; otherwise every run reports it.", {
      aliases: ["update"],
    }),
    report_diffs: flag("Logs and records a diff of a text file of up to 1 MiB."),
  },
});

export const CHANGES_ATTRIBUTES = { changes: body(changesBody) };
