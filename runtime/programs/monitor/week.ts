/** The monitor's week: five-minute slots from Monday 00:00 in local time, which is what people and cron follow. */
import { twoDigits, WEEKDAYS } from "../../host/calendar.ts";
import { localClock } from "../../host/time_zone.ts";

export const SLOT_SECONDS = 300;
export const SLOTS_PER_HOUR = 12;
export const SLOTS_PER_DAY = 24 * SLOTS_PER_HOUR;
export const SLOTS_PER_WEEK = 7 * SLOTS_PER_DAY;
export const WEEK_SECONDS = SLOTS_PER_WEEK * SLOT_SECONDS;

/** The one slot of a measurement that is averaged over all times. */
export const TIMELESS_SLOT = -1;

export function slotAt(time: number): number {
  const date = localClock(new Date(time * 1000));
  const weekday = (date.getUTCDay() + 6) % 7;
  return weekday * SLOTS_PER_DAY + date.getUTCHours() * SLOTS_PER_HOUR + Math.floor(date.getUTCMinutes() / 5);
}

export function weekdayOf(slot: number): number {
  return Math.floor(slot / SLOTS_PER_DAY);
}

export function dayName(slot: number): string {
  return WEEKDAYS[(weekdayOf(slot) + 1) % 7].slice(0, 3);
}

/** Such as "Mon:Hr09:Min05_10". */
export function slotName(slot: number): string {
  const hour = Math.floor(slot % SLOTS_PER_DAY / SLOTS_PER_HOUR);
  const minute = slot % SLOTS_PER_HOUR * 5;
  return `${dayName(slot)}:Hr${twoDigits(hour)}:Min${twoDigits(minute)}_${twoDigits((minute + 5) % 60)}`;
}
