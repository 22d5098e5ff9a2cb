/** The rows of the table of releases that came after 3.21. Each is seen on both sides of its change. */
import assert from "node:assert/strict";
import { program as agent } from "../../runtime/cli/cf-agent.ts";
import { program as promises } from "../../runtime/cli/cf-promises.ts";
import { FactCollector } from "../../runtime/host/facts/facts.ts";
import { discoverDistribution } from "../../runtime/host/facts/distribution.ts";
import { nameMoreSystems } from "../../runtime/host/facts/later_facts.ts";
import { DIFFERENCES } from "../../runtime/language/releases.ts";
import { evaluateCalls } from "../support/calls.ts";
import { Scratch } from "../support/scratch.ts";

/** `look` gets a fresh folder and a release, and gives what `expected` has for it. "none" is no release named. */
function row(name, expected, look) {
  Deno.test(`releases: ${name}`, async () => {
    assert.ok(name in DIFFERENCES);
    for (const [release, value] of Object.entries(expected)) {
      using scratch = new Scratch();
      const compatibility = release === "none" ? undefined : release;
      const run = (promises, rest = "") =>
        scratch.run(`bundle agent main { ${promises} } ${rest}`, { compatibility });
      const call = (text, vars) => evaluateCalls(scratch, [text], { compatibility, vars }).results[0];
      const cli = async (program, policy, ...flags) =>
        (await scratch.cli(
          program,
          ...compatibility ? ["--compat", release] : [],
          ...flags,
          scratch.policy(policy),
        )).output;
      assert.deepEqual(await look({ scratch, run, call, cli }), value, release);
    }
  });
}

const PERMS = 'body perms mode(m) { mode => "$(m)"; rxdirs => "false"; }';
const editing = (promises) =>
  `bundle edit_line change { insert_lines: ${promises} }
  body select_region section { select_start => "\\[a\\]"; select_end => "\\[.*"; select_end_match_eof => "true";
    include_end_delimiter => "true"; }
  body location before { before_after => "before"; }`;

row("features", {
  none: ["feature_tls_1_0"],
  "3.24": ["feature_curl", "feature_tls_1_0"],
  "3.27": ["feature_curl", "feature_pam"],
}, ({ call }) => call('sort(classesmatching("feature_(pam|curl|tls_1_0)"))'));

row("editsKeepArrays", { none: ["a", "b"], "3.21": ["a", "ab"], "3.27": ["a", "ab"] }, ({ run }) =>
  run(
    `vars: "name" slist => { "a", "b" }; files: "$DIR/$(name)" create => "true", edit_line => note("$(name)");`,
    `bundle edit_line note(name) { vars: "seen[$(name)]" string => "";
      reports: "$(with)" with => join("", sort(getindices("seen"), "lex")); }`,
  ).reports);

row("laterFacts", {
  none: [],
  "3.24": ["Client 1"],
  "3.27": ["Client 1", "community 7 WORK/ppkeys WORK/modules", "default:main"],
}, ({ scratch, run }) => {
  scratch.write("work/policy_server.dat", "127.0.0.2\n");
  return run(
    'methods: "inner";',
    `body common control { version => "7"; } bundle agent inner { reports:
    cfengine_client:: "$(sys.cfengine_roles) $(with)" with => string_length("$(const.linesep)");
    notice_mode.warning_mode.error_mode:: "$(sys.cf_edition) $(sys.policy_version) $(sys.keydir) $(sys.moduledir)";
    "$(this.calling_bundle)" if => and("$(sys.time_based_hr_qoh).$(sys.time_based_gmt_min_span_5)",
      classmatch("$(sys.cpusockets)_cpusockets?"), regcmp("[0-9]+|Unknown", "$(sys.os_version_minor)")); }`,
  )
    .reports.map((line) => line.replaceAll(scratch.work, "WORK"));
});

Deno.test("releases: namesMoreSystems", () => {
  const files = {
    "/etc/os-release": 'ID="amzn"\nVERSION_ID="2"\n',
    "/etc/system-release": "Amazon Linux release 2",
  };
  const [known, found] = [new FactCollector(), new FactCollector()];
  discoverDistribution(known, (path) => files[path], "root");
  nameMoreSystems(found, known.facts());
  const valuesIn = (facts) =>
    ["flavor", "os_name_human", "os_version_major"].map((key) =>
      facts.facts().variables.find(({ name }) => name === key).value
    );
  assert.deepEqual(valuesIn(known), ["AmazonLinux", "Unknown", "Unknown"]);
  assert.deepEqual(valuesIn(found), ["amazon_linux_2", "Amazon", "2"]);
});

row("warnsOfIgnoreListInInputs", { none: false, "3.24": true }, ({ scratch, run }) => {
  scratch.write("work/inputs/ignore_interfaces.rx", "veth.*\n");
  return /warning: .*ignore_interfaces.rx' is still read/.test(run("").output);
});

row(
  "agentReadsDaemonBundles",
  { none: ["1"], "3.24": ["$(rules.a)"] },
  ({ run }) => run('reports: "$(rules.a)";', 'bundle server rules { vars: "a" string => "1"; }').reports,
);

row("idlePromiseWarning", {
  none: ["was requested for file"],
  "3.24": ["requested for files promise", "requested for processes promise"],
}, ({ run }) =>
  run('files: "$DIR/a" comment => "c"; processes: "no such process"; reports: "r";')
    .output.match(/was requested for file|requested for \w+ promise/g));

row(
  "keepsArglistItemsWhole",
  { none: "[a][b][c][d]", "3.24": "[a][b  c]['d']" },
  ({ run }) =>
    /Q: ".*": (.*)/.exec(
      run(`commands: "/usr/bin/printf [%s]" args => "a", arglist => { "b  c", "'d'" };`).output,
    )[1],
);

row(
  "unlistedExitCodeLevel",
  { none: "info", "3.24": "error" },
  ({ run }) =>
    /(\w+): Command .* not defined as/.exec(
      run('commands: "/bin/false" classes => c;', 'body classes c { kept_returncodes => { "0" }; }').output,
    )[1],
);

row(
  "tagsModuleOutput",
  { none: [], "3.24": ["source=module", "derived_from=/bin/echo =v=1"] },
  ({ run }) =>
    run(`commands: "/bin/echo =v=1" module => "true"; vars: "tags" slist => getvariablemetatags("echo.v");
    reports: "$(tags)" if => isvariable("tags");`).reports,
);

row(
  "listsHaveIndices",
  { none: [], "3.24": [], "3.27": ["0", "1"] },
  ({ call }) => call('getindices("list")', '"list" slist => { "x", "y" };'),
);

row(
  "validJsonEndsWithValue",
  { "3.21": true, "3.24": false, none: false },
  ({ call }) => call("validjson('{} x')"),
);

row(
  "listsOutermostClassesFirst",
  { none: ["c3", "c2", "c1"], "3.24": ["c2", "c1", "c3"] },
  ({ run }) =>
    run(
      'classes: "c1"; "c2"; methods: "inner" inherit => "true";',
      'bundle agent inner { classes: "c3"; vars: "found" slist => classesmatching("c[0-9]"); reports: "$(found)"; }',
    ).reports,
);

row(
  "globbing",
  { none: "/d /dead /d/f", "3.24": " /.h /d /d/f", "3.27": "/ /.h /d/ /d/f" },
  ({ scratch, call }) => {
    for (const name of ["top/.h", "top/d/f"]) scratch.write(name, "");
    Deno.symlinkSync("nowhere", scratch.path("top/dead"));
    return call('findfiles("$DIR/top/**")').join(" ").replaceAll(scratch.path("top"), "");
  },
);

row("newDirectoryTakesPerms", { none: [0o700, 0o755], "3.24": [0o755, 0o755] }, ({ scratch, run }) => {
  run('files: "$DIR/a/b/." create => "true", perms => mode("755");', PERMS);
  return [scratch.mode("a"), scratch.mode("a/b")];
});

row("modeChangeNamesKind", { none: "Object", "3.24": "Regular file" }, ({ scratch, run }) => {
  scratch.write("a", "");
  return /info: (.*) '.*' had permissions/.exec(
    run('files: "$DIR/a" perms => mode("600");', PERMS).output,
  )[1];
});

row("permsReachThroughLink", { none: 0o600, "3.24": 0o644 }, ({ scratch, run }) => {
  Deno.symlinkSync(scratch.write("a", ""), scratch.path("link"));
  run('files: "$DIR/link" perms => mode("600");', PERMS);
  return scratch.mode("a");
});

row("searchesPlainFile", { none: false, "3.24": true }, ({ scratch, run }) => {
  scratch.write("a", "");
  run(
    'files: "$DIR/a" depth_search => all, rename => off;',
    'body depth_search all { depth => "inf"; } body rename off { disable => "true"; }',
  );
  return scratch.exists("a.cfdisabled");
});

row(
  "obstructingLinkIsSaved",
  { none: ["old", "new", false], "3.24": ["old", "new", true] },
  ({ scratch, run }) => {
    Deno.symlinkSync(scratch.write("a", "old"), scratch.path("link"));
    run('files: "$DIR/link" content => "new", move_obstructions => "true";');
    return [scratch.read("a"), scratch.read("link"), scratch.exists("link.cf-moved")];
  },
);

row("regionMayComeLater", { none: ["[a]\n", true], "3.24": ["[a]\nx\n", false] }, ({ scratch, run }) => {
  scratch.write("a", "");
  const { output } = run(
    'files: "$DIR/a" edit_line => change;',
    editing('"x" select_region => section; "[a]";'),
  );
  return [scratch.read("a"), output.includes("error:")];
});

Deno.test("releases: a region that never comes is an error, once", () => {
  using scratch = new Scratch();
  scratch.write("a", "other\n");
  const policy = `bundle agent main { files: "$DIR/a" edit_line => change; } ${
    editing('"x" select_region => section;')
  }`;
  assert.equal(
    scratch.run(policy, { compatibility: "3.27" }).output.match(/could not select an edit region/g).length,
    1,
  );
});

row(
  "insertsAroundDelimiters",
  { none: "[a] first 1 last [b] 2 ", "3.27": "first [a] 1 [b] last 2 " },
  ({ scratch, run }) => {
    scratch.write("a", "[a]\n1\n[b]\n2\n");
    const bundle = editing(
      '"first" select_region => section, location => before; "last" select_region => section;',
    );
    for (const _ of ["repair", "again"]) run('files: "$DIR/a" edit_line => change;', bundle);
    return scratch.read("a").replaceAll("\n", " ");
  },
);

row("dropsNewlineAfterTree", { none: "<a><b/>\n</a>", "3.27": "<a><b/></a>" }, ({ scratch, run }) => {
  scratch.write("a", "<a/>");
  run(
    'files: "$DIR/a" edit_xml => change;',
    'bundle edit_xml change { insert_tree: "<b/>\n" select_xpath => "/a"; }',
  );
  return /<a>.*<\/a>/s.exec(scratch.read("a"))[0];
});

row("barePackageUsesModule", { none: false, "3.24": true }, ({ scratch, run }) => {
  scratch.write(
    "work/modules/packages/mock",
    `#!/bin/sh
    case $1 in supports-*) echo 1;; get-*) printf 'PackageType=repo\\nName=tool\\n';;
      repo-install) cat > ${scratch.path("asked")};; esac`,
    0o755,
  );
  run(
    'packages: "tool";',
    `body common control { package_module => "mock"; }
    body package_module mock { query_installed_ifelapsed => "0"; query_updates_ifelapsed => "0"; }`,
  );
  return scratch.exists("asked") && scratch.read("asked").includes("Name=tool");
});

row(
  "quotesPackageNames",
  { none: "[a][b]", "3.27": "[a b]" },
  ({ run }) =>
    /info: Q:.*\.\.\.:(.*)/.exec(
      run(
        'packages: "a b" package_policy => "add", package_method => echo;',
        `body package_method echo { package_list_command => "/bin/true"; package_installed_regex => ".+";
      package_list_name_regex => "(.+)"; package_list_version_regex => "(.+)"; package_add_command => "/usr/bin/printf '[%s]'"; }`,
      ).output,
    )[1],
);

row(
  "showsEvaluationOrder",
  { none: [undefined, undefined], "3.27": ["undefined", "top_down"] },
  async ({ cli }) =>
    JSON.parse(
      await cli(
        promises,
        'bundle agent a {} body file control { evaluation_order => "top_down"; } bundle agent b {}',
        "-p",
        "json",
      ),
    )
      .bundles.map((bundle) => bundle.evaluation_order),
);

row("profileForm", { none: "Slowest bundles", "3.27": ["promise x 2", "bundle main 1"] }, async ({ cli }) => {
  const output = await cli(agent, 'bundle agent main { classes: "x"; }', "-K", "--profile");
  if (!output.startsWith("[")) return output.split(":")[0];
  const events = JSON.parse(output).filter(({ elapsed }) => elapsed > 0);
  return [
    ...new Set(
      events.map(({ component, name, callstack }) => `${component} ${name} ${callstack.split(";").length}`),
    ),
  ];
});
