import type { Context } from "../../evaluator/open_run.ts";
import { commonControl } from "../../controls/common.ts";
import type { Outcome } from "../../evaluator/keeping/outcome.ts";
import { lineOfPromise } from "../../language/positions.ts";
import { type AuditEntry, MOST_AUDIT_ENTRIES } from "../../state/audit.ts";
import { type Account, shorten, titleOf } from "./records_account.ts";

/** A run's entries for the audit. */
export class AuditTrail {
  readonly entries: AuditEntry[] = [];
  private readonly fileDates = new Map<string, number | undefined>();

  constructor(private readonly context: Context) {}

  add(account: Account, outcome: Outcome): void {
    if (this.entries.length === MOST_AUDIT_ENTRIES) return;
    const { promise: { node, common, isSensitive }, changes = [], message } = account;
    const file = node.section.bundle.file.absolutePath;
    const remarks = isSensitive
      ? []
      : [shorten(this.context.log.concealed(common.comment ?? "")), ...changes, message];
    this.entries.push({
      at: this.context.realHost.now(),
      operation: titleOf(account),
      outcome,
      comment: remarks.filter(Boolean).join("; "),
      file,
      line: lineOfPromise(node),
      version: this.context.control(commonControl).version,
      fileDate: this.dateOf(file),
    });
  }

  private dateOf(file: string): number | undefined {
    if (!this.fileDates.has(file)) this.fileDates.set(file, this.context.realHost.files.stat(file)?.mtime);
    return this.fileDates.get(file);
  }
}
