/** What a back end supplies for one started process. Time-outs and lines are built on it once. */
import type { Command } from "./commands.ts";

export interface Exit {
  readonly exitCode: number | undefined;
  readonly signal?: number;
}

export interface Progress {
  readonly output: string;
  readonly errorOutput: string;
  /** Whether any process still holds the output open. */
  readonly outputOpen: boolean;
  readonly exit: Exit | undefined;
}

export interface Child {
  readonly pid: number;
  /** Queues input, which `advance` goes on delivering. */
  send(text: string): void;
  /** Closes the input once the queue is empty. */
  endInput(): void;
  /** Waits for output or an exit, at most `milliseconds`. May return early with neither. */
  advance(milliseconds: number): Progress;
  /** Signals the process and its descendants. */
  signal(name: "term" | "kill"): void;
  release(): void;
}

export type Spawn = (command: Command, withInput: boolean) => Child;
