import assert from "node:assert/strict";
import { isolatedTest } from "../../../tests/support/isolated.ts";
import { Scratch } from "../../../tests/support/scratch.ts";
import { openCommands } from "../../host/processes/open.ts";
import { isAlive } from "../../host/processes/signals.ts";

/** A process whose command line ends in `name`, and which lives until its input is closed. */
function startProcess(name, setUp = ":") {
  const child = openCommands().converse({ argv: ["/bin/sh", "-c", `${setUp}; echo up; read x`, name] });
  child.readLine();
  return child;
}

Deno.test("processes: count, select and ask for a restart", () => {
  using scratch = new Scratch();
  const child = startProcess(scratch.dir);
  const run = scratch.run(`
    bundle agent main {
      processes:
        "$DIR" process_count => one("plain");
        "$DIR" process_count => one("chosen"), process_select => chosen("pid.!(tty|threads)");
        "$DIR" process_count => one("refused"), process_select => chosen("pid.threads");
        "$DIR" process_count => one("all"), process_select => all;
        "$DIR" restart_class => "start_running";
        "$DIR/absent" restart_class => "start_absent";
      reports: plain_in.chosen_in.refused_out.all_out.start_absent.!start_running:: "as expected";
    }
    body process_count one(x) { match_range => "[1,1]"; in_range_define => "$(x)_in"; out_of_range_define => "$(x)_out"; }
    body process_select chosen(r) { pid => "${child.pid},${child.pid}"; tty => "none"; threads => "2,9"; process_result => "$(r)"; }
    body process_select all { command => "/bin/sh .*"; process_owner => { "no_such_user" }; }`);
  child.wait();
  assert.deepEqual(run.reports, ["as expected"]);
});

Deno.test("processes: a bad pattern fails, and restarts nothing", () => {
  using scratch = new Scratch();
  const run = scratch.run(
    `bundle agent main { processes: "(" restart_class => "go"; reports: go:: "restart"; }`,
  );
  assert.deepEqual([run.outcomes, run.reports], [[["(", "failed"]], []]);
});

isolatedTest(
  import.meta,
  "processes: signals end a match once, as predicted, and spare the agent and init",
  () => {
    using scratch = new Scratch();
    const child = startProcess("stubborn", "trap '' TERM");
    const run = scratch.converge(
      `bundle agent main { processes: "." signals => { "term", "0s", "kill", "30s" }; }`,
    );
    assert.deepEqual(run.changes, Array(2).fill({ kind: "signal", target: String(child.pid) }));
    assert.equal(child.wait().signal, 9);
  },
);

isolatedTest(import.meta, "processes: by the manual, signals stop at the first that is delivered", () => {
  using scratch = new Scratch();
  const child = startProcess("patient");
  const run = scratch.run(
    `bundle agent main { processes: "read x patient" signals => { "cont", "kill" }; }`,
    { compatibility: "3.0" },
  );
  assert.deepEqual([run.changes.length, isAlive(child.pid)], [1, true]);
  child.wait();
});

isolatedTest(import.meta, "processes: process_stop runs only while something matches", () => {
  using scratch = new Scratch();
  const child = startProcess("service");
  scratch.write(
    "stop",
    `#!/bin/sh\nkill ${child.pid}\nuntil grep -q ') Z' /proc/${child.pid}/stat; do :; done\n`,
    0o755,
  );
  scratch.converge(`bundle agent main { processes: "read x service" process_stop => "$DIR/stop"; }`);
  assert.equal(child.wait().signal, 15);
});

Deno.test("processes: a count without a range is an error that does not hold up a restart", () => {
  using scratch = new Scratch();
  const run = scratch.run(`
    bundle agent main { processes: "$DIR" process_count => vague, restart_class => "go"; reports: go.!counted:: "restart"; }
    body process_count vague { out_of_range_define => { "counted" }; }`);
  assert.match(run.output, /error: process_count used without match_range/);
  assert.deepEqual(run.reports, ["restart"]);
});

Deno.test("processes: an owner whose id cannot be looked up owns nothing", () => {
  using scratch = new Scratch();
  const run = scratch.run(`
    bundle agent main { processes: "." process_select => theirs, restart_class => "none"; reports: none:: "none"; }
    body process_select theirs { process_owner => { "no_such_user", canonify(getuid("no_such_user")) }; }`);
  assert.deepEqual(run.reports, ["none"]);
});

Deno.test("findprocesses: searches within a command line, as a promiser does", () => {
  using scratch = new Scratch();
  const child = startProcess(scratch.dir);
  const run = scratch.run(
    `bundle agent main { vars: "found" data => findprocesses("$DIR"); reports: "$(found[0][pid])"; }`,
  );
  child.wait();
  assert.deepEqual(run.reports, [String(child.pid)]);
});

Deno.test("processes: an empty pattern signals nothing", () => {
  using scratch = new Scratch();
  const { output, changes } = scratch.run('bundle agent main { processes: "" signals => { "cont" }; }', {
    mode: "dry-run",
  });
  assert.match(output, /An empty pattern/);
  assert.deepEqual(changes, []);
});

isolatedTest(import.meta, "processes: one that survives its last signal fails, and is not restarted", () => {
  using scratch = new Scratch();
  const child = startProcess("stubborn", "trap '' TERM HUP");
  const send = (signal) =>
    scratch.run(`bundle agent main {
      processes: "read x stubborn" signals => { "${signal}" }, restart_class => "go"; reports: go:: "restart"; }`);
  assert.deepEqual(send("hup").outcomes, [["read x stubborn", "repaired"]]);
  const { outcomes, reports, output } = send("term");
  assert.deepEqual([outcomes, reports], [[["read x stubborn", "failed"]], []]);
  assert.match(output, new RegExp(`error: .*process ${child.pid} still runs`));
  child.wait();
});
