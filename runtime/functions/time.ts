/** Functions of dates and durations, which are seconds; dates count from 1970. */
import { Failure } from "../base/errors.ts";
import { defineFunction, type FunctionContext } from "../evaluator/function_definition.ts";
import { localClock, whenClockShows } from "../host/time_zone.ts";
import { integer, oneOf } from "../language/kinds.ts";
import { anyText, unbounded } from "./parameters.ts";
import { strftime } from "./strftime.ts";

const TIME = { category: "data", returns: "int", effects: "none" } as const;

function fields(yearRange: string, secondRange: string) {
  const field = (doc: string, range = "0,1000") => unbounded(integer(doc, { range }));
  return [
    field("Years.", yearRange),
    field("Months."),
    field("Days."),
    field("Hours."),
    field("Minutes."),
    field("Seconds.", secondRange),
  ] as const;
}

const DURATION = fields("0,1000", "0,40000");

/** One instant for the whole run, so that each pass sees the same values. */
const startOfRun = (context: FunctionContext) => context.host.now();

/** Months count from 0 and days from 1. A field that is out of range carries over. */
function localTime(
  year: number,
  month: number,
  day: number,
  hour: number,
  minute: number,
  second: number,
): number {
  const date = new Date(0);
  date.setUTCFullYear(year, month, day);
  if (Number.isNaN(date.setUTCHours(hour, minute, second))) throw new Failure("the date is out of range");
  return whenClockShows(date);
}

function secondsIn(days: number, hours: number, minutes: number, seconds: number): number {
  return ((days * 24 + hours) * 60 + minutes) * 60 + seconds;
}

export const TIME_FUNCTIONS = {
  now: defineFunction({
    ...TIME,
    doc: "The time, which stays the same for the whole run.",
    category: "system",
    params: [],
    examples: [["strcmp(now(), ago(0, 0, 0, 0, 0, 0))", true]],
    run: (_, context) => context.service(startOfRun),
  }),
  on: defineFunction({
    ...TIME,
    doc: "A local date and time. Months and days count from 0, or with `--compat 3.0` from 1.",
    params: fields("1970,3000", "0,1000"),
    examples: [['strftime("localtime", "%F %T", on(2000, 0, 0, 12, 30, 0))', "2000-01-01 12:30:00"]],
    run([year, month, day, ...time], context) {
      const first = context.release.onCountsFrom;
      return localTime(year, month - first, day + 1 - first, ...time);
    },
  }),
  ago: defineFunction({
    ...TIME,
    doc: "The time so long before now, but not before 1970.",
    params: DURATION,
    examples: [["ago(1000, 0, 0, 0, 0, 0)", "0"]],
    run([years, months, ...rest], context) {
      const date = localClock(new Date(context.service(startOfRun) * 1000));
      date.setUTCFullYear(date.getUTCFullYear() - years, date.getUTCMonth() - months);
      return Math.max(0, whenClockShows(date) - secondsIn(...rest));
    },
  }),
  accumulated: defineFunction({
    ...TIME,
    doc: "The seconds in a duration, with 365 days to a year and 30 to a month.",
    params: DURATION,
    examples: [["accumulated(1, 1, 1, 1, 1, 1)", "34218061"]],
    run: ([years, months, days, ...time]) => secondsIn(years * 365 + months * 30 + days, ...time),
  }),
  laterthan: defineFunction({
    doc: "True once a local date and time has passed. Months and days count from 1.",
    category: "files",
    params: fields("0,10000", "0,40000"),
    returns: "context",
    effects: "none",
    examples: [["laterthan(2000, 1, 1, 0, 0, 0)", true], ["laterthan(9999, 1, 1, 0, 0, 0)", false]],
    run: ([year, month, ...rest], context) => context.host.now() > localTime(year, month - 1, ...rest),
  }),
  strftime: defineFunction({
    ...TIME,
    doc: "A time written out as C's `strftime` does, in English.",
    params: [
      oneOf(["gmtime", "localtime"], "The time zone."),
      anyText("The template."),
      integer("The time."),
    ],
    returns: "string",
    examples: [[
      'strftime("gmtime", "%a %-d %b %Y, %T %Z, week %V", 86400)',
      "Fri 2 Jan 1970, 00:00:00 GMT, week 01",
    ]],
    run: ([zone, template, seconds]) => strftime(template, seconds, zone === "localtime") || undefined,
  }),
};
