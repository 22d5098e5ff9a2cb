/** `--json`: one line for each promise that was checked, then a summary. */
import { decodeText, encodeText } from "../../../base/bytes.ts";
import type { Context } from "../../../evaluator/open_run.ts";
import type { Observer } from "../../../evaluator/keeping/events.ts";
import type { ActivePromise } from "../../../evaluator/promise_type.ts";
import { displayName } from "../../../language/policy.ts";
import { lineOfPromise } from "../../../language/positions.ts";
import type { Log, LogListener, Writer } from "../../../output/log.ts";
import type { AgentResult } from "../agent.ts";
import { type ChangeRecord, recordChanges } from "./change_records.ts";

interface Details {
  readonly changes: ChangeRecord[];
  readonly errors: string[];
}

/** Scripts go by these, and no variable reaches them, so a secret that happens to match must not alter them. */
const FIXED_FIELDS = new Set(["type", "kind", "outcome", "status", "bundle", "file"]);

function seconds(milliseconds: number): number {
  return Math.round(milliseconds * 1000) / 1e6;
}

export class JsonEvents {
  private readonly startedAt = performance.now();
  /** Those of the promises that are under way, outermost first. */
  private readonly open: Details[] = [];

  constructor(
    private readonly write: Writer,
    private readonly log: Log,
    private readonly withDiffs: boolean,
  ) {
    const listener: LogListener = (level, message) =>
      level === "error" && this.open.at(-1)?.errors.push(message);
    log.listeners.push(listener);
  }

  observer(context: Context): Observer {
    return {
      ...recordChanges(context, this.withDiffs, (_, record) => this.open.at(-1)?.changes.push(record)),
      promiseStarted: () => this.open.push({ changes: [], errors: [] }),
      promiseEnded: (promise, outcome, milliseconds) => {
        const event = { ...identify(promise), outcome, ...this.open.pop(), duration: seconds(milliseconds) };
        if (outcome !== "skipped") this.emit({ ...event, dry_run: context.isDryRun });
      },
    };
  }

  summary({ status, tally: { kept, repaired, warned, failed } }: AgentResult): void {
    this.emit({
      type: "summary",
      status,
      kept,
      repaired,
      warned,
      failed,
      duration: seconds(performance.now() - this.startedAt),
    });
  }

  /** Bytes that are not UTF-8 become U+FFFD, so a line is valid JSON whatever a name holds. */
  private emit(event: object): void {
    const line = JSON.stringify(
      event,
      (field, value) =>
        typeof value !== "string"
          ? value
          : decodeText(FIXED_FIELDS.has(field) ? value : this.log.concealed(value)),
    );
    this.write(`${encodeText(line)}\n`);
  }
}

function identify({ node, shownPromiser, common }: ActivePromise) {
  const { type, bundle } = node.section;
  return {
    type: type.text,
    promiser: shownPromiser,
    handle: common.handle,
    bundle: displayName(bundle),
    file: bundle.file.path,
    line: lineOfPromise(node),
  };
}
