/** What root's agent does with a folder that another user has filled, and with names that look like shell syntax. */
import assert from "node:assert/strict";
import { Scratch } from "./support/scratch.ts";
import { shell } from "./support/tools.ts";

const BODIES = `
bundle edit_line add { insert_lines: "added"; }
bundle edit_xml xml { build_xpath: "/a"; }
bundle edit_line insert(file) { insert_lines: "$(file)" insert_type => "file"; }
body perms open { mode => "777"; owners => { "4321" }; rxdirs => "false"; }
body acl grant { aces => { "user:4321:rw" }; }
body delete tidy { rmdirs => "true"; }
body rename rotate { rotate => "2"; }
body rename empty { rotate => "0"; }
body rename disable { disable => "true"; disable_mode => "777"; }
body rename to(name) { newname => "$(name)"; }
body depth_search below { depth => "inf"; }
body depth_search through { depth => "inf"; traverse_links => "true"; }
body file_select all { leaf_name => { ".*" }; file_result => "leaf_name"; }
body copy_from copy(source) { source => "$(source)"; compare => "digest"; purge => "true"; preserve => "true"; }
body link_from hard(source) { source => "$(source)"; link_type => "hardlink"; }
body action log(file) { log_string => "logged"; log_kept => "$(file)"; }`;

/** `file` and `folder` in home/ are the stranger's links to what is root's. */
const PROMISES = [
  `files: "home/file" content => "new"`,
  `files: "home/file" edit_line => add`,
  `files: "home/file" edit_xml => xml`,
  `files: "home/file" edit_template_string => "new", template_method => "inline_mustache"`,
  `files: "home/file" perms => open`,
  `files: "home/file" acl => grant`,
  `files: "home/file" touch => "true"`,
  `files: "home/file" rename => rotate`,
  `files: "home/file" rename => empty`,
  `files: "home/file" rename => disable`,
  `files: "home/file" copy_from => copy("$DIR/source/file")`,
  `files: "home/own" edit_line => add`,
  `files: "home/own" copy_from => copy("$DIR/source/file")`,
  `files: "home/own" rename => rotate`,
  `files: "home/own" rename => to("$DIR/home/folder/file")`,
  `files: "home/folder/file" delete => tidy`,
  `files: "home/folder/new" create => "true"`,
  `files: "home/folder/deeper/." create => "true"`,
  `files: "home/folder/." perms => open, depth_search => below`,
  `files: "home/folder/." copy_from => copy("$DIR/source"), depth_search => below`,
  `files: "home/fol.*/f.*" perms => open`,
  `files: "home" perms => open, depth_search => through`,
  `files: "home" delete => tidy, depth_search => through, file_select => all`,
  `files: "home" copy_from => copy("$DIR/source"), depth_search => below`,
  `files: "home/stolen" copy_from => copy("$DIR/home/folder/file")`,
  `files: "home/stolen" edit_template => "$DIR/home/file"`,
  `files: "home/stolen" create => "true", edit_line => insert("$DIR/home/file")`,
  `files: "home/stolen" content => readfile("$DIR/home/file")`,
  `files: "home/stolen" link_from => hard("$DIR/home/folder/file")`,
  `reports: "report" report_to_file => "$DIR/home/file"`,
  `reports: "report" action => log("$DIR/home/file")`,
];

Deno.test("root neither changes nor copies its own files through another user's links (needs root)", {
  ignore: Deno.uid() !== 0,
}, () => {
  for (const promise of PROMISES) {
    using scratch = new Scratch();
    scratch.write("private/file", "<secret/>\n", 0o600);
    for (const name of ["source/file", "source/folder/file"]) scratch.write(name, "copied\n");
    scratch.write("home/own", "own\n");
    shell(
      scratch.path("home"),
      `ln -s ../private folder
      for name in file own.cf-before-edit own.cfsaved own.1 .own.troth-new; do ln -s ../private/file $name; done
      chown -hR 4321:4321 .; touch -d 2001-01-01 ../private/file`,
    );
    const snapshot = () => shell(scratch.dir, "find private -printf '%p %m %U %s %n %T@ %C@\\n'");
    const before = snapshot();
    const { status } = scratch.run(
      `bundle agent main { ${promise.replace('files: "', 'files: "$DIR/')}; } ${BODIES}`,
    );
    assert.deepEqual([status, snapshot(), shell(scratch.dir, "grep -rl secret home; true")], [
      "completed",
      before,
      "",
    ], promise);
  }
});

Deno.test("names and values that look like shell syntax reach commands as one word, and run nothing", () => {
  using scratch = new Scratch();
  const names = ["a b", "x;touch hit", "`touch hit`", "q' 'r", 'd" "e', "line\nbreak", "-rf", "$(touch hit)"];
  for (const name of names) scratch.write(`tree/${name}`, "");
  scratch.write("note", `#!/bin/sh\ncd ${scratch.dir}; log=$1; shift; printf '[%s]\\0' "$@" >>$log\n`, 0o755);
  scratch.run(`bundle agent main { files:
      "$DIR/tree" depth_search => below, file_select => asked, transformer => "$DIR/note transformed $(this.promiser)"; }
    body file_select asked { exec_program => "$DIR/note selected $(this.promiser)"; file_result => "exec_program"; }
    ${BODIES}`);
  const words = names.map((name) => `[${scratch.dir}/tree/${name}]`).sort();
  for (const log of ["selected", "transformed"]) {
    assert.deepEqual(scratch.read(log).split("\0").slice(0, -1).sort(), words);
  }
  assert.equal(scratch.exists("hit"), false);
});
