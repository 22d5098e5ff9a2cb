/** A secret is planted in one of many ways and used in others; it must show nowhere but in the promised files. */
import assert from "node:assert/strict";
import fc from "fast-check";
import { program as agent } from "../runtime/cli/cf-agent.ts";
import { Scratch } from "./support/scratch.ts";
import { shell } from "./support/tools.ts";

const BODIES = `
body agent control { auditing => "true"; }
bundle edit_line add(line) { insert_lines: "$(line)"; }
bundle edit_line drop { delete_lines: ".*"; }
bundle edit_xml xml(text) { build_xpath: "/a"; set_text: "$(text)" select_xpath => "/a"; set_attribute: "k" attribute_value => "$(text)", select_xpath => "/a"; }
bundle agent pass(word) { vars: "inner" string => "$(word)"; }
bundle agent fetch { reports: "$(with)" with => readfile("$DIR/secret"), bundle_return_value_index => "it"; }
body copy_from from(source) { source => "$(source)"; compare => "digest"; }
body delete tidy { }
body changes watch { hash => "sha256"; report_changes => "all"; report_diffs => "true"; update_hashes => "true"; }
body action logged { log_string => "$(this.promiser)"; log_repaired => "$DIR/work/log"; measurement_class => "$(this.promiser)"; }
body action held { action_policy => "warn"; }
body action later { background => "true"; }`;

/** Promises that mark the secret, and the reference by which others then use it. */
const SOURCES = [
  [`vars: "s" string => readfile("$DIR/secret"), sensitive => "true";`, "$(plant.s)"],
  [
    `vars: "l" slist => readstringlist("$DIR/secret", "^#", "\\n", 9, 99), sensitive => "true";`,
    "$(plant.l)",
  ],
  [`vars: "d" data => readjson("$DIR/secret.json"), sensitive => "true";`, "$(plant.d[k])"],
  [
    `vars: "n" int => readstringarrayidx("a", "$DIR/secret", "^#", "\\t", 9, 99), sensitive => "true";`,
    "$(plant.a[0][0])",
  ],
  [
    `classes: "c" expression => regextract("(.*)", readfile("$DIR/secret"), "m"), sensitive => "true";`,
    "$(plant.m[1])",
  ],
  [`commands: "/bin/sed s/^/=v=/ $DIR/secret" module => "true", sensitive => "true";`, "$(sed.v)"],
  [`methods: "p" usebundle => pass(readfile("$DIR/secret")), sensitive => "true";`, "$(pass.inner)"],
  [`methods: "f" usebundle => fetch, useresult => "got", sensitive => "true";`, "$(plant.got[it])"],
];

/** None is marked. S stands for the reference. */
const USES = [
  `files: "$DIR/t/a" content => "key=S$(const.n)";`,
  `files: "$DIR/t/a" create => "true", edit_line => add("S");`,
  `files: "$DIR/t/a" edit_line => drop;`,
  `files: "$DIR/t/a" changes => watch;`,
  `files: "$DIR/t/a" delete => tidy;`,
  `files: "$DIR/t/b" copy_from => from("$DIR/t/a");`,
  `files: "$DIR/t/c" content => "S", action => held;`,
  `files: "$DIR/t/d" content => "S", validate_with => "/bin/sh -c 'cat $0; exit 1'";`,
  `files: "$DIR/t/e" create => "true", edit_xml => xml("S");`,
  `vars: "u" string => "S"; files: "$DIR/t/f" template_method => "inline_mustache", edit_template_string => "{{vars.use.u}} {{$vars.use}}";`,
  `vars: "w" string => readfile("/absent/S");`,
  `commands: "/bin/echo S" action => logged, comment => "S", handle => "S";`,
  `commands: "/bin/false" args => "S", action => later;`,
  `commands: "/bin/true" if => strcmp("S", "other");`,
  `processes: "none" process_stop => "/absent S", restart_class => "gone";`,
  `methods: "S";`,
  `reports: "say S"; "$(with)" with => storejson('["S"]');`,
];

const FLAGS = [
  "-n --diff -d",
  "--json --diff -I",
  "--simulate=diff -I",
  "-v --diff --profile --explain=. --show-evaluated-vars",
  "--strict --json",
];

Deno.test("sensitive: a planted secret turns up in no output, file of the work directory or record", async () => {
  await fc.assert(
    fc.asyncProperty(
      fc.constantFrom("Zebra1Quail", "Zebra&<Quail>", "Zebra Quail$", "Zebra;Quail/"),
      fc.constantFrom(...SOURCES),
      fc.array(fc.constantFrom(...USES), { minLength: 3, maxLength: 9 }),
      fc.constantFrom(...FLAGS),
      async (secret, [source, reference], uses, flags) => {
        using scratch = new Scratch();
        scratch.write("secret", `${secret}\n`);
        scratch.write("secret.json", JSON.stringify({ k: secret }));
        scratch.policy(
          `body common control { bundlesequence => { "plant", "use" }; ignore_missing_bundles => "true"; }
          bundle agent plant { ${source} }
          bundle agent use { ${uses.join("\n").replace(/\bS\b/g, () => reference)} }${BODIES}`,
        );
        const { output } = await scratch.cli(agent, "-K", ...flags.split(" "));
        const stored = shell(scratch.dir, "grep -raoE '.{0,40}(Zebr|Quail)' work; true");
        assert.deepEqual(
          `${output}\n${stored}`.match(/.*(?:Zebr|Quail|Internal fault|going to failsafe).*/g),
          null,
        );
      },
    ),
    { seed: 1, numRuns: 50 },
  );
});

Deno.test("sensitive: a file is covered before its promise's turn, when that is passed over, and by any name", async () => {
  using scratch = new Scratch();
  for (const name of ["early", "guarded", "guarded.cf-before-edit", "edited", "tree/leaf"]) {
    scratch.write(name, "Zebra\n");
  }
  Deno.symlinkSync("early", scratch.path("link"));
  scratch.policy(`bundle agent main {
    vars: "names" slist => { "early", "guarded" };
    files:
      "$DIR/link" edit_line => drop; "$DIR/guarded" delete => tidy; "$DIR/guarded.cf-before-edit" delete => tidy;
      "$DIR/edited" edit_line => drop; "$DIR/tree/leaf" delete => tidy;
    never::
      "$DIR/$(names)" content => "x", sensitive => "true";
      "$DIR/edited" edit_line => secret;
      "$DIR/tr.*" copy_from => from("/none"), sensitive => "true"; }
    bundle edit_line secret { insert_lines: "x" sensitive => "true"; }${BODIES}`);
  const { output } = await scratch.cli(agent, "-K", "-I", "--diff");
  assert.equal(output.match(/^# .*\(sensitive\)$/gm).length, 5);
  assert.doesNotMatch(output, /Zebra/);
});
