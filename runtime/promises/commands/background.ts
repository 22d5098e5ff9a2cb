import { Failure } from "../../base/errors.ts";
import type { Context } from "../../evaluator/context.ts";
import { agentControl } from "../../evaluator/controls/agent.ts";
import type { CommandResult, RunningCommand } from "../../host/processes/commands.ts";

type Conclude = (result: CommandResult) => void;

/** The commands that run beside the agent. It looks in on them between promises, and waits for them at the end. */
class BackgroundCommands {
  private readonly running = new Map<RunningCommand, Conclude>();

  constructor(private readonly context: Context) {
    context.observers.push({ promiseEnded: () => this.finishThose((command) => command.isOver()) });
    context.atEnd(() => this.finishThose(() => true));
  }

  add(start: () => RunningCommand, conclude: Conclude): void {
    const limit = this.context.control(agentControl).max_children ?? Infinity;
    this.finishThose(() => this.running.size >= limit);
    this.running.set(start(), conclude);
  }

  /** Oldest first. A failure belongs to no promise that is being kept, so it is only logged. */
  private finishThose(isDue: (command: RunningCommand) => boolean): void {
    for (const [command, conclude] of this.running) {
      if (!isDue(command)) continue;
      this.running.delete(command);
      try {
        conclude(command.wait());
      } catch (error) {
        if (!(error instanceof Failure)) throw error;
        this.context.log.error(`Background process ${command.pid} was ended: ${error.message}`);
      }
    }
  }
}

export const backgroundCommands = (context: Context) => new BackgroundCommands(context);
