import assert from "node:assert/strict";
import { capturingLog, Scratch } from "../../../tests/support/scratch.ts";
import { workDirectories } from "../../host/directories.ts";
import { isTimeClass, timeClasses } from "../../host/facts/time.ts";
import { openHost } from "../../host/host.ts";
import { copyToSyslog } from "../../output/system_log.ts";
import { ExecutorPolicy } from "./executor_policy.ts";
import { scheduleRuns } from "./schedule_runs.ts";
import { placeInSplay } from "./settings.ts";

/** Noon of a Monday, local time, long before any file here was written. */
const NOON = new Date(2024, 0, 8, 12).getTime() / 1000;

const executor = (control, rest = "") =>
  `body executor control { ${control} }\n${rest}\nbundle agent main {}`;

/**
 * Lives from `from` until `until` on a clock of its own, and gives the starts of its runs. All are seconds after
 * noon. Each of `events` happens in the first wait that reaches its time, and may give the time to go on from.
 */
async function live(scratch, { from = 1, until, events = {} }) {
  let now = from;
  const log = capturingLog("info");
  const host = { ...openHost(workDirectories(scratch.work)), now: () => NOON + now };
  const stop = new AbortController();
  const daemon = { stopping: stop.signal, onReload() {}, ready() {} };
  const coming = Object.entries(events);
  const policy = new ExecutorPolicy({ host, log });
  const starts = [];
  function wait(seconds) {
    assert.ok(seconds > 0 && seconds <= 60, `waits ${seconds} s`);
    now += seconds;
    if (coming.length > 0 && now >= coming[0][0]) {
      const next = coming.shift()[1](daemon);
      if (typeof next === "number") now = next;
    }
    if (now >= until && coming.length === 0) stop.abort();
    return Promise.resolve(true);
  }
  await scheduleRuns(policy, { host, log, environment: {}, wait, startRun: () => starts.push(now) }, daemon);
  return { starts, settings: policy.settings, output: log.text };
}

Deno.test("scheduler: runs every fifth minute by default, and at once if it starts in such a minute", async () => {
  using scratch = new Scratch();
  scratch.policy(executor(""));
  assert.deepEqual((await live(scratch, { from: 17, until: 1000 })).starts, [17, 300, 600, 900]);
  assert.deepEqual((await live(scratch, { from: 61, until: 400 })).starts, [300]);
});

Deno.test("scheduler: runs once in each minute in which any expression holds", async () => {
  using scratch = new Scratch();
  scratch.policy(executor(`schedule => { "Min10_15.!Min12", "Min11", "Monday.Hr13.Min01", "Sunday" };`));
  assert.deepEqual((await live(scratch, { until: 7500 })).starts, [
    600,
    660,
    780,
    840,
    3660,
    4200,
    4260,
    4380,
    4440,
  ]);
  scratch.policy(executor("schedule => {};"));
  assert.deepEqual((await live(scratch, { until: 700 })).starts, []);
});

Deno.test("scheduler: classes of the policy are worked out anew for each minute", async () => {
  using scratch = new Scratch();
  const classes = `bundle common site { classes: "wanted" or => { fileexists("$DIR/flag"), "Min01" }; }`;
  scratch.policy(executor(`schedule => { "wanted.executor" };`, classes));
  const events = { 240: () => scratch.write("flag", ""), 360: () => Deno.removeSync(scratch.path("flag")) };
  assert.deepEqual((await live(scratch, { until: 600, events })).starts, [60, 240, 300]);
});

Deno.test("scheduler: a policy that follows the clock alone is read once an hour", async () => {
  using scratch = new Scratch();
  const counter = `bundle common c { vars: "x" string => execresult("echo >> $DIR/count", "useshell"); }`;
  scratch.policy(executor("", counter));
  await live(scratch, { until: 7000 });
  assert.equal(scratch.read("count"), "\n\n");
  assert.ok(timeClasses(new Date()).every(({ name }) => isTimeClass(name)));
});

Deno.test("scheduler: the splay delays every run alike", async () => {
  using scratch = new Scratch();
  scratch.policy(executor(`splaytime => "5";`));
  const { starts, settings: { splaySeconds } } = await live(scratch, { from: 0, until: 900 });
  assert.deepEqual(starts, [0, 300, 600].map((due) => due + splaySeconds));
});

Deno.test("scheduler: hosts with similar names spread evenly over the splay", () => {
  const counts = Array(10).fill(0);
  for (let i = 0; i < 5000; i++) {
    counts[Math.floor(10 * placeInSplay(`web${i}.example.org+10.0.${i >> 8}.${i & 255}+0`))]++;
  }
  assert.ok(counts.every((count) => count > 420 && count < 580), `${counts}`);
});

Deno.test("scheduler: a corrected splaytime frees the run that was waiting", async () => {
  using scratch = new Scratch();
  scratch.policy(executor(`splaytime => "99999999999";`));
  const events = { 420: () => scratch.policy(executor("")) };
  assert.deepEqual((await live(scratch, { until: 700, events })).starts, [420, 600]);
});

Deno.test("scheduler: follows a changed policy, but keeps its settings through an invalid one", async () => {
  using scratch = new Scratch();
  scratch.policy(executor(`schedule => { "Min01" };`));
  const events = {
    120: () => scratch.policy(executor(`schedule => { "Min02", "Min04" };`)),
    180: () => scratch.policy("body executor control { nonsense"),
    360: () => scratch.policy(executor(`schedule => { "Min07" };`)),
  };
  const { starts, output } = await live(scratch, { until: 600, events });
  assert.deepEqual(starts, [60, 120, 240, 420]);
  assert.equal(output.match(/settings stay as they were/g).length, 1);
});

Deno.test("scheduler: HUP rereads what the policy depends on, and repeats no run", async () => {
  using scratch = new Scratch();
  scratch.write("when", "Min00");
  scratch.policy(
    executor(
      `schedule => { "$(c.when)" };`,
      `bundle common c { vars: "when" string => readfile("$DIR/when"); }`,
    ),
  );
  const hangUp = (daemon) => (daemon.onReload(), 30);
  const events = {
    1: hangUp,
    60: () => scratch.write("when", "Min02|Min04"),
    180: (daemon) => daemon.onReload(),
  };
  assert.deepEqual((await live(scratch, { until: 300, events })).starts, [1, 240]);
});

Deno.test("scheduler: a missing or broken policy, or schedule, gets the default schedule", async () => {
  for (const policy of [undefined, "nonsense", executor(`schedule => { "Min01..(" };`)]) {
    using scratch = new Scratch();
    if (policy) scratch.policy(policy);
    const { starts, output } = await live(scratch, { until: 400 });
    assert.deepEqual(starts, [1, 300]);
    assert.match(output, /default schedule and command apply|'Min01..\(' in 'schedule'/);
  }
});

Deno.test("scheduler: a step of the clock costs no run, and brings no burst", async () => {
  using scratch = new Scratch();
  scratch.policy(executor(""));
  const run = async (to, until) =>
    (await live(scratch, { from: 61, until, events: { 240: () => to } })).starts;
  assert.deepEqual(await run(425, 700), [425, 600]);
  assert.deepEqual(await run(86_400 + 70, 86_400 + 400), [86_470, 86_700]);
  assert.deepEqual(await run(-500, 100), [-300, 0]);
});

Deno.test("scheduler: executorfacility and system_log_level steer the system log", async () => {
  using scratch = new Scratch();
  scratch.policy(
    executor(`executorfacility => "LOG_LOCAL3";`, `body common control { system_log_level => "error"; }`),
  );
  const { settings } = await live(scratch, { until: 2 });
  const [log, sent] = [capturingLog(), []];
  copyToSyslog(log, "cf-execd", () => settings.syslog, (...message) => sent.push(message));
  log.warning("minor");
  log.error("major");
  assert.deepEqual(sent, [["LOG_LOCAL3", "error", "cf-execd", "major"]]);
});
