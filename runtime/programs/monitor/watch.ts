/** One life of cf-monitord. */
import { Failure } from "../../base/errors.ts";
import { type Daemon, lockOutOthers, pause } from "../../host/daemon.ts";
import { Monitor, type MonitorOptions } from "./monitor.ts";

export const SAMPLE_SECONDS = 150;

/** Samples at once, then periodically and on HUP. Gives the exit status. */
export async function watch(
  options: MonitorOptions,
  daemon: Daemon,
  period = SAMPLE_SECONDS,
): Promise<number> {
  // Two monitors would teach the averages each sample twice.
  using _lock = lockOutOthers("cf-monitord", options);
  await using monitor = new Monitor(options);
  let wake = new AbortController();
  daemon.onReload = () => wake.abort();
  daemon.stopping.addEventListener("abort", daemon.onReload);
  // Before `ready`, so that whoever starts the monitor can count on its variables.
  monitor.sample();
  await monitor.watchPackets();
  daemon.ready();
  while (!daemon.stopping.aborted) {
    await pause(period, wake.signal);
    if (daemon.stopping.aborted) break;
    wake = new AbortController();
    try {
      monitor.sample();
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      options.log.error(`A sample was not stored: ${error.message}`);
    }
    await monitor.watchPackets();
  }
  return 0;
}
