import { canonify } from "../../base/canonify.ts";
import { ctime, MONTHS, twoDigits, WEEKDAYS } from "../calendar.ts";
import { readSystemFile } from "../system_files.ts";
import { localClock } from "../time_zone.ts";
import { type ClassFact, type FactCollector, FROM_AGENT } from "./facts.ts";

const CLASS_TAGS = ["time_based", "cfengine_internal_time_based_autoremove", FROM_AGENT, "hardclass"];
const SHIFTS = ["Night", "Morning", "Afternoon", "Evening"];

/** The classes of the UTC fields of `date`, each under the name that `sys.time_based_*` has for it. */
function classesOf(date: Date): Record<string, string> {
  const [year, hour, minute] = [date.getUTCFullYear(), date.getUTCHours(), date.getUTCMinutes()];
  const quarter = `Q${Math.floor(minute / 15) + 1}`;
  const slot = minute - minute % 5;
  return {
    yr: `Yr${year}`,
    lcycle: `Lcycle_${year % 3}`,
    month: MONTHS[date.getUTCMonth()],
    dom: `Day${date.getUTCDate()}`,
    dow: WEEKDAYS[date.getUTCDay()],
    pod: SHIFTS[Math.floor(hour / 6)],
    hr: `Hr${twoDigits(hour)}`,
    hr_2: `Hr${hour}`,
    qoh: quarter,
    hr_qoh: `Hr${twoDigits(hour)}_${quarter}`,
    min: `Min${twoDigits(minute)}`,
    min_span_5: `Min${twoDigits(slot)}_${twoDigits((slot + 5) % 60)}`,
  };
}

/** In local time and in GMT. */
export function namedTimeClasses(now: Date): [key: string, name: string][] {
  const local = localClock(now);
  return [
    ...Object.entries(classesOf(local)),
    ...Object.entries(classesOf(now)).map(([key, name]): [string, string] => [`gmt_${key}`, `GMT_${name}`]),
  ];
}

export function timeClasses(now: Date): ClassFact[] {
  return [...new Set(namedTimeClasses(now).map(([, name]) => name))].map((name) => ({
    name,
    tags: CLASS_TAGS,
  }));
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
