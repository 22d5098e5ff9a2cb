import { sendToSyslog } from "../host/syslog.ts";
import { isAtLeast, type Log, type LogLevel, type LogListener } from "./log.ts";

export interface SyslogSettings {
  readonly facility: string;
  /** The least grave that is sent. */
  readonly level: LogLevel;
}

/** Copies a daemon's messages until it is disposed of. Each asks for the settings, since a reload may change them. */
export function copyToSyslog(
  log: Log,
  program: string,
  settings: () => SyslogSettings,
  send = sendToSyslog,
): Disposable {
  const listener: LogListener = (level, message) => {
    const { facility, level: threshold } = settings();
    if (level !== "verbose" && isAtLeast(level, threshold)) send(facility, level, program, message);
  };
  log.listeners.push(listener);
  return { [Symbol.dispose]: () => void log.listeners.splice(log.listeners.indexOf(listener), 1) };
}
