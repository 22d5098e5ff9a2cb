/** Load, processors, memory, disks and temperature. */
import type { FileReader } from "../../../host/files/file_system.ts";
import { UNIT_NUMBERS } from "../catalogue.ts";
import type { Probe, TableReader } from "../sample.ts";

type Lister = (directory: string) => string[];

const MEMORY_FIELDS: Readonly<Record<string, string>> = {
  "MemTotal:": "mem_total",
  "MemFree:": "mem_free",
  "Cached:": "mem_cached",
  "SwapTotal:": "mem_swap",
  "SwapFree:": "mem_freeswap",
};

const SECTORS_PER_MEGABYTE = 2048;
/** Columns of /proc/diskstats, with the divisor that gives the observable's unit. */
const DISK_FIELDS = [
  ["io_reads", 3, 1],
  ["io_readdata", 5, SECTORS_PER_MEGABYTE],
  ["io_writes", 7, 1],
  ["io_writtendata", 9, SECTORS_PER_MEGABYTE],
] as const;
/** These pass their traffic on to other devices, or to none. */
const NOT_A_DISK = /^(loop|ram|zram|dm-|md)/;

function sum(fields: readonly string[]): number {
  return fields.reduce((total, field) => total + Number(field), 0);
}

export function freeSpaceProbe(files: FileReader): Probe {
  return ({ values }) => {
    const { totalBytes, freeBytes, availableBytes } = files.volumeStatus("/");
    const usable = totalBytes - freeBytes + availableBytes;
    if (usable > 0) values.set("diskfree", 100 * availableBytes / usable);
  };
}

export function loadProbe(read: TableReader): Probe {
  return ({ values }) => {
    for (const [lastMinute] of read("/proc/loadavg")) values.set("loadavg", 100 * Number(lastMinute));
  };
}

export function memoryProbe(read: TableReader): Probe {
  return ({ values }) => {
    for (const [field, kilobytes] of read("/proc/meminfo")) {
      if (field in MEMORY_FIELDS) values.set(MEMORY_FIELDS[field], Number(kilobytes) / 1024);
    }
  };
}

/** The first sample covers the time since the host started. */
export function processorProbe(read: TableReader): Probe {
  const earlier = new Map<string, { total: number; idle: number }>();
  return ({ values }) => {
    for (const [name, ...ticks] of read("/proc/stat").filter(([name]) => /^cpu[0-3]?$/.test(name))) {
      // Guest time, after the eighth field, is part of user time already.
      const [total, idle] = [sum(ticks.slice(0, 8)), sum(ticks.slice(3, 5))];
      const last = earlier.get(name) ?? { total: 0, idle: 0 };
      earlier.set(name, { total, idle });
      const busy = 100 - 100 * (idle - last.idle) / (total - last.total);
      if (total > last.total) values.set(name, Math.min(100, Math.max(0, busy)));
    }
  };
}

export function diskTrafficProbe(read: TableReader, list: Lister): Probe {
  let earlier: { at: number; totals: number[] } | undefined;
  return ({ values }, now) => {
    const disks = list("/sys/block").filter((name) => !NOT_A_DISK.test(name));
    const rows = read("/proc/diskstats").filter((row) => disks.includes(row[2].replaceAll("/", "!")));
    const totals = DISK_FIELDS.map(([, column, divisor]) => sum(rows.map((row) => row[column])) / divisor);
    const last = earlier;
    earlier = { at: now, totals };
    if (!last || now <= last.at || rows.length === 0) return;
    DISK_FIELDS.forEach(([name], i) => {
      if (totals[i] >= last.totals[i]) values.set(name, (totals[i] - last.totals[i]) / (now - last.at));
    });
  };
}

function sensorFiles(list: Lister): string[] {
  const matching = (directory: string, pattern: RegExp) =>
    list(directory).filter((name) => pattern.test(name))
      .sort((a, b) => a.length - b.length || (a < b ? -1 : 1)).map((name) => `${directory}/${name}`);
  const zones = matching("/sys/class/thermal", /^thermal_zone/).map((zone) => `${zone}/temp`);
  if (zones.length > 0) return zones;
  return matching("/sys/class/hwmon", /^hwmon/).flatMap((chip) => matching(chip, /^temp\d+_input$/));
}

export function temperatureProbe(read: TableReader, list: Lister): Probe {
  return ({ values }) => {
    sensorFiles(list).slice(0, UNIT_NUMBERS.length).forEach((path, index) => {
      for (const [millidegrees] of read(path)) values.set(`temp${index}`, Number(millidegrees) / 1000);
    });
  };
}
