import { Failure } from "../../../base/errors.ts";
import type { Context } from "../../../evaluator/open_run.ts";
import type { Observer } from "../../../evaluator/keeping/events.ts";
import type { Outcome } from "../../../evaluator/keeping/outcome.ts";
import type { ActivePromise, Change } from "../../../evaluator/promise_type.ts";
import { unifiedDiff } from "../../../output/unified_diff.ts";
import { sensitiveFiles } from "./sensitive_files.ts";

/** A change as it may be shown: nothing of a sensitive promise's content is in it. */
export interface ChangeRecord {
  readonly kind: string;
  readonly target: string;
  readonly outcome: Outcome;
  readonly description: string;
  readonly before?: string;
  readonly after?: string;
  readonly diff?: string;
}

function diffOf(change: Change): string | undefined {
  try {
    const content = change.content?.();
    return content && unifiedDiff(change.target, content.before, content.after);
  } catch (error) {
    if (error instanceof Failure) return `No diff for ${change.target}: ${error.message}\n`;
    throw error;
  }
}

/** An observer that hands on each change once it has ended. */
export function recordChanges(
  context: Context,
  withDiffs: boolean,
  take: (promise: ActivePromise, record: ChangeRecord, change: Change) => void,
): Observer {
  const sensitive = context.service(sensitiveFiles);
  const diffs = new Map<Change, string | undefined>();
  return {
    changeProposed(promise, change) {
      if (withDiffs && !promise.isSensitive && !sensitive.has(change.target)) {
        diffs.set(change, diffOf(change));
      }
    },
    changeEnded(promise, change, outcome) {
      const { kind, target, intent, before, after } = change;
      const diff = diffs.get(change);
      diffs.delete(change);
      if (outcome === "kept" || outcome === "skipped") return;
      const record = promise.isSensitive
        ? {
          kind,
          target: "write" in change ? target : promise.shownPromiser,
          outcome,
          description: `${kind} (sensitive)`,
        }
        : sensitive.has(target) && change.content
        ? { kind, target, outcome, description: `${kind} (sensitive)` }
        : { kind, target, outcome, description: intent, before, after, diff };
      take(promise, record, change);
    },
  };
}
