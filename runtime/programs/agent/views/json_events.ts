/** `--json`: one line for each promise that was checked, then a summary. */
import { decodeText, encodeText } from "../../../base/bytes.ts";
import type { ChangeEvent, Observer, OutcomeEvent } from "../../../evaluator/keeping/events.ts";
import type { Tally } from "../../../evaluator/keeping/tally.ts";
import type { Writer } from "../../../output/log.ts";

function seconds(milliseconds: number): number {
  return Math.round(milliseconds * 1000) / 1e6;
}

function fieldsOfChange({ kind, target, outcome, description, before, after, diff }: ChangeEvent): object {
  return { kind, target, outcome, description, before, after, diff };
}

function fieldsOf(
  { type, promiser, handle, place, outcome, changes, errors, milliseconds }: OutcomeEvent,
): object {
  const { bundle, file, line } = place;
  return {
    type,
    promiser,
    handle,
    bundle,
    file,
    line,
    outcome,
    changes: changes.map(fieldsOfChange),
    errors,
    duration: seconds(milliseconds),
  };
}

export class JsonEvents {
  private readonly startedAt = performance.now();

  constructor(private readonly write: Writer, private readonly wantsDiffs: boolean) {}

  observer(run: { readonly isDryRun: boolean }): Observer {
    return {
      wantsDetails: true,
      wantsDiffs: this.wantsDiffs,
      promiseEnded: (event) => this.emit({ ...fieldsOf(event), dry_run: run.isDryRun }),
    };
  }

  summary({ status, kept, repaired, warned, failed, locked }: Tally): void {
    const duration = seconds(performance.now() - this.startedAt);
    this.emit({ type: "summary", status, kept, repaired, warned, failed, locked, duration });
  }

  /** Bytes that are not UTF-8 become U+FFFD, so a line is valid JSON whatever a name holds. */
  private emit(event: object): void {
    const line = JSON.stringify(event, (_, value) => typeof value === "string" ? decodeText(value) : value);
    this.write(`${encodeText(line)}\n`);
  }
}
