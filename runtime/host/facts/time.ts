import { canonify } from "../../base/canonify.ts";
import { ctime, MONTHS, twoDigits, WEEKDAYS } from "../calendar.ts";
import { readSystemFile } from "../system_files.ts";
import { type ClassFact, type FactCollector, FROM_AGENT } from "./facts.ts";

const CLASS_TAGS = ["time_based", "cfengine_internal_time_based_autoremove", FROM_AGENT, "hardclass"];
const SHIFTS = ["Night", "Morning", "Afternoon", "Evening"];

/** The classes of the UTC fields of `date`. */
function classNames(date: Date): string[] {
  const [year, hour, minute] = [date.getUTCFullYear(), date.getUTCHours(), date.getUTCMinutes()];
  const quarter = `Q${Math.floor(minute / 15) + 1}`;
  const slot = minute - minute % 5;
  return [
    `Yr${year}`,
    `Lcycle_${year % 3}`,
    MONTHS[date.getUTCMonth()],
    `Day${date.getUTCDate()}`,
    WEEKDAYS[date.getUTCDay()],
    SHIFTS[Math.floor(hour / 6)],
    `Hr${twoDigits(hour)}`,
    ...(hour < 10 ? [`Hr${hour}`] : []),
    quarter,
    `Hr${twoDigits(hour)}_${quarter}`,
    `Min${twoDigits(minute)}`,
    `Min${twoDigits(slot)}_${twoDigits((slot + 5) % 60)}`,
  ];
}

export function timeClasses(now: Date): ClassFact[] {
  const local = new Date(now.getTime() - now.getTimezoneOffset() * 60_000);
  return [...classNames(local), ...classNames(now).map((name) => `GMT_${name}`)]
    .map((name) => ({ name, tags: CLASS_TAGS }));
}

/** Whether the clock alone decides if this class holds. */
export function isTimeClass(name: string): boolean {
  const local = name.replace(/^GMT_/, "");
  return /^(?:(?:Yr|Lcycle_|Day|Hr|Q|Min)\d+|Hr\d+_Q\d|Min\d+_\d+)$/.test(local) ||
    [...MONTHS, ...WEEKDAYS, ...SHIFTS].includes(local);
}

export function discoverTime(found: FactCollector, now: Date): void {
  const tags = ["time_based", FROM_AGENT];
  const seconds = Math.floor(now.getTime() / 1000);
  const date = ctime(now);
  found.set("date", date, tags);
  found.set("cdate", canonify(date), tags);
  found.set("systime", String(seconds), tags);
  found.set("sysday", String(Math.floor(seconds / 86400)), tags);
  const uptime = readSystemFile("/proc/uptime");
  if (!uptime) return;
  found.set("uptime", String(Math.floor(parseFloat(uptime) / 60)), [
    "inventory",
    ...tags,
    "attribute_name=Uptime minutes",
  ]);
}
