/** The CFEngine releases that Troth can follow, and all that differs between them. Code never compares their numbers. */

/** Oldest first. "3.0" is the reference manual. */
export const RELEASE_NAMES = ["3.0", "3.21", "3.24", "3.27"] as const;
export type ReleaseName = typeof RELEASE_NAMES[number];

/** What the code goes by, and how the documentation words it. */
export type Meaning<Value = unknown> = readonly [value: Value, doc: string];

/** Each meaning holds from its release on. With no release named, `unnamed` holds, or else 3.21's. */
export type Difference =
  & { readonly [Name in ReleaseName | "unnamed"]?: Meaning }
  & { readonly "3.0": Meaning };

export const DIFFERENCES = {
  shellByDefault: {
    "3.0": [true, "commands run in a shell by default"],
    "3.21": [false, "commands run without a shell by default"],
  },
  copiesLinksMatching: {
    "3.0": ["linkcopy_patterns", "linkcopy_patterns copies links and copylink_patterns links files"],
    "3.21": ["copylink_patterns", "linkcopy_patterns links files and copylink_patterns copies links"],
  },
  rxdirsByDefault: {
    "3.0": [true, "rxdirs is true by default"],
    "3.21": [false, "rxdirs is false by default"],
  },
  defaultModes: {
    "3.0": [{ directory: 0o755, disabled: 0o600 }, "a new directory gets mode 755 and a disabled file 600"],
    "3.21": [
      { directory: 0o700, disabled: undefined },
      "a new directory gets mode 700 and a disabled file keeps its mode",
    ],
  },
  onCountsFrom: {
    "3.0": [1, "on() counts months and days from 1"],
    "3.21": [0, "on() counts months and days from 0"],
  },
  changedBeforeMeansOlder: {
    "3.0": [true, "changedbefore() holds when the first file has the older ctime"],
    "3.21": [false, "changedbefore() holds when the first file has the newer ctime"],
  },
  stopsAtFirstSignal: {
    "3.0": [true, "signals stop at the first that is delivered"],
    "3.21": [false, "all signals are sent, in order"],
  },
  firstAccessRuleDecides: {
    "3.0": [true, "the first access promise that covers a path decides"],
    "3.21": [false, "the access promise with the longest path decides"],
  },
  mapsRootByDefault: {
    "3.0": [false, "a client's root may read only root's files, unless maproot names it"],
    "3.21": [true, "a client's root may read all admitted files, unless maproot leaves it out"],
  },
  hostListsTakePatterns: {
    "3.0": [true, "host lists match names and regexes"],
    "3.21": [false, "host lists match addresses, and admit also exact names and domain suffixes"],
  },
  foregroundRunsOnce: {
    "3.0": [true, "cf-execd -F runs once and exits"],
    "3.21": [false, "cf-execd -F stays in the foreground"],
  },
  alwaysSummarizes: {
    "3.0": [true, "cf-promises writes summaries of the policy"],
    "3.21": [false, "cf-promises writes summaries only with -r"],
  },
  bareSysNames: {
    "3.0": [true, "sys variables and $(allclasses) resolve without a scope"],
    "3.21": [false, "sys variables need their 'sys.' scope"],
  },
  regexDialect: {
    "3.0": ["pcre", "regexes are those of PCRE 8"],
    "3.24": [
      "pcre2",
      "regexes are those of PCRE2: {,n} is a count, and a called group can be backtracked into",
    ],
    unnamed: ["both", "regexes mean what they do in PCRE 8, and forms that only PCRE2 has are accepted"],
  },
  createsBeforeCopying: {
    "3.0": [false, "create with copy_from makes the file whole, in one step"],
    "3.21": [
      true,
      "create with copy_from first makes an empty file, which a comparison of times takes for current",
    ],
    unnamed: [false, "create with copy_from makes the file whole, in one step"],
  },
} as const satisfies Record<string, Difference>;

export type DifferenceName = keyof typeof DIFFERENCES;

type ValueIn<Row> = Row[keyof Row] extends Meaning<infer Value> ? Value : never;

/** One value for each difference. */
export type Release =
  & { readonly [Name in DifferenceName]: ValueIn<typeof DIFFERENCES[Name]> }
  & { readonly name: ReleaseName | undefined };

export function isReleaseName(text: string): text is ReleaseName {
  return RELEASE_NAMES.some((name) => name === text);
}

export function meaningUnder(difference: Difference, name: ReleaseName | undefined): Meaning {
  if (name === undefined) return difference.unnamed ?? meaningUnder(difference, "3.21");
  return difference[name] ?? meaningUnder(difference, RELEASE_NAMES[RELEASE_NAMES.indexOf(name) - 1]);
}

export function releaseOf(name: ReleaseName | undefined): Release {
  const release: Record<string, unknown> = { name };
  for (const [key, difference] of Object.entries(DIFFERENCES)) {
    release[key] = meaningUnder(difference, name)[0];
  }
  return release as Release;
}
