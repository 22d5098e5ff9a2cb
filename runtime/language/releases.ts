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

const FEATURES = [
  "copyfrom_restrict_keys",
  "def_json_preparse",
  "host_specific_data_load",
  "tls_1_1",
  "tls_1_2",
  "tls_1_3",
  "xml",
  "yaml",
] as const;

export const DIFFERENCES = {
  version: {
    "3.0": ["3.21.0", "sys.cf_version, the version classes, @if and --version go by 3.21.0"],
    "3.24": ["3.24.1", "they go by 3.24.1"],
    "3.27": ["3.27.3", "they go by 3.27.3"],
  },
  features: {
    "3.0": [[...FEATURES, "tls_1_0"], "the feature classes include feature_tls_1_0"],
    "3.24": [[...FEATURES, "tls_1_0", "curl"], "they also include feature_curl"],
    "3.27": [
      [...FEATURES, "curl", "pam"],
      "they include feature_curl and feature_pam, but not feature_tls_1_0",
    ],
  },
  laterFacts: {
    "3.0": [[], "the variables and hard classes are those of 3.21"],
    "3.24": [["roles"], "there are also const.linesep, sys.cfengine_roles and the class cfengine_client"],
    "3.27": [
      ["roles", "inventory"],
      "there are also those of 3.24, sys.cf_edition, sys.cpusockets, sys.keydir, sys.moduledir, " +
      "sys.os_version_minor, sys.policy_release_id, sys.policy_version, sys.time_based_*, this.calling_bundle, " +
      "and the classes N_cpusockets, error_mode, warning_mode and notice_mode",
    ],
  },
  namesMoreSystems: {
    "3.0": [false, "sys.flavor is AmazonLinux there, and sys.os_name_human is Unknown there and on Alpine"],
    "3.24": [true, "sys.flavor is such as amazon_linux_2 there, and sys.os_name_human is Amazon or Alpine"],
  },
  warnsOfIgnoreListInInputs: {
    "3.0": [false, "ignore_interfaces.rx may be in inputs/ or in the work directory"],
    "3.24": [true, "an ignore_interfaces.rx that is only in inputs/ draws a warning"],
  },
  agentReadsDaemonBundles: {
    "3.0": [true, "cf-agent defines the variables of server and monitor bundles too"],
    "3.24": [false, "cf-agent passes over server and monitor bundles"],
  },
  idlePromiseWarning: {
    "3.0": ["run", "a files promise that asks for nothing draws a warning when it runs"],
    "3.24": ["validation", "any promise that asks for nothing draws a warning in validation"],
  },
  keepsArglistItemsWhole: {
    "3.0": [false, "an item of arglist is split at spaces"],
    "3.24": [true, "an item of arglist is one argument, unless a shell is used"],
  },
  unlistedExitCodeLevel: {
    "3.0": ["info", "an exit code that is in no list of return codes is logged at the inform level"],
    "3.24": ["error", "an exit code that is in no list of return codes is logged as an error"],
  },
  tagsModuleOutput: {
    "3.0": [false, "what a module defines has tags only after ^meta"],
    "3.24": [true, "what a module defines is tagged source=module and derived_from=COMMAND"],
  },
  editsKeepArrays: {
    "3.0": [false, "the classic arrays of an edit bundle start empty in each call"],
    "3.21": [true, "the classic arrays of an edit bundle keep the elements of its earlier calls"],
    unnamed: [false, "the classic arrays of an edit bundle start empty in each call"],
  },
  listsHaveIndices: {
    "3.0": [false, "getindices() of a list is empty"],
    "3.27": [true, "getindices() of a list gives its positions"],
  },
  validJsonEndsWithValue: {
    "3.0": [false, "validjson() and validdata() pass over text after the value"],
    "3.24": [true, "validjson() and validdata() refuse text after the value"],
    unnamed: [true, "validjson() and validdata() refuse text after the value"],
  },
  listsOutermostClassesFirst: {
    "3.0": [false, "classesmatching() lists inherited classes after the bundle's own"],
    "3.24": [true, "classesmatching() lists inherited classes first, from the outermost caller"],
  },
  globbing: {
    "3.0": ["shell", "findfiles() matches as a shell does, and ** is one to six levels"],
    "3.24": [
      "walk",
      "findfiles() also matches hidden files with *, leaves out dead links, and ** may be no level at all",
    ],
    "3.27": ["marked", "findfiles() matches as in 3.24, and ends the path of a directory with /"],
  },
  newDirectoryTakesPerms: {
    "3.0": [
      false,
      "a promised directory and its parents are made with the default mode, before perms is applied",
    ],
    "3.24": [true, "a promised directory and its parents are made with the mode in perms"],
  },
  modeChangeNamesKind: {
    "3.0": [false, "the log calls whatever has its mode changed an object"],
    "3.24": [true, "the log says what kind of file has its mode changed"],
  },
  permsReachThroughLink: {
    "3.0": [true, "perms on a symbolic link also apply to the regular file behind it"],
    "3.24": [false, "perms on a symbolic link set only the link's owner and group"],
  },
  searchesPlainFile: {
    "3.0": [false, "with depth_search, a promiser that is no directory gets only its perms and acl"],
    "3.24": [true, "a promiser that is no directory is treated as without depth_search, with a warning"],
  },
  obstructingLinkIsSaved: {
    "3.0": [true, "a symbolic link that content or a template moves aside becomes NAME.cfsaved"],
    "3.24": [false, "a symbolic link that content or a template moves aside becomes NAME.cf-moved"],
  },
  regionMayComeLater: {
    "3.0": [false, "no region follows a file's last line, and one that is missing is an error at once"],
    "3.24": [
      true,
      "a region may follow the last line, and one that is missing is an error only in the last pass",
    ],
  },
  insertsAroundDelimiters: {
    "3.0": [false, "lines are inserted between the delimiters of a region"],
    "3.27": [
      true,
      "lines inserted before a region go before its first delimiter, and include_end_delimiter counts for insertions",
    ],
  },
  dropsNewlineAfterTree: {
    "3.0": [false, "a newline that ends the promiser of insert_tree is inserted too"],
    "3.27": [true, "a newline that ends the promiser of insert_tree is left out"],
  },
  barePackageUsesModule: {
    "3.0": [false, "a packages promise without attributes uses the package_method named generic"],
    "3.24": [
      true,
      "a packages promise without attributes uses common control's package_module, if that is set",
    ],
  },
  quotesPackageNames: {
    "3.0": [false, "a shell reads the names in the commands of a package_method"],
    "3.27": [true, "each name in the commands of a package_method is quoted for the shell"],
  },
  showsEvaluationOrder: {
    "3.0": [false, "bundles in --policy-output-format=json have no evaluation_order"],
    "3.27": [true, "bundles in --policy-output-format=json have an evaluation_order"],
  },
  profileForm: {
    "3.0": ["table", "cf-agent --profile lists the slowest bundles and promises"],
    "3.27": ["json", "cf-agent --profile prints the time of each bundle and promise as JSON"],
  },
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
  trustsCommandsOfPolicy: {
    "3.0": [true, "a process_stop or package_method command that exits with 0 has repaired its promise"],
    unnamed: [
      false,
      "after a process_stop or package_method command, the processes or packages are looked at again",
    ],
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
  roundsReals: {
    "3.0": [false, "a real in data keeps its spelling, and a real variable 15 digits"],
    "3.21": [true, "a real in data is shown with two decimals and stored with four; a real variable has six"],
    unnamed: [false, "a real in data keeps its spelling, and a real variable 15 digits"],
  },
  jsonEscapes: {
    "3.0": ["once", "the escapes of JSON are decoded once"],
    "3.21": ["twice-but-unicode", "the escapes of a JSON value are decoded twice, and Unicode escapes stay"],
    "3.27": ["twice", "the escapes of a JSON value are decoded twice"],
    unnamed: ["once", "the escapes of JSON are decoded once"],
  },
  yamlNumberEndsAtSpace: {
    "3.0": [false, "a YAML value such as `30 2` is text"],
    "3.21": [true, "a YAML value such as `30 2` is its first number"],
    unnamed: [false, "a YAML value such as `30 2` is text"],
  },
  csvDialect: {
    "3.0": ["as-saved", "a table in CSV has no blank records, and may start with `sep=`"],
    "3.21": ["cfengine", "a blank line of CSV is a record, and a stray quote voids a file without CRLF"],
    unnamed: ["as-saved", "a table in CSV has no blank records, and may start with `sep=`"],
  },
  envDialect: {
    "3.0": ["shell", "env files may have `export`, comments after values, and values of several lines"],
    "3.21": ["cfengine", "each line of an env file stands alone, and a backslash always escapes"],
    unnamed: ["shell", "env files may have `export`, comments after values, and values of several lines"],
  },
  mustacheDialect: {
    "3.0": ["standard", "a mustache section takes any value, `.` included"],
    "3.21": ["cfengine", "a mustache section takes a boolean or a container, by name"],
    unnamed: ["standard", "a mustache section takes any value, `.` included"],
  },
  editsMixedLineEnds: {
    "3.0": [true, "edits see no line ending, even where CRLF and LF are mixed"],
    "3.21": [false, "edits see the carriage returns of a file that mixes CRLF and LF"],
    unnamed: [true, "edits see no line ending, even where CRLF and LF are mixed"],
  },
  doubtfulDataLevel: {
    "3.0": ["warning", "doubtful data, such as a repeated key, gets a warning"],
    "3.21": ["verbose", "doubtful data, such as a repeated key, is mentioned only with --verbose"],
    unnamed: ["warning", "doubtful data, such as a repeated key, gets a warning"],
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

/** Whether a function or attribute that came with `since` exists. With no release named, all do. */
export function hasWord({ name }: Release, { since }: { readonly since?: ReleaseName }): boolean {
  return since === undefined || name === undefined ||
    RELEASE_NAMES.indexOf(name) >= RELEASE_NAMES.indexOf(since);
}

export function hasFacts(release: Release, group: "roles" | "inventory"): boolean {
  return release.laterFacts.some((known) => known === group);
}

/** The earliest release that has all of a CFEngine version such as "3.22.0", or else the latest. */
export function releaseCovering(version: string): ReleaseName {
  const minorOf = (text: string) => Number(text.split(".")[1]);
  return RELEASE_NAMES.slice(1).find((name) => minorOf(name) >= minorOf(version)) ?? RELEASE_NAMES.at(-1)!;
}

export function releaseOf(name: ReleaseName | undefined): Release {
  const release: Record<string, unknown> = { name };
  for (const [key, difference] of Object.entries(DIFFERENCES)) {
    release[key] = meaningUnder(difference, name)[0];
  }
  return release as Release;
}
