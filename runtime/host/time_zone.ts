/**
 * Local time, as libc has it. JavaScript's own goes by the zone's name and the rules built into Deno, knows few
 * forms of TZ, and never notices a change.
 */
import { canCallLibc, lazyLibc, readCString } from "./libc.ts";
import { supervised } from "./supervisor.ts";

const libc = lazyLibc({
  // Unlike localtime_r, it looks each time whether the zone has changed.
  localtime: { parameters: ["buffer"], result: "pointer" },
});

const TM_GMTOFF = 40, TM_ZONE = 48;
const DAY = 86_400;
const HALF_YEAR = 182 * DAY;

interface Zone {
  /** Seconds east of Greenwich. */
  readonly offset: number;
  /** Such as "CEST". Undefined without native calls. */
  readonly abbreviation?: string;
}

export interface TimeZoneService {
  zoneAt(seconds: number): Zone;
}

export function zoneAt(seconds: number): Zone {
  if (!Number.isFinite(seconds)) return { offset: 0 };
  if (!canCallLibc()) {
    return supervised<TimeZoneService>("timeZone")?.zoneAt(seconds) ??
      { offset: -new Date(seconds * 1000).getTimezoneOffset() * 60 };
  }
  const fields = libc().localtime(BigInt64Array.of(BigInt(Math.floor(seconds))));
  // The year does not fit an int.
  if (fields === null) return { offset: 0 };
  const view = new Deno.UnsafePointerView(fields);
  return { offset: view.getInt32(TM_GMTOFF), abbreviation: readCString(view.getPointer(TM_ZONE)) };
}

export function utcOffsetAt(seconds: number): number {
  return zoneAt(seconds).offset;
}

/** A date whose UTC fields are what the local clock shows at `moment`. */
export function localClock(moment: Date): Date {
  return new Date(moment.getTime() + utcOffsetAt(moment.getTime() / 1000) * 1000);
}

/**
 * The inverse of `localClock`, in seconds since the epoch. A time that comes twice is the earlier one, and one
 * that is skipped goes by the offset from before.
 */
export function whenClockShows(clock: Date): number {
  const shown = clock.getTime() / 1000;
  const offsets = [utcOffsetAt(shown - DAY), utcOffsetAt(shown + DAY)];
  return shown - (offsets.find((offset) => utcOffsetAt(shown - offset) === offset) ?? offsets[0]);
}

/** What the local time zone goes by: its abbreviations in both seasons, such as CET and CEST, and its full name. */
export function localZoneNames(): string[] {
  const now = Date.now() / 1000;
  const fullName = new Intl.DateTimeFormat().resolvedOptions().timeZone;
  return [zoneAt(now).abbreviation, zoneAt(now + HALF_YEAR).abbreviation, fullName].flatMap((name) =>
    name ?? []
  );
}
