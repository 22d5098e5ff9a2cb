import type { Context } from "../../evaluator/context.ts";
import { agentControl } from "../../evaluator/controls/agent.ts";

/** The commands that run beside the agent. It waits for them all before it ends. */
export class BackgroundCommands {
  private readonly waits: (() => void)[] = [];

  constructor(private readonly context: Context) {
    context.atEnd(() => this.waitUntilAtMost(0));
  }

  /** `start` returns the function that waits for the command. */
  add(start: () => () => void): void {
    this.waitUntilAtMost(Math.max((this.context.control(agentControl).max_children ?? Infinity) - 1, 0));
    this.waits.push(start());
  }

  private waitUntilAtMost(count: number): void {
    while (this.waits.length > count) this.waits.shift()!();
  }
}

export const backgroundCommands = (context: Context) => new BackgroundCommands(context);
