import assert from "node:assert/strict";
import { Scratch } from "../../../tests/support/scratch.ts";
import { program as agent } from "../../cli/cf-agent.ts";
import { openFileSystem } from "../../host/files/open.ts";
import { listAudit, MOST_AUDIT_ENTRIES, recordAudit } from "../../state/audit.ts";
import { listClassHistory } from "../../state/class_history.ts";
import { listTimings, recordTimings } from "../../state/performance.ts";
import { absorbJournal } from "../../state/run_journal.ts";
import { currentRuns, listRuns } from "../../state/runs.ts";
import { State } from "../../state/state.ts";

const JOURNAL = "work/state/runs.journal";
const now = () => Math.floor(Date.now() / 1000);

function openState(scratch) {
  const state = new State(scratch.path("work/state/troth.sqlite"));
  return Object.assign(state, { [Symbol.dispose]: () => state.close() });
}

function recordsOf(scratch) {
  using state = openState(scratch);
  absorbJournal(state, openFileSystem(), now());
  return {
    runs: listRuns(state),
    audit: listAudit(state),
    timings: listTimings(state, now()),
    classes: new Map(listClassHistory(state, now()).map(({ name, mean }) => [name, mean])),
  };
}

const MIXED = `body common control { version => "7"; }
bundle agent main {
  files: "$DIR/new" create => "true", comment => "wanted", action => audited;
  commands: "/bin/false";
  reports: "hello";
}
body action audited { audit => "true"; measurement_class => "making"; }`;

Deno.test("records: a run leaves its counts, its failing and repaired promises, audit and timings", () => {
  using scratch = new Scratch();
  scratch.run(MIXED);
  const { runs: [run], audit, timings } = recordsOf(scratch);
  assert.deepEqual([run.status, run.version, run.kept, run.repaired, run.failed], [
    "completed",
    "7",
    1,
    1,
    1,
  ]);
  assert.deepEqual(run.promises.map(({ outcome, promiser, line }) => [outcome, promiser, line]), [
    ["failed", "/bin/false", 4],
    ["repaired", scratch.path("new"), 3],
  ]);
  assert.match(run.promises[0].message, /\b1\b/);
  assert.deepEqual(
    audit.map(({ operation, outcome, line, version }) => [operation, outcome, line, version]),
    [
      [`files: ${scratch.path("new")}`, "repaired", 3, "7"],
    ],
  );
  assert.match(audit[0].comment, /^wanted; Created file/);
  const names = timings.map(({ name }) => name);
  assert.ok(names.includes("making") && names.includes("commands: /bin/false"), String(names));
});

Deno.test("records: a failure keeps its cause, and a repair what it changed", () => {
  using scratch = new Scratch();
  scratch.write("key", "", 0o644);
  scratch.run(`bundle agent main { files: "$DIR/copy" copy_from => absent; "$DIR/key" perms => private; }
    body copy_from absent { source => "$DIR/nowhere"; }
    body perms private { mode => "600"; rxdirs => "false"; }`);
  const [failed, repaired] = recordsOf(scratch).runs[0].promises;
  assert.match(failed.message, /nowhere/);
  assert.match(repaired.message, /0644.*0600/);
});

Deno.test("records: a run under a clock that was ahead is not current once the clock is right", () => {
  const run = (policy, startedAt) => ({ policy, startedAt, status: "completed", kept: 1 });
  const runs = [run("ahead.cf", 9_000_000), run("update.cf", 5010), run("promises.cf", 5000)];
  assert.deepEqual(currentRuns(runs).map(({ policy }) => policy), ["update.cf", "promises.cf"]);
});

Deno.test("records: a missing entry file counts only in inputs/", async () => {
  using scratch = new Scratch();
  scratch.write("work/inputs/failsafe.cf", "bundle agent main {}");
  for (const file of [scratch.path("slip.cf"), "lost.cf"]) await scratch.cli(agent, "-f", file);
  const invalid = recordsOf(scratch).runs.filter(({ status }) => status === "invalid");
  assert.deepEqual(invalid.map(({ policy }) => policy), [scratch.path("work/inputs/lost.cf")]);
});

Deno.test("records: auditing covers every promise but those that opt out", () => {
  using scratch = new Scratch();
  scratch.run(`body agent control { auditing => "true"; } body action quiet { audit => "false"; }
    bundle agent main { reports: "a"; "b" action => quiet; "c"; }`);
  assert.deepEqual(recordsOf(scratch).audit.map(({ operation }) => operation), ["reports: a", "reports: c"]);
});

Deno.test("records: no kind of dry run leaves any", () => {
  using scratch = new Scratch();
  scratch.run(MIXED, { mode: "dry-run" });
  scratch.run(MIXED, { mode: "predict" });
  scratch.run(`body agent control { dryrun => "true"; } ${MIXED}`);
  assert.equal(scratch.exists(JOURNAL), false);
});

Deno.test("records: nothing of a sensitive promise, nor of what it calls, is stored", () => {
  using scratch = new Scratch();
  scratch.run(`body agent control { auditing => "true"; }
    bundle agent main {
      methods: "m" usebundle => inner("hunter2"), sensitive => "true";
      commands: "/bin/false hunter2" sensitive => "true", comment => "hunter2";
    }
    bundle agent inner(word) { commands: "/nonexistent/$(word)"; }`);
  assert.doesNotMatch(scratch.read(JOURNAL), /hunter2/);
  assert.equal(recordsOf(scratch).audit.length, 3);
});

Deno.test("records: a class starts at one half, and each run moves it halfway", () => {
  using scratch = new Scratch();
  for (const define of [["often", "once"], ["often"], ["often"]]) {
    scratch.run("bundle agent main {}", { define });
  }
  const { classes } = recordsOf(scratch);
  assert.deepEqual([classes.get("often"), classes.get("once")], [0.875, 0.125]);
});

Deno.test("records: an invalid policy stays current although failsafe.cf then ran well", () => {
  using scratch = new Scratch();
  scratch.write("work/inputs/failsafe.cf", `bundle agent main { reports: "safe"; }`);
  scratch.run("bundle agent main {");
  assert.deepEqual(currentRuns(recordsOf(scratch).runs).map(({ status }) => status), [
    "invalid",
    "completed",
  ]);
});

Deno.test("records: a torn line spoils no other, and a journal that is read twice counts once", () => {
  using scratch = new Scratch();
  scratch.run(MIXED);
  scratch.write(JOURNAL, scratch.read(JOURNAL) + scratch.read(JOURNAL).slice(0, 90));
  scratch.run(MIXED);
  const journal = scratch.read(JOURNAL);
  const first = recordsOf(scratch);
  assert.equal(first.runs.length, 2);
  assert.equal(scratch.read(JOURNAL), "");
  scratch.write(JOURNAL, journal);
  assert.deepEqual(recordsOf(scratch), first);
});

Deno.test("records: the agent itself moves a grown journal into the database", () => {
  using scratch = new Scratch();
  scratch.write(JOURNAL, "\n".repeat(10) + "x".repeat(600_000));
  scratch.run(MIXED);
  using state = openState(scratch);
  assert.equal(listRuns(state).length, 1);
  assert.equal(scratch.read(JOURNAL), "");
});

Deno.test("records: the audit is bounded, and timings weigh 0.3 and lapse after a week", () => {
  using scratch = new Scratch();
  using state = openState(scratch);
  recordAudit(
    state,
    Array.from({ length: MOST_AUDIT_ENTRIES + 2 }, (_, at) => ({ at, operation: "", outcome: "" })),
  );
  assert.deepEqual({ ...state.get("SELECT min(at) AS at FROM audit") }, { at: 2 });
  recordTimings(state, [{ name: "t", at: 0, seconds: 10 }, { name: "t", at: 1, seconds: 20 }], 1);
  assert.deepEqual({ ...listTimings(state, 1)[0] }, {
    name: "t",
    at: 1,
    seconds: 20,
    mean: 13,
    variance: 30,
  });
  assert.deepEqual(listTimings(state, 8 * 86_400), []);
});
