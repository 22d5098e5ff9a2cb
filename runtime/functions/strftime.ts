/** glibc's `strftime` in the C locale. It is not called, since `--sandbox` allows no native calls. */
import { MONTHS, twoDigits, WEEKDAYS } from "../host/calendar.ts";
import { utcOffsetAt, zoneAt } from "../host/time_zone.ts";

interface Moment {
  readonly seconds: number;
  readonly isLocal: boolean;
  /** Minutes east of Greenwich. */
  readonly offset: number;
  /** Its UTC fields are those of the wall clock. */
  readonly clock: Date;
}

const DAY_MS = 86_400_000;
const DIRECTIVE = /%([-_0^#]*)(\d{0,3})[EO]?(.)/gs;

const COMPOSITES: Readonly<Record<string, string>> = {
  c: "%a %b %e %H:%M:%S %Y",
  D: "%m/%d/%y",
  F: "%Y-%m-%d",
  r: "%I:%M:%S %p",
  R: "%H:%M",
  T: "%H:%M:%S",
  x: "%m/%d/%y",
  X: "%H:%M:%S",
};

const dayOfYear = (clock: Date) =>
  Math.floor((clock.getTime() - Date.UTC(clock.getUTCFullYear(), 0)) / DAY_MS);
const daysSinceMonday = (clock: Date) => (clock.getUTCDay() + 6) % 7;
const twelveHour = (clock: Date) => clock.getUTCHours() % 12 || 12;
/** ISO 8601 gives a week to the year of its Thursday. */
const thursdayOf = (clock: Date) => new Date(clock.getTime() + (3 - daysSinceMonday(clock)) * DAY_MS);

const NUMBERS: Readonly<Record<string, readonly [width: number, filler: string, (clock: Date) => number]>> = {
  C: [2, "0", (clock) => Math.floor(clock.getUTCFullYear() / 100)],
  d: [2, "0", (clock) => clock.getUTCDate()],
  e: [2, " ", (clock) => clock.getUTCDate()],
  g: [2, "0", (clock) => thursdayOf(clock).getUTCFullYear() % 100],
  G: [1, "0", (clock) => thursdayOf(clock).getUTCFullYear()],
  H: [2, "0", (clock) => clock.getUTCHours()],
  I: [2, "0", twelveHour],
  j: [3, "0", (clock) => dayOfYear(clock) + 1],
  k: [2, " ", (clock) => clock.getUTCHours()],
  l: [2, " ", twelveHour],
  m: [2, "0", (clock) => clock.getUTCMonth() + 1],
  M: [2, "0", (clock) => clock.getUTCMinutes()],
  S: [2, "0", (clock) => clock.getUTCSeconds()],
  u: [1, "0", (clock) => daysSinceMonday(clock) + 1],
  U: [2, "0", (clock) => Math.floor((dayOfYear(clock) + 7 - clock.getUTCDay()) / 7)],
  V: [2, "0", (clock) => Math.floor(dayOfYear(thursdayOf(clock)) / 7) + 1],
  w: [1, "0", (clock) => clock.getUTCDay()],
  W: [2, "0", (clock) => Math.floor((dayOfYear(clock) + 7 - daysSinceMonday(clock)) / 7)],
  y: [2, "0", (clock) => clock.getUTCFullYear() % 100],
  Y: [1, "0", (clock) => clock.getUTCFullYear()],
};

const WORDS: Readonly<Record<string, (moment: Moment) => string>> = {
  a: ({ clock }) => WEEKDAYS[clock.getUTCDay()].slice(0, 3),
  A: ({ clock }) => WEEKDAYS[clock.getUTCDay()],
  b: ({ clock }) => MONTHS[clock.getUTCMonth()].slice(0, 3),
  B: ({ clock }) => MONTHS[clock.getUTCMonth()],
  h: (moment) => WORDS.b(moment),
  n: () => "\n",
  p: ({ clock }) => clock.getUTCHours() < 12 ? "AM" : "PM",
  P: (moment) => WORDS.p(moment).toLowerCase(),
  s: ({ seconds }) => String(seconds),
  t: () => "\t",
  z: ({ offset }) =>
    (offset < 0 ? "-" : "+") + twoDigits(Math.floor(Math.abs(offset) / 60)) +
    twoDigits(Math.floor(Math.abs(offset)) % 60),
  Z: (moment) => moment.isLocal ? zoneAt(moment.seconds).abbreviation ?? WORDS.z(moment) : "GMT",
  "%": () => "%",
};

function convert(moment: Moment, flags: string, width: number, letter: string): string | undefined {
  const padding = flags.replace(/[\^#]/g, "").at(-1);
  if (letter in NUMBERS) {
    const [usualWidth, usualFiller, read] = NUMBERS[letter];
    const filler = padding === undefined ? usualFiller : padding === "0" ? "0" : " ";
    return String(read(moment.clock)).padStart(padding === "-" ? width : Math.max(width, usualWidth), filler);
  }
  const word = letter in COMPOSITES ? fill(COMPOSITES[letter], moment) : WORDS[letter]?.(moment);
  const padded = word?.padStart(width, padding === "0" ? "0" : " ");
  if (letter === "P" || (flags.includes("#") && "pZ".includes(letter))) return padded?.toLowerCase();
  return /[\^#]/.test(flags) ? padded?.toUpperCase() : padded;
}

function fill(template: string, moment: Moment): string {
  return template.replace(
    DIRECTIVE,
    (directive, flags, width, letter) => convert(moment, flags, Number(width), letter) ?? directive,
  );
}

export function strftime(template: string, seconds: number, isLocal: boolean): string {
  const offset = isLocal ? utcOffsetAt(seconds) / 60 : 0;
  return fill(template, { seconds, isLocal, offset, clock: new Date((seconds + offset * 60) * 1000) });
}
