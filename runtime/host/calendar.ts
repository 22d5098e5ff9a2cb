/** Dates in the C locale's words. `Intl` would add to every start-up. */
import { localClock } from "./time_zone.ts";

export const MONTHS = "January February March April May June July August September October November December"
  .split(" ");
export const WEEKDAYS = "Sunday Monday Tuesday Wednesday Thursday Friday Saturday".split(" ");

export function twoDigits(number: number): string {
  return String(number).padStart(2, "0");
}

/** Local time as C's `ctime` gives it, without the newline: "Sun Dec  7 10:39:53 2008". */
export function ctime(moment: Date): string {
  const date = localClock(moment);
  const time = [date.getUTCHours(), date.getUTCMinutes(), date.getUTCSeconds()].map(twoDigits).join(":");
  const day = String(date.getUTCDate()).padStart(2);
  return `${WEEKDAYS[date.getUTCDay()].slice(0, 3)} ${
    MONTHS[date.getUTCMonth()].slice(0, 3)
  } ${day} ${time} ${date.getUTCFullYear()}`;
}
