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

  finishEnded(): void {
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
      actFor(this.run, promise, () => conclude(command.wait()), startedAt);
    }
  }
}

export const backgroundCommands = (run: Run) => new BackgroundCommands(run);
