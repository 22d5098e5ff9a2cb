/** Times, spans and figures as reports show them. */
import { twoDigits } from "../../host/calendar.ts";
import { localClock } from "../../host/time_zone.ts";
import { counted } from "../../output/page.ts";

export function clockTime(time: number): string {
  const date = localClock(new Date(time * 1000));
  return `${twoDigits(date.getUTCHours())}:${twoDigits(date.getUTCMinutes())}`;
}

/** Local time, such as "2008-12-07 10:39:53". */
export function dateAndTime(time: number): string {
  const date = localClock(new Date(time * 1000));
  const day = [date.getUTCFullYear(), date.getUTCMonth() + 1, date.getUTCDate()].map(twoDigits).join("-");
  return `${day} ${clockTime(time)}:${twoDigits(date.getUTCSeconds())}`;
}

export function spanOf(seconds: number): string {
  const minutes = Math.max(0, Math.floor(seconds / 60));
  if (minutes < 120) return counted(minutes, "minute");
  return minutes < 48 * 60
    ? counted(Math.floor(minutes / 60), "hour")
    : counted(Math.floor(minutes / 1440), "day");
}

/** To about three digits, without rounding a whole number. */
export function roughly(value: number): string {
  return String(Math.abs(value) >= 100 ? Math.round(value) : Number(value.toPrecision(3)));
}
