import assert from "node:assert/strict";
import { showProgress, summaryLine } from "../runtime/programs/agent/views/terminal.ts";
import { program as agent } from "../runtime/cli/cf-agent.ts";
import { capturingLog, Scratch } from "./support/scratch.ts";
import { PROJECT } from "./support/packaging.ts";
import { shell, toolTest } from "./support/tools.ts";

const MODE = `body perms m(mode) { mode => "$(mode)"; rxdirs => "false"; }`;
const LINE = `bundle edit_line add(line) { insert_lines: "$(line)"; }`;

async function run(scratch, policy, ...flags) {
  const { code, output } = await scratch.cli(agent, "-K", ...flags, scratch.policy(policy));
  return { code, output: output.replaceAll(scratch.dir, "") };
}

const eventsIn = (output) =>
  output.split("\n").filter((line) => line.startsWith("{")).map((line) => JSON.parse(line));

Deno.test("--diff: a dry run foretells the real one, where promises build on each other too", async () => {
  using scratch = new Scratch();
  scratch.write("a", "one\n");
  const policy = `bundle agent main { files: "$DIR/a" edit_line => add("two"), classes => c;
      edited:: "$DIR/a" edit_line => add("three"), perms => m("600"); }
    body classes c { promise_repaired => { "edited" }; } ${MODE} ${LINE}`;
  const diffs = ({ output }) => output.split("\n").filter((line) => /^[-+@#]|^ \w+$/.test(line));
  const foretold = diffs(await run(scratch, policy, "-n", "--diff"));
  assert.deepEqual([scratch.read("a"), scratch.mode("a")], ["one\n", 0o644]);
  assert.match(foretold.join("\n"), /--- \/a\n\+\+\+ \/a\n@@ -1,2 \+1,3 @@\n one\n two\n\+three/);
  assert.match(foretold.join("\n"), /644 -> 0?600/);
  assert.deepEqual(diffs(await run(scratch, policy, "--diff")), foretold);
});

Deno.test("--json: one valid line for each promise whatever its name holds, then a summary", async () => {
  using scratch = new Scratch();
  const file = scratch.write(
    "p.cf",
    `bundle agent main {\n files: "${scratch.dir}/caf\xe9\t" create => "true";\n reports: "r"; }`,
  );
  const [created, report, summary] = eventsIn((await scratch.cli(agent, "-K", "--json", file)).output);
  assert.deepEqual([
    created.type,
    created.promiser,
    created.bundle,
    created.file,
    created.line,
    created.outcome,
  ], ["files", `${scratch.dir}/caf\ufffd\t`, "main", file, 2, "repaired"]);
  assert.deepEqual([created.changes.length, typeof created.duration, report.outcome], [1, "number", "kept"]);
  assert.deepEqual([summary.type, summary.kept, summary.repaired, summary.failed], ["summary", 1, 1, 0]);
  new Deno.Command("sh", { args: ["-c", `rm ${scratch.dir}/caf*`] }).outputSync();
});

Deno.test("--detailed-exitcodes: 0 kept, 2 repaired, 4 failed, 6 both", async () => {
  using scratch = new Scratch();
  const status = async (promises, ...flags) =>
    (await run(scratch, `bundle agent main { ${promises} }`, "--detailed-exitcodes", ...flags)).code;
  const create = (name) => `files: "$DIR/${name}" create => "true";`;
  const fail = `commands: "/bin/false";`;
  assert.deepEqual([await status(create("a"), "-n"), await status(create("a")), await status(create("a"))], [
    2,
    2,
    0,
  ]);
  assert.deepEqual([await status(fail), await status(create("b") + fail)], [4, 6]);
});

Deno.test("--explain: names the class and its source, the variable, the lock and the uncalled bundle", async () => {
  using scratch = new Scratch();
  const policy = `bundle agent main { vars: "none" slist => { };
      classes: "web" expression => "no_such_role";
      reports: web.any:: "x guarded"; any:: "x empty $(none)"; "x waits" if => "$(unset)"; "x runs"; }
    bundle agent idle { reports: "x idle"; }`;
  const explain = async () => (await scratch.cli(agent, "--explain", "^x ", scratch.policy(policy))).output;
  const output = await explain();
  assert.match(
    output,
    /'x guarded'.*\n.*guard 'web\.any' is false\n.*class 'web' is not defined; it could be set at \S+promises\.cf:2 /,
  );
  assert.match(output, /the list 'none' is empty/);
  assert.match(output, /'x waits'.*\n.*the variable 'unset' in 'if' never resolved/);
  assert.match(output, /'x runs'.*\n {2}ran: kept/);
  assert.match(output, /'x idle'.*\n.*nothing called its bundle/);
  assert.match(await explain(), /'x runs'.*\n.*of its lock: .* ifelapsed is 1 min/);
});

Deno.test("--strict: an unresolved variable fails the promise by name, and a meant $( does not", async () => {
  using scratch = new Scratch();
  const policy =
    `bundle agent main { vars: "relay" string => "via $(missing)"; files: "$DIR/direct" content => "$(typo)";
    "$DIR/indirect" content => "$(relay)"; "$DIR/script" content => "$(const.dollar)(date)"; }`;
  const { code, output } = await run(scratch, policy, "--strict", "--detailed-exitcodes");
  assert.equal(code, 6);
  for (const name of ["typo", "missing", "relay"]) {
    assert.match(output, new RegExp(`error: The variable '${name}' in`));
  }
  assert.deepEqual([scratch.exists("direct"), scratch.exists("indirect"), scratch.read("script")], [
    false,
    false,
    "$(date)",
  ]);
});

Deno.test("--json: a command in the background has its event, and counts for the exit code", async () => {
  using scratch = new Scratch();
  const policy =
    `bundle agent main { commands: "/bin/false" action => later; } body action later { background => "true"; }`;
  const { code, output } = await run(scratch, policy, "--json", "--detailed-exitcodes");
  const [command, summary] = eventsIn(output);
  assert.deepEqual([code, command.promiser, command.outcome, summary.failed], [4, "/bin/false", "failed", 1]);
  assert.match(command.errors[0], /returned 1/);
});

Deno.test("--explain: shows a condition's function, and the classes that it was given", async () => {
  using scratch = new Scratch();
  const policy = `bundle agent main { vars: "name" string => "absent";
    reports: "one" if => fileexists("$DIR/$(name)"); "two" if => and("any", not("any|web")); }`;
  const { output } = await run(scratch, policy, "--explain", "one|two");
  assert.match(output, /'if => fileexists\("\/absent"\)' is not met\n[^ ]/);
  assert.match(
    output,
    /'if => and\("any",not\("any\|web"\)\)' is not met\n.*'any'.*\n.*'web' is not defined/,
  );
});

Deno.test("--strict: a function without a result fails the promise, whose place is given", async () => {
  using scratch = new Scratch();
  const policy = `bundle agent main {\n files: "$DIR/a" content => getuid("no such user"); }`;
  assert.equal((await run(scratch, policy, "--detailed-exitcodes")).code, 0);
  const { code, output } = await run(scratch, policy, "--strict", "--detailed-exitcodes");
  assert.equal(code, 4);
  assert.match(output, /error: Attribute 'content' .* has no value: getuid.*\n +error: .* near line 2/);
});

Deno.test("--profile: lists bundles and promises with their places", async () => {
  using scratch = new Scratch();
  const { output } = await run(
    scratch,
    `bundle agent main { methods: "b"; }\nbundle agent b { reports: "r"; }`,
    "--profile",
  );
  assert.match(output, /Slowest bundles:\n(?: +[\d.]+ ms {2}agent (?:main|b), .*\n){2}Slowest promises:/);
  assert.match(output, /ms {2}reports 'r' in b, \/work\/inputs\/promises\.cf:2/);
});

Deno.test("terminal: the progress line appears on long scans only, and makes way for the log", () => {
  const context = { log: capturingLog() }, { log } = context;
  let time = 0;
  const progress = showProgress(context, () => time);
  const visit = (count) => Array.from({ length: count }, (_, i) => context.onScanned(`/f\n${i}`));
  progress.promiseEntered();
  visit(16);
  assert.equal(log.text, "");
  time = 600;
  visit(32);
  log.print("next");
  assert.equal(log.text, "\r\x1b[K32 files: /f?15\r\x1b[Knext\n");
});

toolTest("script", "terminal: a real one gets progress that fits, and colour unless it declines", () => {
  using scratch = new Scratch();
  for (let i = 0; i < 17; i++) scratch.write(`tree/${"long".repeat(20)}${i}`, "");
  // Nothing is selected, and the first test outlasts the quiet time.
  scratch.policy(
    `bundle agent main { files: "$DIR/tree" depth_search => all, file_select => slow, perms => m("600"); }
    body depth_search all { depth => "inf"; } ${MODE}
    body file_select slow { exec_program => "$DIR/slow"; file_result => "exec_program"; }`,
  );
  scratch.write("slow", `#!/bin/sh\nmkdir "${scratch.dir}/once" 2>/dev/null && sleep 0.6\nexit 1\n`, 0o755);
  const onTerminal = (settings) =>
    shell(
      scratch.dir,
      `rm -rf once; env -u NO_COLOR ${settings} script -qec "stty cols 40 rows 24; '${PROJECT}/dist/bin/cf-agent' -K -w work" /dev/null </dev/null`,
    );
  const [, progress, summary] = onTerminal("TERM=xterm").split("\r\x1b[K");
  assert.match(progress, /^16 files: .{29}$/);
  assert.equal(summary, "Promises: \x1b[32m1 kept\x1b[0m, 0 repaired, 0 failed\r\n");
  assert.ok(onTerminal("TERM=xterm NO_COLOR=1").endsWith("[KPromises: 1 kept, 0 repaired, 0 failed\r\n"));
  assert.equal(onTerminal("TERM=dumb"), "Promises: 1 kept, 0 repaired, 0 failed\r\n");
});

Deno.test("terminal: the summary colours only what is there", () => {
  const result = { status: "completed", kept: 3, repaired: 1, warned: 0, failed: 0, locked: 0 };
  assert.equal(summaryLine(result, false, false), "Promises: 3 kept, 1 repaired, 0 failed\n");
  assert.equal(
    summaryLine(result, true, true),
    "Promises: \x1b[32m3 kept\x1b[0m, \x1b[33m1 to repair\x1b[0m, 0 failed\n",
  );
});
