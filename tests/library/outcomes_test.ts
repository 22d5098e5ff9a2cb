import { testCases } from "../support/library_cases.ts";

/** Keeps a promise with each outcome under a classes body, `X` standing for the outcome, and lists the classes. */
function outcomes(name, body, shows) {
  const promises = [["k", "$DIR/there"], ["r", "$DIR/new"], ["f", "$DIR/there/no"]]
    .map(([x, path]) => `"${path}" create => "true", classes => ${body.replaceAll("X", `z${x}z`)};`);
  return {
    name,
    once: true,
    before: "touch there",
    main: `files: ${promises.join("\n")} methods: "list" usebundle => list, inherit => "true";`,
    more:
      `bundle agent list { reports: "$(with)" with => join(" ", sort(classesmatching(".*z[krf]z.*"), "lex")); }`,
    shows,
  };
}

const GENERIC = "promise_kept_zkz promise_repaired_zrz repair_failed_zfz zfz_error zfz_failed zfz_not_kept " +
  "zfz_not_ok zfz_reached zkz_kept zkz_ok zkz_reached zrz_ok zrz_reached zrz_repaired";

function autorun(name, define, shows) {
  const bundle = (name, tag) =>
    `bundle agent ${name} { meta: "tags" slist => { "${tag}" }; reports: "${name}"; }`;
  return {
    name,
    define,
    once: true,
    before: `mkdir -p work/inputs/services/autorun; echo '${
      bundle("a", "autorun")
    }' > work/inputs/services/autorun/a.cf`,
    main: 'methods: "autorun";',
    more: `body common control { inputs => { "$(sys.libdir)/autorun.cf" }; } ${bundle("b", "autorun")} ${
      bundle("c", "other")
    }`,
    shows,
  };
}

export const CASES = [
  outcomes(
    "results",
    'results("namespace", "X")',
    "zfz_error zfz_failed zfz_not_kept zfz_reached zkz_kept zkz_reached zrz_reached zrz_repaired",
  ),
  outcomes("generic classes", 'classes_generic("X")', GENERIC),
  outcomes("scoped generic classes", 'scoped_classes_generic("namespace", "X")', GENERIC),
  {
    name: "one class for an outcome",
    once: true,
    before: "touch there",
    main: `classes: "doomed" scope => "namespace"; "spared" scope => "namespace";
      files: ${
      [
        'classes => if_repaired("X_repaired")',
        'classes => if_ok("X_ok")',
        'classes => if_notkept("X_notkept")',
        'classes => if_else("X_yes", "X_no")',
        'classes => cf2_if_else("X_yes2", "X_no2")',
        'classes => always("X_always")',
        'classes => state_repaired("X_state")',
        'classes => enumerate("X_counted")',
        'classes => results("bundle", "X_local")',
      ].flatMap((body, i) =>
        [["zk", "there"], ["zr", `new${i}`], ["zf", "there/no"]]
          .map(([x, path]) => `"$DIR/${path}" create => "true", ${body.replaceAll("X", x)};`)
      ).join("\n")
    }
      "$DIR/there" create => "true", classes => if_ok_cancel("doomed");
      "$DIR/there/no" create => "true", classes => if_ok_cancel("spared");
      methods: "list" usebundle => list;`,
    more: `bundle agent list { reports:
      "$(with)" with => join(" ", sort(classesmatching("(mXC_)?z[krf]_.*|doomed|spared"), "lex")); }`,
    shows: "mXC_zk_counted mXC_zr_counted spared zf_always zf_no zf_no2 zf_notkept zk_always zk_ok zk_yes " +
      "zr_always zr_ok zr_repaired zr_state zr_yes zr_yes2",
  },
  {
    name: "exit statuses",
    once: true,
    main: `commands: "/bin/true same" classes => diff_results("bundle", "same");
      "/bin/false differs" classes => diff_results("bundle", "other");
      "/bin/false fixed" classes => cmd_repair("1", "fixed");
      "/bin/true quiet" classes => kept_successful_command, action => log_repaired("$DIR/log", "quiet");
      "/bin/true loud" action => log_repaired("$DIR/log", "loud");
      reports:
      same_kept.other_failed.fixed:: "as promised";`,
    look: "sed 's/^.*[0-9]\\{4\\}, //' log",
    shows: "as promised\nloud",
  },
  {
    name: "promises that only warn",
    once: true,
    main:
      `files: "$DIR/a" create => "true", action => warn_only; "$DIR/b" create => "true", action => policy("warn");
      "$DIR/c" create => "true", action => policy("fix");`,
    look: "ls",
    shows: "c\nwork",
  },
  {
    name: "shells, folders and output",
    once: true,
    before:
      `mkdir d; printf '#!/bin/sh\\necho "$1 $PWD" >> %s/log; echo said_$1\\n' "$PWD" > say; chmod +x say`,
    main:
      `commands: "$DIR/say a" contain => in_dir("$DIR/d"); "$DIR/say b" contain => silent_in_dir("$DIR/d");
      "cd / && $DIR/say c" contain => in_shell; "cd / && $DIR/say d" contain => in_shell_bg;
      "cd / && $DIR/say e" contain => in_shell_and_silent; "../say f" contain => in_dir_shell("$DIR/d");
      "../say g" contain => in_dir_shell_and_silent("$DIR/d"); "/usr/bin/env -C / $DIR/say h" contain => silent;`,
    look: "xargs < log; grep -o 'Q: .*said_.$' output | sed 's/.*_//' | xargs",
    shows: "a $DIR/d b $DIR/d c / d / e / f $DIR/d g $DIR/d h /\na c d f",
  },
  {
    name: "printing files",
    once: true,
    before: "seq 12 > f",
    main: `reports: "cat" printfile => cat("$DIR/f"); "head" printfile => head("$DIR/f");
      "head_n" printfile => head_n("$DIR/f", "1"); "tail" printfile => tail("$DIR/f");
      "tail_n" printfile => tail_n("$DIR/f", "2");`,
    shows:
      "cat 1 2 3 4 5 6 7 8 9 10 11 12 head 1 2 3 4 5 6 7 8 9 10 head_n 1 tail 3 4 5 6 7 8 9 10 11 12 tail_n 11 12"
        .replaceAll(" ", "\n"),
  },
  {
    name: "paths, file facts and optional bundles",
    once: true,
    before: "echo 123 > f",
    main: `methods: "f" usebundle => fileinfo("$DIR/f"); "here" usebundle => run_ifdefined("default", "here");
      "absent" usebundle => run_ifdefined("default", "h.re");
      reports: "$(fileinfo.stat[$DIR/f][size]) $(fileinfo.stat[$DIR/f][permoct])";
      "$(with) $(paths.shadow) $(paths.tmp_path)" with => basename("$(paths.update_rc_d)");
      _stdlib_path_exists_sed._stdlib_has_path_prelink::
      "sed" if => and(isexecutable("$(paths.sed)"), strcmp("$(paths.sed)", "$(paths.path[sed])"));`,
    more: `bundle agent here { reports: "here"; }`,
    shows: "here\n4 644\nupdate-rc.d /etc/shadow /tmp\nsed",
  },
  {
    name: "merging containers",
    once: true,
    main:
      `vars: "a" data => '{ "x": 1, "y": 2 }'; "b" data => '{ "y": 3 }'; "both" slist => { "main.a", "main.b" };
      "c" data => "[1]"; "twice" slist => { "main.c", "main.c" };
      methods: "m" usebundle => cmerge("m", @(both)); "n" usebundle => cmerge("n", @(twice));
      reports: "$(cmerge.m[x]) $(cmerge.m[y]) $(cmerge.n_str)";`,
    shows: "1 3 [1,1]",
  },
  autorun("autorun finds files and runs their tagged bundles in order", ["services_autorun"], "a\nb"),
  autorun("autorun does nothing without its class", undefined, ""),
];

testCases(import.meta, CASES);
