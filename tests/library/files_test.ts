import { testCases } from "../support/library_cases.ts";

const TREE = `mkdir -p t/d/e t/skip; echo 12345678 > t/big.log; echo 1 > t/old.log; echo 1 > t/old.txt
  : > t/d/e/deep; : > t/skip/in; ln -s /etc/hostname t/link; touch -d '10 days ago' t/old.* t/skip`;

/** A row is what the promise says and the names that it reaches. */
function searches(name, rows) {
  return {
    name,
    before: `${TREE}; printf '#!/bin/sh\\necho "$2" >> "$1"\\n' > note; chmod +x note`,
    main: `vars: "logs" slist => { ".*[.]log" }; "skip" slist => { "skip" };
      files: ${
      rows.map(([promise], i) =>
        `"$DIR/t" ${promise}, transformer => "$DIR/note $DIR/seen${i} $(this.promiser)";`
      )
        .join("\n")
    }`,
    look: rows.map((_, i) => `echo ${i}: $(sed 's|.*/||' seen${i} | sort -u)`).join("; "),
    shows: rows.map(([, names], i) => `${i}: ${names}`).join("\n"),
    once: true,
  };
}

const top = (selection) => `depth_search => recurse("1"), ${selection}`;

export const CASES = [
  {
    name: "modes, owners and access lists",
    isolated: true,
    before: "touch a b c d e f g; mkdir h; chown 2:2 f",
    main: `vars: "acl" slist => { "user:*:rw", "group:*:r", "all:r", "user:bin:rw" };
      files: "$DIR/a" perms => m("600"); "$DIR/b" perms => mo("640", "bin"); "$DIR/c" perms => mog("604", "bin", "sys");
      "$DIR/d" perms => og("bin", "sys"); "$DIR/e" perms => owner("bin"); "$DIR/f" perms => system_owned("400");
      "$DIR/g" acl => access_generic(@(acl)); "$DIR/h/." perms => m("640");`,
    look: "stat -c '%n %a %U %G' a b c d e f h; ls -l g | cut -c-11",
    shows: `a 600 root root\nb 640 bin root\nc 604 bin sys\nd 644 bin sys\ne 644 bin root\nf 400 root root
      h 640 root root\n-rw-rw-r--+`,
  },
  {
    name: "local copies",
    before: `echo new > from; chmod 751 from; touch -d '1 hour ago' from; mkdir to; cd to
      for f in cp dcp backup nb nbd seed perms permsd; do echo old > $f; done; touch -d '1 day ago' backup nb seed perms`,
    main: `files:
      "$DIR/to/cp" copy_from => local_cp("$DIR/from"); "$DIR/to/dcp" copy_from => local_dcp("$DIR/from");
      "$DIR/to/backup" copy_from => backup_local_cp("$DIR/from"); "$DIR/to/nb" copy_from => no_backup_cp("$DIR/from");
      "$DIR/to/nbd" copy_from => no_backup_dcp("$DIR/from"); "$DIR/to/seed" copy_from => seed_cp("$DIR/from");
      "$DIR/to/seed2" copy_from => seed_cp("$DIR/from"); "$DIR/to/perms" copy_from => perms_cp("$DIR/from");
      "$DIR/to/permsd" copy_from => perms_dcp("$DIR/from");`,
    look: "cd to; grep . * | sed 's/_[0-9].*[.]/_DATE./' | xargs; stat -c %a perms permsd",
    shows: "backup:new backup_DATE.cfsaved:old cp:old dcp:new dcp.cfsaved:old nb:new nbd:new perms:new " +
      "perms.cfsaved:old permsd:new permsd.cfsaved:old seed:old seed2:new\n751\n751",
  },
  {
    name: "mirrors",
    before: "mkdir -p from/d a b; echo 1 > from/d/f; chmod 640 from/d/f; touch a/junk b/junk",
    main: `files: "$DIR/a" copy_from => copyfrom_sync("$DIR/from"), depth_search => recurse("inf");
      methods: "b" usebundle => dir_sync("$DIR/from", "$DIR/b"); "new" usebundle => dir_sync("$DIR/from", "$DIR/new");
      "c" usebundle => file_copy("$DIR/from/d/f", "$DIR/c");`,
    look: "find a b c new -type f -printf '%p %m\\n'",
    shows: "a/d/f 640\nb/d/f 640\nc 640\nnew/d/f 640",
  },
  {
    name: "links",
    before: "mkdir from kids; touch from/a from/b kids/b taken taken2",
    main:
      `files: "$DIR/s" link_from => ln_s("$DIR/nowhere"); "$DIR/r" link_from => linkfrom("$DIR/from/a", "relative");
      "$DIR/kids" link_from => linkchildren("$DIR/from");
      methods: "s" usebundle => file_link("$DIR/from/a", "$DIR/taken");
      "h" usebundle => file_hardlink("$DIR/from/b", "$DIR/hard");`,
    look: "readlink s r kids/a kids/b taken; stat -c %h hard",
    shows: "$DIR/nowhere\n./from/a\n$DIR/from/a\n$DIR/from/a\n2",
  },
  searches("selecting files", [
    [top("file_select => plain"), "big.log old.log old.txt"],
    [top("file_select => by_name(@(logs))"), "big.log old.log"],
    [top('file_select => name_age(".*log", "5")'), "old.log"],
    [top('file_select => days_old("5")'), "old.log old.txt skip"],
    [top("file_select => older_than(0, 0, 9, 23, 0, 0)"), "old.log old.txt skip"],
    [top('file_select => filetype_older_than("plain", "5")'), "old.log old.txt"],
    [top('file_select => size_range("1", "5")'), "old.log old.txt"],
    [
      'depth_search => recurse_ignore("inf", @(skip)), file_select => plain',
      "big.log deep old.log old.txt",
    ],
  ]),
  {
    name: "selecting what to delete",
    before:
      `${TREE}; for i in 1 2 3 4 5 6 7; do cp -a t t$i; done; mkdir t1/empty; rm t7/skip/in; touch -d '9 days ago' t7/skip`,
    main: `vars: "logs" slist => { ".*[.]log", "d", "e", "skip" }; "empty" slist => { "empty" };
      "kinds" slist => { "plain", "dir" };
      files: ${
      [
        "file_select => by_name(@(empty))",
        "file_select => not_dir",
        "file_select => ex_list(@(logs))",
        'file_select => exclude("old.*|d|e|skip")',
        'file_select => symlinked_to("/etc/.*")',
        "file_select => all",
        'file_select => filetypes_older_than(@(kinds), "5")',
      ].map((selection, i) =>
        `"$DIR/t${i + 1}" depth_search => recurse("inf"), delete => tidy, ${selection};`
      )
        .join("\n")
    }`,
    look: "for i in 1 2 3 4 5 6 7; do echo $i: $(find t$i -mindepth 1 -printf '%f\\n' | sort); done",
    shows: `1: big.log d deep e in link old.log old.txt skip\n2: d e skip\n3: big.log d e old.log skip
      4: d e old.log old.txt skip\n5: big.log d deep e in old.log old.txt skip\n6:\n7: big.log d deep e link`,
  },
  {
    name: "the top folder of a search",
    before: "mkdir -p a/d b/d c/d; touch a/f",
    main: `files: "$DIR/a" depth_search => recurse("inf"), file_select => dirs, perms => m("700");
      "$DIR/b" depth_search => recurse_with_base("inf"), perms => m("700");
      "$DIR/c" depth_search => include_base, perms => m("700");`,
    look: "stat -c %a a a/d a/f b b/d c | xargs",
    shows: "755 700 644 700 700 700",
  },
  {
    name: "renaming",
    once: true,
    before: "echo 1 > a; echo 2 > b; echo 3 > c; echo 12345 > big; echo 1 > small",
    main:
      `files: "$DIR/a" rename => disable; "$DIR/b" rename => to("$DIR/b2"); "$DIR/c" rename => rotate("2");
      "$DIR/small" file_select => bigger_than("4"), rename => rotate("1");
      methods: "logs" usebundle => logrotate(@(logs), "4", "2");
      vars: "logs" slist => { "$DIR/big", "$DIR/small" };`,
    look: "wc -c a* b* c* s* | xargs; stat -c %a a*",
    shows: "2 a.cfdisabled 2 b2 0 big 6 big.1 0 c 2 c.1 2 small 14 total\n644",
  },
  {
    name: "whole files",
    before: `echo '{{k}}' > t; echo '{ "k": "file" }' > j; for f in a empty gone; do echo old > $f; done`,
    main: `vars: "d" data => '{ "k": "data" }';
      methods: "a" usebundle => file_make("$DIR/a", "one$(const.n)two");
      "b" usebundle => file_make_mog("$DIR/b", "b", "640", "$(this.promiser_uid)", "$(this.promiser_gid)");
      "c" usebundle => file_make_mustache("$DIR/c", "$DIR/t", @(d));
      "d" usebundle => file_make_mustache_with_perms("$DIR/d", "$DIR/t", @(d), "604", "$(this.promiser_uid)", "$(this.promiser_gid)");
      "e" usebundle => file_mustache("$DIR/t", "$DIR/j", "$DIR/e");
      "f" usebundle => file_mustache_jsonstring("$DIR/t", '{ "k": "text" }', "$DIR/f");
      "empty" usebundle => file_empty("$DIR/empty"); "made" usebundle => file_empty("$DIR/made");
      "gone" usebundle => file_tidy("$DIR/gone");`,
    look: "cat a b c d e f empty | xargs; stat -c %a b d; ls empty gone made 2>/dev/null",
    shows: "one two b data data file text old\n640\n604\nempty\nmade",
  },
  {
    name: "deleting trees",
    before: `${TREE}; for i in a b c 'x+y'; do cp -a t $i; done; ln -s t link; mkdir -p s/d xxy; touch file
      touch -d '9 days ago' b/d/e/deep c/d/e/deep`,
    main: `methods: "a" usebundle => rm_rf("$DIR/a"); "link" usebundle => rm_rf("$DIR/link");
      "file" usebundle => rm_rf("$DIR/file"); "odd" usebundle => rm_rf("$DIR/x+y");
      "s" usebundle => rm_rf_depth("$DIR/s", "2"); "b" usebundle => prunedir("$DIR/b", "5");
      "c/d" usebundle => prunetree("$DIR/c/d", "inf", "5");`,
    look: "ls | xargs; for d in t b c; do find $d -type f -printf '%f\\n' | sort | xargs; done",
    shows: "b c t work xxy\nbig.log deep in old.log old.txt\nbig.log deep in\nbig.log in old.log old.txt",
  },
  {
    name: "rm_rf refuses the root, an empty name and a way up",
    isolated: true,
    once: true,
    before: "mkdir -p d/e; touch d/f",
    main: `vars: "names" slist => { "/", "", "//.", "d", "$DIR/d/e/.." };
      methods: "it" usebundle => rm_rf("$(names)"), classes => results("bundle", "rm");
      reports:
      rm_failed.!rm_repaired:: "failed";`,
    look: "ls d",
    shows: ["/", "", "//.", "d", "$DIR/d/e/.."]
      .map((name) => `Refusing to delete '${name}': give an absolute path below /, without '..'\n`).join("") +
      "failed\ne\nf",
  },
  {
    name: "a name that looks like a regex reaches no other file",
    before: "mkdir d+ dd; echo old | tee f+ ff ll d+/x dd/x >/dev/null; touch -d '9 days ago' d+/x dd/x",
    main: `methods:
      "make" usebundle => file_make("$DIR/f+", "new");
      "link" usebundle => file_link("$DIR/f+", "$DIR/l+");
      "prune" usebundle => prunedir("$DIR/d+", "3");`,
    look: "cat l+ ff ll; echo d*/x",
    shows: "new\nold\nold\ndd/x",
  },
  {
    name: "crontabs",
    isolated: true,
    main: `methods: "job" usebundle => cronjob("/bin/true", "bin", "3", "5,35");`,
    look: "cd /var/spool/cron/crontabs; cat bin; stat -c '%a %U' bin; ls",
    shows: "5,35 3 * * * /bin/true\n600 bin\nbin",
  },
];

testCases(import.meta, CASES);
