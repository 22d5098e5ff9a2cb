import { sendToSyslog } from "../../host/syslog.ts";
import { isAtLeast, type Log } from "../../output/log.ts";
import type { Settings } from "./settings.ts";

/** The settings are asked for with each message, since a reload may change them. */
export function copyToSyslog(log: Log, settings: () => Settings, send = sendToSyslog): void {
  log.listeners.push((level, message) => {
    const { syslog } = settings();
    if (level !== "verbose" && isAtLeast(level, syslog.level)) {
      send(syslog.facility, level, "cf-execd", message);
    }
  });
}
