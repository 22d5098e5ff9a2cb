/** What the agent remembers of a run, for cf-report and cf-graph. */
import { agentControl } from "../../controls/agent.ts";
import { commonControl } from "../../controls/common.ts";
import type { HostContext } from "../../evaluator/host_context.ts";
import type { Observer, OutcomeEvent } from "../../evaluator/keeping/events.ts";
import { journalRun } from "../../state/run_journal.ts";
import type { NotedPromise, Run } from "../../state/runs.ts";
import { AuditTrail } from "./records_audit.ts";
import { shorten, wordsFor } from "./records_account.ts";
import { Stopwatch } from "./records_timings.ts";
import { Tally } from "../../evaluator/keeping/tally.ts";

const MOST_NOT_KEPT = 20;
const MOST_REPAIRED = 10;
const MOST_CLASSES = 2000;

/** The first error is the cause, and later ones follow from it. */
function remarkOn({ outcome, isSensitive, errors, changes, message }: OutcomeEvent): string | undefined {
  if (isSensitive) return undefined;
  if (outcome !== "repaired") return errors.at(0) ?? message;
  return changes.map(wordsFor).join("; ") || message;
}

function noted(event: OutcomeEvent): NotedPromise {
  const { outcome, type, promiser, place } = event, message = remarkOn(event);
  const { bundle, absoluteFile: file, line } = place;
  return {
    outcome,
    type,
    promiser: shorten(promiser),
    bundle,
    file,
    line,
    message: message && shorten(message),
  };
}

function classNames({ classes }: HostContext): string[] {
  const names: string[] = [];
  for (const { key } of classes.globalClasses()) if (names.push(key) === MOST_CLASSES) break;
  return names;
}

/** Follows a run from before its policy is loaded; `save` ends it. */
export class RunRecorder implements Observer {
  private readonly startedAt: number;
  private readonly started = performance.now();
  private readonly notKept: NotedPromise[] = [];
  private readonly repaired: NotedPromise[] = [];
  private readonly stopwatch = new Stopwatch();
  private readonly audit: AuditTrail;

  constructor(private readonly context: HostContext, private readonly policy: string) {
    this.startedAt = context.host.now();
    this.audit = new AuditTrail(context);
  }

  get wantsDetails(): boolean {
    return this.context.control(agentControl).auditing === true;
  }

  promiseEnded(event: OutcomeEvent): void {
    this.audit.add(event);
    this.stopwatch.add(event);
    // A method's own promises tell more than it does.
    if (event.outcome === "kept" || (!event.isCounted && event.type === "methods")) return;
    const [list, most] = event.outcome === "repaired"
      ? [this.repaired, MOST_REPAIRED]
      : [this.notKept, MOST_NOT_KEPT];
    if (list.length < most) list.push(noted(event));
  }

  save({ status, kept, repaired, warned, failed }: Tally): void {
    const { context, startedAt, policy } = this;
    const { self, now } = context.host;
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
    const entry = { run, audit: this.audit.entries, timings, classes };
    context.record("the run", ({ state, files }) => journalRun(state, files, entry, now()));
  }
}
