import type { Context } from "../../../evaluator/open_run.ts";
import type { Observer } from "../../../evaluator/keeping/events.ts";
import { recordChanges } from "./change_records.ts";

/** `--diff`: a unified diff for each change of content, and a comment line for any other change. */
export function showDiffs(context: Context): Observer {
  const { log } = context;
  return recordChanges(
    context,
    true,
    (promise, { target, outcome, description, before, after, diff }, change) => {
      // An edit shows in the diff of its file.
      if ("edit" in change || (outcome !== "repaired" && outcome !== "warned")) return;
      const values = before === undefined && after === undefined
        ? ""
        : `: ${before ?? "none"} -> ${after ?? "none"}`;
      const subject = description.includes(target) ? "" : `${target}: `;
      const caveat = "apply" in change && !diff ? " (what follows from this cannot be foreseen)" : "";
      const comment = log.concealed(`# ${subject}${description}${values}${promise.warnOnly ? caveat : ""}`);
      log.write(`${comment.replaceAll("\n", "\\n")}\n${log.concealed(diff ?? "")}`);
    },
  );
}
