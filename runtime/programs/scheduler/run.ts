/** One run: start the command, keep its output, end it if it hangs, and report. */
import { Failure } from "../../base/errors.ts";
import { pause } from "../../host/daemon.ts";
import type { Host } from "../../host/host.ts";
import type { Child, Exit } from "../../host/processes/child.ts";
import { shellCommand } from "../../host/processes/command_line.ts";
import { permittedSpawn } from "../../host/processes/open.ts";
import type { Log } from "../../output/log.ts";
import { reportChange } from "./report.ts";
import type { Settings } from "./settings.ts";
import { Transcript } from "./transcript.ts";

const LOOK_MS = 250;
const DRAIN_LOOK_MS = 10;
/** How long output is still read after the command has exited: a daemon may hold the pipe for ever. */
const LINGER_MS = 1000;
const SIGNAL_GRACE_MS = 5000;

/** Plain data for another process, which after an upgrade is newer than the daemon: new fields must be optional. */
export interface RunOrder {
  readonly workDirectory: string;
  readonly command: string;
  readonly environment: Readonly<Record<string, string>>;
  readonly settings: Settings;
}

export interface RunSurroundings {
  readonly host: Host;
  readonly log: Log;
  /** Ends the command early. */
  readonly interrupted: AbortSignal;
  /** Seconds on a clock that nobody sets: the agent itself may correct the time of day. */
  readonly uptime?: () => number;
}

/** Reads until the command and all that hold its output are gone, for at most that long. */
function drain(child: Child, transcript: Transcript, milliseconds: number): void {
  for (const until = performance.now() + milliseconds; performance.now() < until;) {
    const { output, outputOpen, exit } = child.advance(DRAIN_LOOK_MS);
    transcript.add(output);
    if (exit && !outputOpen) return;
  }
}

function endWithChildren(child: Child, transcript: Transcript): void {
  for (const signal of ["term", "kill"] as const) {
    child.signal(signal);
    drain(child, transcript, SIGNAL_GRACE_MS);
  }
}

/** How the command exited; undefined when it has to be ended. */
async function follow(
  child: Child,
  transcript: Transcript,
  silenceMinutes: number,
  { interrupted, uptime = () => performance.now() / 1000 }: RunSurroundings,
): Promise<Exit | undefined> {
  let heardAt = uptime();
  // The empty pause lets a signal's handler run.
  while (await pause(0, interrupted)) {
    const { output, exit } = child.advance(LOOK_MS);
    if (output !== "" && transcript.add(output)) heardAt = uptime();
    if (exit) return exit;
    if (uptime() - heardAt > silenceMinutes * 60) {
      transcript.remark(
        `The command timed out after ${silenceMinutes} minutes without output (agent_expireafter), and was ended`,
      );
      return undefined;
    }
  }
  transcript.remark("The run was interrupted");
  return undefined;
}

/** False when the command could not start or had to be ended. */
async function execute(order: RunOrder, transcript: Transcript, around: RunSurroundings): Promise<boolean> {
  const { command, environment, settings } = order;
  let child: Child;
  try {
    // A time limit, though endless, gives it a process group of its own.
    child = permittedSpawn()(
      { argv: shellCommand(command), environment, umask: 0o077, timeoutSeconds: Infinity },
      false,
    );
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    transcript.remark(error.message);
    return false;
  }
  try {
    const exit = await follow(child, transcript, settings.silenceMinutes, around);
    if (exit) drain(child, transcript, LINGER_MS);
    else endWithChildren(child, transcript);
    transcript.finish();
    if (exit?.signal !== undefined) transcript.remark(`The command was killed by signal ${exit.signal}`);
    else if (exit) around.log.verbose(`The command exited with status ${exit.exitCode}`);
    return exit !== undefined;
  } finally {
    child.release();
  }
}

/** Gives cf-execd's exit status, which as in 3.21 does not depend on the command's. */
export async function performRun(order: RunOrder, around: RunSurroundings): Promise<number> {
  const { host, log } = around;
  const transcript = new Transcript(host, order.settings.hostName, log);
  log.verbose(`Running: ${order.command}`);
  const ranItsCourse = await execute(order, transcript, around);
  try {
    await reportChange(host, transcript, order.settings, log);
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    log.error(error.message);
  }
  return ranItsCourse ? 0 : 1;
}
