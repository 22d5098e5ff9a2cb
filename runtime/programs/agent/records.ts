/** What the agent remembers of a run, for cf-report and cf-graph. */
import type { Context } from "../../evaluator/open_run.ts";
import { agentControl } from "../../controls/agent.ts";
import { commonControl } from "../../controls/common.ts";
import type { Observer } from "../../evaluator/keeping/events.ts";
import type { Outcome } from "../../evaluator/keeping/outcome.ts";
import type { ActivePromise, Change } from "../../evaluator/promise_type.ts";
import { displayName } from "../../language/policy.ts";
import { lineOfPromise } from "../../language/positions.ts";
import type { LogListener } from "../../output/log.ts";
import { journalRun } from "../../state/run_journal.ts";
import type { NotedPromise, Run } from "../../state/runs.ts";
import { AuditTrail } from "./records_audit.ts";
import { type Account, nameOf, shorten } from "./records_account.ts";
import { Stopwatch } from "./records_timings.ts";
import { Tally } from "../../evaluator/keeping/tally.ts";

const MOST_NOT_KEPT = 20;
const MOST_REPAIRED = 10;
const MOST_CLASSES = 2000;
const MOST_CHANGES = 5;

function noted(account: Account, outcome: Outcome): NotedPromise {
  const { node } = account.promise;
  const { bundle, type } = node.section;
  return {
    outcome,
    type: type.text,
    promiser: nameOf(account),
    bundle: displayName(bundle),
    file: bundle.file.absolutePath,
    line: lineOfPromise(node),
    message: account.promise.isSensitive ? undefined : account.message,
  };
}

function classNames({ classes }: Context): string[] {
  const names: string[] = [];
  for (const { key } of classes.globalClasses()) if (names.push(key) === MOST_CLASSES) break;
  return names;
}

/** Follows a run from before its policy is loaded; `save` ends it. */
export class RunRecorder implements Observer {
  private readonly startedAt: number;
  private readonly started = performance.now();
  /** The promises under way, outermost first. */
  private readonly accounts: Account[] = [];
  private readonly notKept: NotedPromise[] = [];
  private readonly repaired: NotedPromise[] = [];
  private readonly stopwatch: Stopwatch;
  private readonly audit: AuditTrail;
  private auditsAll: boolean | undefined;

  constructor(private readonly context: Context, private readonly policy: string) {
    this.startedAt = context.realHost.now();
    this.audit = new AuditTrail(context);
    this.stopwatch = new Stopwatch(context.log);
    if (context.isDryRun) return;
    const { listeners } = context.log;
    const listener: LogListener = (level, message) => {
      const account = level === "error" || level === "warning" ? this.accounts.at(-1) : undefined;
      if (account) account.message = shorten(message);
    };
    listeners.push(listener);
    context.atEnd(() => listeners.splice(listeners.indexOf(listener), 1));
    context.observers.push(this);
  }

  promiseStarted(promise: ActivePromise): void {
    const { action } = promise.common;
    this.auditsAll ??= this.context.control(agentControl).auditing ?? false;
    this.accounts.push({
      promise,
      changes: action?.audit ?? this.auditsAll ? [] : undefined,
      message: undefined,
    });
  }

  changeEnded(_promise: ActivePromise, { done, intent }: Change, outcome: Outcome): void {
    const account = this.accounts.at(-1);
    if (!account?.changes || outcome !== "repaired") return;
    if (account.changes.length < MOST_CHANGES) {
      account.changes.push(shorten(this.context.log.concealed(done ?? intent)));
    }
  }

  promiseEnded(promise: ActivePromise, outcome: Outcome, milliseconds: number): void {
    const account = this.accounts.pop();
    if (!account || outcome === "skipped") return;
    if (account.changes) this.audit.add(account, outcome);
    this.stopwatch.add(account, milliseconds);
    // A method's own promises tell more than it does, unless none of them is to blame.
    if (outcome === "kept" || promise.node.section.type.text === "methods" && !this.isFirstTrouble(outcome)) {
      return;
    }
    const [list, most] = outcome === "repaired"
      ? [this.repaired, MOST_REPAIRED]
      : [this.notKept, MOST_NOT_KEPT];
    if (list.length < most) list.push(noted(account, outcome));
  }

  save(status: Run["status"], { kept, repaired, warned, failed } = new Tally()): void {
    const { context, startedAt, policy } = this;
    if (context.isDryRun) return;
    const { files, self, now } = context.realHost;
    const run: Run = {
      // It puts the runs of one second in order.
      id: `${Date.now()}-${self.pid}-${Math.floor(Math.random() * 2 ** 30)}`,
      startedAt,
      seconds: Math.round(performance.now() - this.started) / 1000,
      policy,
      version: shorten(context.control(commonControl).version ?? ""),
      status,
      kept,
      repaired,
      warned,
      failed,
      promises: [...this.notKept, ...this.repaired],
    };
    const timings = this.stopwatch.timings(startedAt);
    const classes = status === "invalid" ? undefined : classNames(context);
    journalRun(context.state, files, { run, audit: this.audit.entries, timings, classes }, now());
  }

  private isFirstTrouble(outcome: Outcome): boolean {
    return outcome !== "repaired" && this.notKept.length === 0;
  }
}
