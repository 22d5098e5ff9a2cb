import { toBytes } from "../base/bytes.ts";
import { debugLogSwitch } from "../host/self/signal_handling.ts";
import { ERROR, OUTPUT, writeStandard } from "../host/self/standard_streams.ts";
import { localClock, utcOffsetAt } from "../host/time_zone.ts";
import { HIDDEN, Redactor } from "./redactor.ts";

export const LOG_LEVELS = ["critical", "error", "warning", "notice", "info", "verbose", "debug"] as const;
export type LogLevel = typeof LOG_LEVELS[number];

/** Takes byte strings, line ends included. */
export type Writer = (text: string) => void;
export type LogListener = (level: LogLevel, message: string) => void;

const COLOURS: Readonly<Record<LogLevel, number>> = {
  critical: 31,
  error: 31,
  warning: 33,
  notice: 32,
  info: 32,
  verbose: 34,
  debug: 34,
};

export const standardOutput: Writer = (text) => writeStandard(OUTPUT, toBytes(text));
export const standardError: Writer = (text) => writeStandard(ERROR, toBytes(text));

export function isAtLeast(level: LogLevel, threshold: LogLevel): boolean {
  return LOG_LEVELS.indexOf(level) <= LOG_LEVELS.indexOf(threshold);
}

function localTimestamp(now: Date): string {
  const east = Math.round(utcOffsetAt(now.getTime() / 1000) / 60);
  const local = localClock(now).toISOString().slice(0, 19);
  const zone = Math.floor(Math.abs(east) / 60) * 100 + Math.abs(east) % 60;
  return `${local}${east < 0 ? "-" : "+"}${String(zone).padStart(4, "0")}`;
}

/** The part of the log that cannot get round `sensitive`. */
export type Messages = Readonly<
  Pick<
    Log,
    | "level"
    | "shows"
    | "concealed"
    | "at"
    | "error"
    | "warning"
    | "notice"
    | "info"
    | "verbose"
    | "debug"
    | "print"
    | "report"
  >
>;

/** Messages for people, in CFEngine 3.21's format. */
export class Log {
  private chosenLevel: LogLevel = "notice";
  /** `output_prefix`; 3.21 shows it on the levels below notice only. */
  prefix: string | undefined;
  timestamps = false;
  colour = false;
  /** Hear every message whatever the level; syslog is one. */
  readonly listeners: LogListener[] = [];

  readonly redactor = new Redactor();
  /** Names the sensitive promise that is under way. Its messages could quote anything, so none gets out. */
  withholding: string | undefined;
  /** Keeps the same notice of withholding from being given twice in a row. */
  private lastWithheld: string | undefined;

  constructor(public write: Writer = standardOutput, public writeError: Writer = standardError) {}

  /** USR1 and USR2 overrule what was chosen. */
  get level(): LogLevel {
    const debugLog = debugLogSwitch();
    if (debugLog === "on") return "debug";
    return debugLog === "off" && this.chosenLevel === "debug" ? "notice" : this.chosenLevel;
  }

  set level(level: LogLevel) {
    this.chosenLevel = level;
  }

  shows(level: LogLevel): boolean {
    return isAtLeast(level, this.level);
  }

  /** Shows at least this much detail from now on. */
  raise(level: LogLevel): void {
    if (!isAtLeast(level, this.chosenLevel)) this.chosenLevel = level;
  }

  concealed(text: string): string {
    return this.redactor.concealedIn(text);
  }

  at(level: LogLevel, message: string): void {
    if (this.withholding === undefined) this.disclose(level, message);
    else if (isAtLeast(level, "warning") && this.lastWithheld !== level + this.withholding) {
      this.disclose(level, `${this.withholding}: the message is withheld`);
      this.lastWithheld = level + this.withholding;
    }
  }

  /** For a message that is known to hold nothing of a sensitive promise. */
  disclose(level: LogLevel, text: string): void {
    const message = this.concealed(text);
    this.lastWithheld = undefined;
    for (const listener of this.listeners) listener(level, message);
    if (!this.shows(level)) return;
    const prefix = this.prefix === undefined || isAtLeast(level, "notice") ? "" : `${this.prefix} `;
    const time = this.timestamps ? `${localTimestamp(new Date())} ` : "";
    const line = `${prefix}${time}${(level === "critical" ? "CRITICAL" : level).padStart(8)}: ${message}`;
    this.write(this.colour ? `\x1b[${COLOURS[level]}m${line}\x1b[0m\n` : `${line}\n`);
  }

  error(message: string): void {
    this.at("error", message);
  }

  warning(message: string): void {
    this.at("warning", message);
  }

  notice(message: string): void {
    this.at("notice", message);
  }

  info(message: string): void {
    this.at("info", message);
  }

  verbose(message: string): void {
    this.at("verbose", message);
  }

  debug(message: string): void {
    this.at("debug", message);
  }

  report(lines: readonly string[]): void {
    for (const line of this.withholding === undefined ? lines : [HIDDEN]) {
      this.write(`R: ${this.concealed(line)}\n`);
    }
  }

  /** A line that is output, not a message: no level, no prefix. */
  print(line: string): void {
    if (this.withholding === undefined) this.write(`${this.concealed(line)}\n`);
  }
}
