/** "3.0" selects the manual's meaning wherever it conflicts with CFEngine 3.21's. */
export type Compatibility = "3.0" | "3.21";

/** Every conflict between the two. Code asks `context.followsManual(conflict)`. */
export const CONFLICTS = {
  useshell: {
    manual: "commands run in a shell by default",
    modern: "commands run without a shell by default",
  },
  linkPatterns: {
    manual: "linkcopy_patterns copies links and copylink_patterns links files",
    modern: "linkcopy_patterns links files and copylink_patterns copies links",
  },
  rxdirs: { manual: "rxdirs is true by default", modern: "rxdirs is false by default" },
  defaultModes: {
    manual: "a new directory gets mode 755 and a disabled file 600",
    modern: "a new directory gets mode 700 and a disabled file keeps its mode",
  },
  on: { manual: "on() counts months and days from 1", modern: "on() counts months and days from 0" },
  changedbefore: {
    manual: "changedbefore() holds when the first file has the older ctime",
    modern: "changedbefore() holds when the first file has the newer ctime",
  },
  signals: {
    manual: "signals stop at the first that is delivered",
    modern: "all signals are sent, in order",
  },
  overlappingAccess: {
    manual: "the first access promise that covers a path decides",
    modern: "the access promise with the longest path decides",
  },
  hostPatterns: {
    manual: "host lists match names and regexes",
    modern: "host lists match addresses, and admit also exact names and domain suffixes",
  },
  execdForeground: {
    manual: "cf-execd -F runs once and exits",
    modern: "cf-execd -F stays in the foreground",
  },
  summaries: {
    manual: "cf-promises writes summaries of the policy",
    modern: "cf-promises writes summaries only with -r",
  },
  bareSysNames: {
    manual: "sys variables and $(allclasses) resolve without a scope",
    modern: "sys variables need their 'sys.' scope",
  },
} as const;

export type Conflict = keyof typeof CONFLICTS;
