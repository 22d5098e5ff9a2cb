/**
 * A process as 3.21 shows it to policy: a line of
 * `ps -eo user:30,pid,ppid,pgid,pcpu,pmem,vsz,ni,rss:9,tname,nlwp,stime,etime,time,args`.
 */
import { MONTHS, twoDigits } from "../calendar.ts";
import { readSystemFile } from "../system_files.ts";
import { localClock } from "../time_zone.ts";
import type { ProcessEntry } from "./process_table.ts";

/** Negative widths align left. */
const WIDTHS = [-30, 7, 7, 7, 4, 4, 6, 3, 9, -8, 4, -5, 11, 8, 0];

let memoryKb: number | undefined;

function row(cells: readonly (string | number)[]): string {
  return cells.map(String).map((cell, i) =>
    WIDTHS[i] < 0 ? cell.padEnd(-WIDTHS[i]) : cell.padStart(WIDTHS[i])
  )
    .join(" ");
}

function percent(part: number, whole: number): string {
  const tenths = whole > 0 ? Math.floor(part * 1000 / whole) : 0;
  return tenths > 999 ? String(Math.floor(tenths / 10)) : (tenths / 10).toFixed(1);
}

function duration(seconds: number, alwaysHours: boolean): string {
  const [days, hours, minutes] = [seconds / 86400, seconds / 3600 % 24, seconds / 60 % 60].map(Math.floor);
  return (days > 0 ? `${days}-` : "") + (alwaysHours || seconds >= 3600 ? `${twoDigits(hours)}:` : "") +
    `${twoDigits(minutes)}:${twoDigits(Math.floor(seconds % 60))}`;
}

function startLabel(start: Date, now: Date): string {
  if (start.getUTCFullYear() !== now.getUTCFullYear()) return String(start.getUTCFullYear());
  if (start.getUTCMonth() !== now.getUTCMonth() || start.getUTCDate() !== now.getUTCDate()) {
    return MONTHS[start.getUTCMonth()].slice(0, 3) + twoDigits(start.getUTCDate());
  }
  return `${twoDigits(start.getUTCHours())}:${twoDigits(start.getUTCMinutes())}`;
}

/** `now` is in seconds since the epoch. */
export function processLine(entry: ProcessEntry, owner: string, now: number): string {
  memoryKb ??= Number(/^MemTotal:\s+(\d+)/m.exec(readSystemFile("/proc/meminfo") ?? "")?.[1] ?? 0);
  const elapsed = Math.max(now - entry.startTime, 0);
  return row([
    owner,
    entry.pid,
    entry.ppid,
    entry.pgid,
    percent(entry.cpuSeconds, elapsed),
    percent(entry.residentKb, memoryKb),
    entry.virtualKb,
    entry.nice,
    entry.residentKb,
    entry.tty,
    entry.threads,
    startLabel(localClock(new Date(entry.startTime * 1000)), localClock(new Date(now * 1000))),
    duration(elapsed, false),
    duration(entry.cpuSeconds, true),
    entry.command,
  ]);
}
