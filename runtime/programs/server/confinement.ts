/** What the process on the network gives up before it hears its first client. */
import { SystemError } from "../../base/errors.ts";
import { confineWriting, landlockShortfall } from "../../host/landlock.ts";
import { forgoSystemCalls } from "../../host/seccomp.ts";
import { vouchForCodeCache } from "../../host/self/launch.ts";
import type { Log } from "../../output/log.ts";

const WHO = "The process that talks to clients";

export function confineNetworkProcess(log: Pick<Log, "warning">): void {
  // It could not do so at its end.
  vouchForCodeCache();
  const shortfall = landlockShortfall();
  if (shortfall) log.warning(`${WHO} ${shortfall}`);
  confineWriting("process", []);
  try {
    forgoSystemCalls(["running", "metadata", "administration"]);
  } catch (error) {
    if (!(error instanceof SystemError)) throw error;
    log.warning(`${WHO} can run programs. ${error.message}`);
  }
}
