/** The tripwire's findings and changes of baseline, held back so that many share one transaction. */
import { Failure } from "../../../base/errors.ts";
import { joinPath } from "../../../base/paths.ts";
import { agentControl } from "../../../controls/agent.ts";
import type { CheckContext } from "../../../evaluator/promise_type.ts";
import { appendToLog } from "../../../host/files/rotated_log.ts";
import { type FileChange, recordFileChanges } from "../../../state/file_changes.ts";
import type { State } from "../../../state/state.ts";

const LOG_NAME = "file_changes.log";
const LETTERS = { new: "N", removed: "R", content: "C", status: "S" } as const;
const BATCH_SIZE = 4000;
const BATCH_BYTES = 8 << 20;
const ALARM_ROW = "!".repeat(72);

export type Finding = Omit<FileChange, "at" | "handle">;

export class Ledger {
  #findings: FileChange[] = [];
  #lines = "";
  #diffBytes = 0;
  #updates: ((state: State) => void)[] = [];

  constructor(private readonly context: CheckContext, private readonly handle: string) {}

  /** Tells the user, between rows of `!` if agent control asks for them. */
  alert(message: string, level: "notice" | "info" = "notice"): void {
    const { log } = this.context;
    if (!this.context.control(agentControl).exclamation) return log.at(level, message);
    for (const line of [ALARM_ROW, message, ALARM_ROW]) log.notice(line);
  }

  record(finding: Finding, timesLogged = 1): void {
    const change = { ...finding, at: this.context.host.now(), handle: this.handle };
    this.#findings.push(change);
    this.#diffBytes += change.diff?.length ?? 0;
    // A newline in a name must not forge a line.
    const fields = [
      change.at,
      change.handle,
      change.path.replaceAll("\n", "\\n"),
      LETTERS[change.kind],
      change.detail,
    ];
    this.#lines += `${fields.join(",")}\n`.repeat(timesLogged);
  }

  update(write: (state: State) => void): void {
    this.#updates.push(write);
  }

  flushIfFull(): void {
    if (this.#findings.length + this.#updates.length >= BATCH_SIZE || this.#diffBytes >= BATCH_BYTES) {
      this.flush();
    }
  }

  /** The log goes first: after a crash a change is reported again, never accepted unreported. */
  flush(): void {
    const findings = this.#findings, lines = this.#lines, updates = this.#updates;
    this.#findings = [];
    this.#lines = "";
    this.#diffBytes = 0;
    this.#updates = [];
    if (findings.length + updates.length === 0) return;
    const isRecorded = this.context.record("the tripwire's findings", ({ state, files, directories }) => {
      if (lines !== "") {
        files.makeDirectories(directories.state, 0o700);
        appendToLog(files, joinPath(directories.state, LOG_NAME), lines);
      }
      state.transaction(() => {
        recordFileChanges(state, findings);
        for (const write of updates) write(state);
      });
    });
    if (!isRecorded) throw new Failure("The tripwire could not keep its records");
  }
}
