/** Running other programs. All text is byte strings. */

/** A command line that policy gives as a question about the host, and so may be run by a check. */
export type TestCommand = string & { readonly isTest: true };

/** Limits on what a command can reach. Changing user, group or root needs root. */
export interface Containment {
  readonly uid?: number;
  readonly gid?: number;
  /** The supplementary groups; none when `uid` or `gid` is set and this is not. */
  readonly groups?: readonly number[];
  readonly umask?: number;
  /** The working directory, inside `root` when that is set. */
  readonly directory?: string;
  readonly root?: string;
}

export interface Command extends Containment {
  /** The program and its arguments; no shell reads them. A program without a slash is found on PATH. */
  readonly argv: readonly string[];
  /** Standard input; without it the command reads an end of file. */
  readonly input?: string;
  /** Added to this process's environment. */
  readonly environment?: Readonly<Record<string, string>>;
  /** Where standard error goes; by default into the output, in order. */
  readonly stderr?: "merge" | "capture" | "inherit" | "discard";
  /** Counted from the start. When it runs out, the command and its children are ended. */
  readonly timeoutSeconds?: number;
  /** Gets each line of output as it comes, without its newline. The result's `output` is then empty. */
  readonly onLine?: (line: string) => void;
}

export interface CommandResult {
  /** Undefined when a signal ended the command. */
  readonly exitCode: number | undefined;
  /** The number of the signal that ended it. */
  readonly signal?: number;
  readonly output: string;
  /** Standard error, when it was captured apart. */
  readonly errorOutput: string;
  readonly timedOut: boolean;
}

/** A command that runs beside the agent. Its output waits in a pipe until it is read. Always `wait` for it. */
export interface RunningCommand {
  readonly pid: number;
  /** Sends text to a command started by `converse`. Never blocks; what a dead command misses is dropped. */
  write(text: string): void;
  /** The next line, without its newline. Undefined at the end of the output, or once time has run out. */
  readLine(): string | undefined;
  /** Takes in what has happened without waiting, and ends the command if its time is up. */
  isOver(): boolean;
  /** Closes the command's input and waits for its end, at most `seconds` more before ending it. */
  wait(seconds?: number): CommandResult;
}

/** Each call throws `SystemError` when the program cannot be started. */
export interface Commands {
  /** Runs to the end. */
  run(command: Command): CommandResult;
  start(command: Command): RunningCommand;
  /** Like `start`, with standard input left open for `write`. */
  converse(command: Command): RunningCommand;
}
