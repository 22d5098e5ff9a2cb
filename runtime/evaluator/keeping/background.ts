import { agentControl } from "../../controls/agent.ts";
import type { CommandResult, RunningCommand } from "../../host/processes/commands.ts";
import type { Run } from "../run.ts";
import type { KeptPromise } from "./kept_promise.ts";
import type { Outcome } from "./outcome.ts";
import { actFor } from "./runner.ts";

interface Job {
  readonly promise: KeptPromise;
  readonly startedAt: number;
  readonly conclude: (result: CommandResult) => Outcome;
}

/** The commands that run beside the agent. It looks in on them between promises, and waits for them at the end. */
class BackgroundCommands {
  private readonly running = new Map<RunningCommand, Job>();

  constructor(private readonly run: Run) {
    run.atEnd(() => this.finishAll());
  }

  add(promise: KeptPromise, start: () => RunningCommand, conclude: Job["conclude"]): void {
    const limit = this.run.control(agentControl).max_children ?? Infinity;
    this.finishThose(() => this.running.size >= limit);
    this.running.set(start(), { promise, startedAt: performance.now(), conclude });
  }

  /** After a promise's turn. A command that a prediction only takes as started has ended at once. */
  finishEnded(latest: KeptPromise): void {
    const { unfinished } = latest;
    if (unfinished?.isAssumed) this.finish(latest, () => unfinished.action.onSuccess ?? "repaired");
    if (this.running.size > 0) this.finishThose((command) => command.isOver());
  }

  finishAll(): void {
    this.finishThose(() => true);
  }

  /** Oldest first. A start has no outcome, so the promise gets a second turn for its end. */
  private finishThose(isDue: (command: RunningCommand) => boolean): void {
    for (const [command, { promise, startedAt, conclude }] of this.running) {
      if (!isDue(command)) continue;
      this.running.delete(command);
      this.finish(promise, () => conclude(command.wait()), startedAt);
    }
  }

  private finish(promise: KeptPromise, conclude: () => Outcome, startedAt?: number): void {
    actFor(this.run, promise, () => {
      const outcome = conclude(), { action, isAssumed } = promise.unfinished!;
      this.run.outcomes.changeEnded(promise, action, {
        outcome,
        isAssumed,
        isFileSecret: false,
        diff: undefined,
      });
      return outcome;
    }, startedAt);
  }
}

export const backgroundCommands = (run: Run) => new BackgroundCommands(run);
