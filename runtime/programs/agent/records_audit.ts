import { agentControl } from "../../controls/agent.ts";
import { commonControl } from "../../controls/common.ts";
import type { HostContext } from "../../evaluator/host_context.ts";
import type { OutcomeEvent } from "../../evaluator/keeping/events.ts";
import { type AuditEntry, MOST_AUDIT_ENTRIES } from "../../state/audit.ts";
import { shorten, titleOf, wordsFor } from "./records_account.ts";

const MOST_CHANGES = 5;

/** A run's entries for the audit. */
export class AuditTrail {
  readonly entries: AuditEntry[] = [];
  private readonly fileDates = new Map<string, number | undefined>();

  constructor(private readonly context: HostContext) {}

  add(event: OutcomeEvent): void {
    const isAudited = event.action?.audit ?? this.context.control(agentControl).auditing;
    if (!isAudited || this.entries.length === MOST_AUDIT_ENTRIES) return;
    const { outcome, place: { absoluteFile: file, line } } = event;
    const repairs = event.changes.filter((change) => change.outcome === "repaired").slice(0, MOST_CHANGES);
    const remarks = event.isSensitive ? [] : [event.comment, ...repairs.map(wordsFor), event.message];
    this.entries.push({
      at: this.context.host.now(),
      operation: titleOf(event),
      outcome,
      comment: remarks.flatMap((remark) => remark ? shorten(remark) : []).join("; "),
      file,
      line,
      version: this.context.control(commonControl).version,
      fileDate: this.dateOf(file),
    });
  }

  private dateOf(file: string): number | undefined {
    if (!this.fileDates.has(file)) this.fileDates.set(file, this.context.host.files.stat(file)?.mtime);
    return this.fileDates.get(file);
  }
}
