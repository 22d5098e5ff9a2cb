/** One life of cf-execd as a daemon. */
import { type Daemon, lockOutOthers, pause } from "../../host/daemon.ts";
import type { ExecutorOptions, ExecutorPolicy } from "./executor_policy.ts";
import { logFailure } from "./log_failure.ts";
import { RunagentSocket } from "./runagent_socket.ts";
import { Timetable } from "./timetable.ts";

export interface SchedulerOptions extends ExecutorOptions {
  /** Undefined for no socket. */
  readonly socketDirectory: string | undefined;
  /** Added for the programs that it starts. */
  readonly environment: Readonly<Record<string, string>>;
  /** Must not wait for the run: the next agent is what frees the locks of a stuck one. */
  startRun(): void;
  /** In place of real waiting, for a `host` that has a clock of its own. */
  readonly wait?: typeof pause;
}

/** Gives the exit status. */
export async function scheduleRuns(
  policy: ExecutorPolicy,
  options: SchedulerOptions,
  daemon: Daemon,
): Promise<number> {
  const { host, log, socketDirectory, environment, wait = pause } = options;
  using _lock = lockOutOthers("cf-execd", options);
  using socket = socketDirectory === undefined
    ? undefined
    : logFailure(log, () => new RunagentSocket(socketDirectory, host, environment, log));
  const admitUsers = () => logFailure(log, () => socket?.admit(policy.settings.socketUsers));
  const timetable = new Timetable(policy, log);
  let wake = new AbortController();
  daemon.onReload = () => wake.abort();
  daemon.stopping.addEventListener("abort", daemon.onReload);
  admitUsers();
  daemon.ready();
  while (!daemon.stopping.aborted) {
    if (wake.signal.aborted) {
      wake = new AbortController();
      policy.reload();
      if (policy.isValid) log.info("Reloaded the policy");
    }
    const now = host.now();
    logFailure(log, () => timetable.startsRun(now) && options.startRun());
    admitUsers();
    // A slow reload may have reached into the next minute, which must not be slept through.
    await wait(Math.max(0, timetable.secondsToWait(now) - Math.max(0, host.now() - now)), wake.signal);
  }
  return 0;
}
