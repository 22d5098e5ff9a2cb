import assert from "node:assert/strict";
import { program as agent } from "../runtime/cli/cf-agent.ts";
import { program as validator } from "../runtime/cli/cf-promises.ts";
import { Scratch } from "./support/scratch.ts";
import { shell } from "./support/tools.ts";

/** Each secret is "hunter" and a number, which tells where a leak comes from. */
const POLICY = `body agent control { auditing => "true"; }
bundle agent main {
  vars:
    "token" string => "hunter1", sensitive => "true";
    "longer" string => "hunter1-hunter2", sensitive => "true";
    "nested" data => '{"k": ["hunter3"], "pin": 987654321}', sensitive => "true";
    "unread" string => readfile("/absent/hunter4"), sensitive => "true";
    "asked" string => execresult("/bin/echo hunter5", "noshell"), sensitive => "true";
  defaults: "fallback" string => "hunter6", sensitive => "true";
  classes:
    "faulty" expression => regcmp("hunter7(", "a"), sensitive => "true";
    "loud" expression => returnszero("/bin/echo hunter8", "noshell"), sensitive => "true";
  files:
    "$DIR/t/whole" content => "hunter9", sensitive => "true";
    "$DIR/t/whole" edit_line => add("public");
    "$DIR/t/copy" copy_from => from("$DIR/t/whole");
    "$DIR/t/edited" create => "true", edit_line => add("hunter10"), sensitive => "true";
    "$DIR/t/edited" rename => to("$DIR/t/moved");
    "$DIR/t/moved" delete => any;
    "$DIR/t/line" create => "true", edit_line => secret_line;
    "$DIR/t/xml" create => "true", edit_xml => xml, sensitive => "true";
    "$DIR/t/rejected" content => "hunter11", validate_with => "/bin/sh -c 'cat $0; exit 1'", sensitive => "true";
    "$DIR/t/bad" create => "true", perms => mode("$(token)hunter12"), sensitive => "true";
    "$DIR/t/waits" content => concat("hunter13", "$(unset)"), sensitive => "true";
    "$DIR/t/used" content => "$(longer) $(nested[pin]) $(fallback)";
  commands:
    "/bin/echo hunter14" sensitive => "true", action => logged;
    "/bin/echo" args => "hunter15", sensitive => "true", action => later;
    "/bin/echo =defined=hunter16" module => "true", sensitive => "true";
    "/bin/echo hunter17 $(unset)" sensitive => "$(unset)";
    "/bin/false $(token)" action => logged, comment => "$(token)";
    "/bin/echo $(nested[k])" action => logged;
    absent:: "/bin/echo hunter18" sensitive => "true";
  processes: "hunter19" restart_class => "gone", sensitive => "true";
  methods: "called" usebundle => called("hunter20"), sensitive => "true";
  reports: "hunter21" sensitive => "true"; "open $(token)" sensitive => "false";
}
bundle agent called(word) {
  vars: "inner" string => "$(word)";
  commands: "/bin/echo $(word)"; "/bin/true" if => "$(word)";
}
bundle edit_line add(line) { insert_lines: "$(line)"; }
bundle edit_line secret_line { insert_lines: "hunter22" sensitive => "true"; }
bundle edit_xml xml { build_xpath: "/a"; set_text: "hunter23" select_xpath => "/a"; }
body copy_from from(source) { source => "$(source)"; }
body rename to(name) { newname => "$(name)"; }
body delete any { }
body perms mode(mode) { mode => "$(mode)"; rxdirs => "false"; }
body action later { background => "true"; }
body action logged {
  log_string => "$(this.promiser)"; log_repaired => "$DIR/work/log"; measurement_class => "$(this.promiser)";
}`;

for (
  const flags of [
    "-n --diff -d",
    "-n --json --diff",
    "--simulate=manifest-full -I",
    "-d --diff --profile --explain=. --show-evaluated-vars",
    "-K --strict --json --diff -I",
  ]
) {
  Deno.test(`sensitive: nothing is in the output or the work directory after ${flags}`, async () => {
    using scratch = new Scratch();
    const { output } = await scratch.cli(
      agent,
      ...flags.split(" "),
      scratch.write("p.cf", POLICY.replaceAll("$DIR", scratch.dir)),
    );
    const stored = shell(scratch.dir, "grep -raoE 'hunter[0-9]+|987654321' work 2>/dev/null; true");
    assert.deepEqual(`${output}\n${stored}`.match(/.*(?:hunter|987654321|Internal fault).*/g), null);
    assert.match(output, /open \(sensitive\)/);
    if (flags.includes("-n ") || flags.includes("simulate")) return;
    assert.deepEqual(["copy", "line", "used"].map((name) => scratch.read(`t/${name}`)), [
      "hunter9\npublic\n",
      "hunter22\n",
      "hunter1-hunter2 987654321 hunter6",
    ]);
  });
}

Deno.test("sensitive: cf-promises lists no value either", async () => {
  using scratch = new Scratch();
  const { output } = await scratch.cli(validator, "-v", "--show-vars", scratch.policy(POLICY));
  assert.match(output, /main\.nested +\(sensitive\)/);
  assert.doesNotMatch(output, /hunter|987654321/);
});

Deno.test("sensitive: the change is still told, --strict still names the variable, and fixed fields stay", async () => {
  using scratch = new Scratch();
  const file = scratch.policy(`bundle agent main { vars: "word" string => "repaired", sensitive => "true";
    files: "$DIR/a" content => "x", sensitive => "true"; "$DIR/b" content => "$(typo)", sensitive => "true"; }`);
  const { output: events } = await scratch.cli(agent, "-n", "--json", file);
  assert.match(events, /"outcome":"repaired"/);
  const { output } = await scratch.cli(agent, "--diff", "--strict", file);
  assert.match(output, /^# .*\/a: create \(sensitive\)$/m);
  assert.match(output, /error: The variable 'typo' in 'content'/);
});
