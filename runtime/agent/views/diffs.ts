import type { Observer } from "../../evaluator/events.ts";
import type { Log } from "../../output/log.ts";
import { recordChanges } from "./change_records.ts";

/** `--diff`: a unified diff for each change of content, and a comment line for any other change. */
export function showDiffs(log: Log): Observer {
  return recordChanges(true, (promise, { target, outcome, description, before, after, diff }, change) => {
    // An edit shows in the diff of its file.
    if ("edit" in change || (outcome !== "repaired" && outcome !== "warned")) return;
    const values = before === undefined && after === undefined
      ? ""
      : `: ${before ?? "none"} -> ${after ?? "none"}`;
    const subject = description.includes(target) ? "" : `${target}: `;
    const caveat = "apply" in change && !diff ? " (what follows from this cannot be foreseen)" : "";
    log.print(`# ${subject}${description}${values}${promise.warnOnly ? caveat : ""}`.replaceAll("\n", "\\n"));
    if (diff) log.write(log.concealed(diff));
  });
}
