/** Running other programs. All text is byte strings. */

export interface Command {
  /** The program and its arguments; no shell reads them. */
  readonly argv: readonly string[];
  readonly input?: string;
  /** Added to this process's environment. */
  readonly environment?: Readonly<Record<string, string>>;
  /** Where standard error goes; by default into the output, in order. */
  readonly stderr?: "merge" | "capture" | "inherit" | "discard";
  readonly timeoutSeconds?: number;
}

export interface CommandResult {
  /** Undefined when a signal ended the command. */
  readonly exitCode: number | undefined;
  readonly output: string;
  /** Standard error, when it was captured apart. */
  readonly errorOutput: string;
  readonly timedOut: boolean;
}

export interface Commands {
  /** Runs to the end. Throws `SystemError` when the program cannot be started. */
  run(command: Command): CommandResult;
}
