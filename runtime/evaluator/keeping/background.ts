import { Failure } from "../../base/errors.ts";
import type { Context } from "../open_run.ts";
import { agentControl } from "../../controls/agent.ts";
import type { Outcome } from "./outcome.ts";
import type { ActivePromise } from "../promise_type.ts";
import type { CommandResult, RunningCommand } from "../../host/processes/commands.ts";

interface Job {
  readonly promise: ActivePromise;
  readonly startedAt: number;
  readonly conclude: (result: CommandResult) => Outcome;
}

/** The commands that run beside the agent. It looks in on them between promises, and waits for them at the end. */
class BackgroundCommands {
  private readonly running = new Map<RunningCommand, Job>();

  constructor(private readonly context: Context) {
    context.observers.push({
      promiseEnded: () => this.finishThose((command) => command.isOver()),
      runEnded: () => this.finishThose(() => true),
    });
    context.atEnd(() => this.finishThose(() => true));
  }

  add(promise: ActivePromise, start: () => RunningCommand, conclude: Job["conclude"]): void {
    const limit = this.context.control(agentControl).max_children ?? Infinity;
    this.finishThose(() => this.running.size >= limit);
    this.running.set(start(), { promise, startedAt: performance.now(), conclude });
  }

  /** Oldest first. */
  private finishThose(isDue: (command: RunningCommand) => boolean): void {
    for (const [command, job] of this.running) {
      if (!isDue(command)) continue;
      this.running.delete(command);
      this.finish(command, job);
    }
  }

  /** Its start had no outcome, so observers hear of the promise once more, for the events and the exit status. */
  private finish(command: RunningCommand, { promise, startedAt, conclude }: Job): void {
    const { observers, log } = this.context;
    for (const observer of observers) observer.promiseStarted?.(promise);
    let outcome: Outcome = "failed";
    try {
      outcome = conclude(command.wait());
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      log.error(`Background process ${command.pid} was ended: ${error.message}`);
    }
    for (const observer of observers) {
      observer.promiseEnded?.(promise, outcome, performance.now() - startedAt);
    }
  }
}

export const backgroundCommands = (context: Context) => new BackgroundCommands(context);
