import type { Observer } from "../../../evaluator/keeping/events.ts";
import type { Log } from "../../../output/log.ts";

/** `--diff`: a unified diff for each change of content, and a comment line for any other change. */
export function showDiffs(log: Log): Observer {
  return {
    wantsDiffs: true,
    changeEnded({ target, outcome, description, before, after, diff = "", means, isAssumed }) {
      // An edit shows in the diff of its file.
      if (means === "edit" || (outcome !== "repaired" && outcome !== "warned")) return;
      const values = before === undefined && after === undefined
        ? ""
        : `: ${before ?? "none"} -> ${after ?? "none"}`;
      const subject = description.includes(target) ? "" : `${target}: `;
      const caveat = isAssumed ? " (what follows from this cannot be foreseen)" : "";
      log.write(`${`# ${subject}${description}${values}${caveat}`.replaceAll("\n", "\\n")}\n${diff}`);
    },
  };
}
