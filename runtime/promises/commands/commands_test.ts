import assert from "node:assert/strict";
import { isolatedTest } from "../../../tests/support/isolated.ts";
import { Scratch } from "../../../tests/support/scratch.ts";

const SHELL = `body contain shell { useshell => "true"; }`;
const policy = (commands, bodies = "") => `bundle agent main { commands: ${commands} } ${SHELL} ${bodies}`;
const outcomesOf = (run) => run.outcomes.map(([, outcome]) => outcome);

Deno.test("commands: quote their output, and nothing is shell syntax unless asked", () => {
  using scratch = new Scratch();
  const run = scratch.run(policy(`"/bin/echo a;b" args => "'>  $DIR/x'", arglist => { "$HOME" };`));
  assert.match(run.output, /^ {2}notice: Q: "\.\.\.\/bin\/echo a;b '": a;b > {2}\S+\/x \$HOME$/m);
  assert.deepEqual([outcomesOf(run), scratch.exists("x")], [["repaired"], false]);
  scratch.run(policy(`"/bin/echo a > $DIR/x";`), { compatibility: "3.0" });
  assert.deepEqual([scratch.read("x"), scratch.mode("x")], ["a\n", 0o600]);
});

Deno.test("commands: a dry run runs only what is marked as a preview", () => {
  using scratch = new Scratch();
  const run = scratch.run(
    policy(
      `"/usr/bin/touch $DIR/real"; "/usr/bin/touch $DIR/seen" contain => look; "/usr/bin/touch $DIR/real" contain => look, module => "true";`,
      `body contain look { preview => "true"; }`,
    ),
    { mode: "dry-run" },
  );
  assert.match(run.output, /warning: Would execute script '\/usr\/bin\/touch \S+real'/);
  assert.deepEqual([scratch.exists("real"), scratch.exists("seen")], [false, true]);
});

Deno.test("commands: return codes decide the outcome", () => {
  using scratch = new Scratch();
  const run = scratch.run(policy(
    `"exit 3" contain => shell, classes => codes; "exit 4" contain => shell, classes => codes;
     "exit 0" contain => shell, classes => codes; "exit 1" contain => shell; "kill -9 $$" contain => shell;`,
    `body classes codes { kept_returncodes => { "3" }; repaired_returncodes => { "4" }; }`,
  ));
  assert.deepEqual(outcomesOf(run), ["kept", "repaired", "failed", "failed", "failed"]);
});

Deno.test("commands: a time-out defines repair_timeout", () => {
  using scratch = new Scratch();
  const run = scratch.run(policy(
    `"/bin/sleep 600" contain => brief, classes => late; reports: late:: "late";`,
    `body contain brief { exec_timeout => "1"; } body classes late { repair_timeout => { "late" }; }`,
  ));
  assert.deepEqual(run.reports, ["late"]);
});

Deno.test("commands: refuse a program that is missing, relative or writable by all, and an unknown user", () => {
  using scratch = new Scratch();
  scratch.write("open", `#!/bin/sh\ntouch ${scratch.dir}/ran\n`, 0o777);
  const run = scratch.run(policy(
    `"/no/such"; "touch $DIR/ran"; "$DIR/open"; "/usr/bin/touch $DIR/ran" contain => stranger;`,
    `body contain stranger { exec_owner => "no_such_user"; }`,
  ));
  assert.deepEqual([outcomesOf(run), scratch.exists("ran")], [Array(4).fill("failed"), false]);
  assert.match(run.output, /world writable[^]*user 'no_such_user', which does not exist/);
});

Deno.test("commands: one in the background runs beside later ones, and is waited for", () => {
  using scratch = new Scratch();
  const run = scratch.run(policy(
    `"until [ -e $DIR/go ]; do sleep 0.02; done; echo finished" contain => bounded, action => aside;
     "/usr/bin/touch $DIR/go";`,
    `body action aside { background => "true"; } body contain bounded { useshell => "true"; exec_timeout => "20"; }`,
  ));
  assert.match(run.output, /": finished$/m);
});

Deno.test("commands: a sensitive one shows neither its text nor its output", () => {
  using scratch = new Scratch();
  const run = scratch.run(policy(
    `"echo hunter2; exit 1" contain => shell, sensitive => "true";
     "echo hunter2; exit 2" contain => shell, sensitive => "true", action => aside;`,
    `body action aside { background => "true"; }`,
  ));
  assert.match(run.output, /:1: the message is withheld[^]*:2: the message is withheld/);
  assert.doesNotMatch(run.output, /hunter2/);
});

isolatedTest(import.meta, "commands: run as another user inside another root", () => {
  using scratch = new Scratch();
  Deno.chmodSync(scratch.dir, 0o755);
  const prepare =
    "cd $DIR && mkdir usr home && chmod 755 usr home && mount --bind /usr usr && cp -d /lib* . 2>/dev/null; true";
  const run = scratch.run(policy(
    `"${prepare}" contain => shell; "/usr/bin/dash -c 'id -u; id -g; pwd; ls /home/..'" contain => jail;
     "/bin/umount $DIR/usr";`,
    `body contain jail { exec_owner => "nobody"; chroot => "$DIR"; chdir => "/home"; }`,
  ));
  assert.match(run.output.replace(/Q: ".*?": /g, ""), /65534\n65534\n\/home\nhome\n/);
});

Deno.test("commands: one in the background is timed out while the run goes on", () => {
  using scratch = new Scratch();
  const run = scratch.run(policy(
    `"/bin/sleep 600" contain => brief, action => aside; "/bin/sleep 1.1"; reports: "later";`,
    `body action aside { background => "true"; } body contain brief { exec_timeout => "1"; }`,
  ));
  assert.match(run.output, /error: Command '\/bin\/sleep 600' timed out[^]*R: later/);
});
