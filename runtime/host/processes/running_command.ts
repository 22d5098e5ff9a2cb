import { enforceLimit, LIMITS } from "../../base/limits.ts";
import type { Child, Exit } from "./child.ts";
import type { Command, CommandResult, RunningCommand } from "./commands.ts";

/** How long output is still read after the command has exited: a daemon may hold the pipe for ever. */
const LINGER_MS = 1000;
/** How long a timed-out command has to heed each signal. */
const SIGNAL_GRACE_MS = 1000;

export class SupervisedCommand implements RunningCommand {
  readonly pid: number;
  #deadline: number;
  #lingerUntil = Infinity;
  #output = "";
  #errorOutput = "";
  #outputOpen = true;
  #exit: Exit | undefined;
  #timedOut = false;
  #result: CommandResult | undefined;

  constructor(private readonly child: Child, private readonly command: Command) {
    this.pid = child.pid;
    this.#deadline = performance.now() + (command.timeoutSeconds ?? Infinity) * 1000;
  }

  write(text: string): void {
    if (this.#result === undefined) this.child.send(text);
  }

  readLine(): string | undefined {
    const parts: string[] = [];
    let length = 0;
    let end: number;
    while ((end = this.#output.indexOf("\n")) < 0) {
      parts.push(this.#output);
      enforceLimit("commandOutputBytes", length += this.#output.length);
      this.#output = "";
      if (!this.#outputOpen || !this.#step()) return parts.join("") || undefined;
    }
    parts.push(this.#output.slice(0, end));
    this.#output = this.#output.slice(end + 1);
    return parts.join("");
  }

  isOver(): boolean {
    this.#step(0);
    return this.#isFinished();
  }

  wait(seconds = Infinity): CommandResult {
    if (this.#result) return this.#result;
    this.#deadline = Math.min(this.#deadline, performance.now() + seconds * 1000);
    try {
      this.child.endInput();
      this.#deliverLines();
      while (this.#step()) enforceLimit("commandOutputBytes", this.#heldBytes());
    } finally {
      // Reached with a live command only after a throw.
      if (this.#exit === undefined && !this.#timedOut) this.#end();
      this.child.release();
    }
    return this.#result = {
      ...(this.#exit ?? { exitCode: undefined }),
      output: this.#output,
      errorOutput: this.#errorOutput,
      timedOut: this.#timedOut,
    };
  }

  #deliverLines(): void {
    const { onLine } = this.command;
    if (onLine) { for (let line; (line = this.readLine()) !== undefined;) onLine(line); }
  }

  #heldBytes(): number {
    return this.#output.length + this.#errorOutput.length;
  }

  #isFinished(): boolean {
    if (this.#timedOut || this.#result) return true;
    return this.#exit !== undefined && (!this.#outputOpen || performance.now() > this.#lingerUntil);
  }

  /** Waits for something to happen. False when nothing more will. */
  #step(longestMs = Infinity): boolean {
    if (this.#isFinished()) return false;
    const remaining = (this.#exit ? this.#lingerUntil : this.#deadline) - performance.now();
    // Looks once more even when late, since a command that nobody watched may have finished in time.
    this.#advance(Math.min(Math.max(remaining, 0), longestMs));
    if (remaining <= 0 && !this.#exit) {
      this.#timedOut = true;
      this.#end();
    }
    return true;
  }

  #advance(milliseconds: number): void {
    const progress = this.child.advance(milliseconds);
    // A command that is being ended for its flood of output may go on flooding.
    if (this.#heldBytes() <= LIMITS.commandOutputBytes) {
      this.#output += progress.output;
      this.#errorOutput += progress.errorOutput;
    }
    this.#outputOpen = progress.outputOpen;
    if (progress.exit && !this.#exit) this.#lingerUntil = performance.now() + LINGER_MS;
    this.#exit = progress.exit;
  }

  /** Bounded, because not even KILL ends a process that is stuck on a dead disk. */
  #end(): void {
    for (const signal of ["term", "kill"] as const) {
      this.child.signal(signal);
      const until = performance.now() + SIGNAL_GRACE_MS;
      while (!this.#exit && performance.now() < until) this.#advance(until - performance.now());
    }
  }
}
