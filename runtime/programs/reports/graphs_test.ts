import assert from "node:assert/strict";
import { WatchedHost, WEEK } from "../../../tests/support/watched_host.ts";
import { program } from "../../cli/cf-graph.ts";
import { Session } from "../../session/session.ts";
import { saveArrivals } from "../../state/arrivals.ts";
import { recordContacts } from "../../state/last_seen.ts";
import { countInHistogram } from "../../state/observations.ts";
import { Scale } from "./charts/plot.ts";
import { openReporter } from "./reporter.ts";
import { ReportWriter } from "./write.ts";

/** Writes cf-graph's files at the host's time, and gives a reader of their numbers. */
function graph(host, settings = {}, prepare = () => {}) {
  using session = new Session({ component: "reporter", log: host.log, host: host.host });
  prepare(session.context.state);
  const writer = new ReportWriter(
    openReporter(session.context, { build_directory: host.path("out"), ...settings }, "<host>"),
  );
  writer.dataFiles("monitor_now");
  writer.dataFiles("monitor_history");
  writer.dashboard();
  return (name) => host.read(`out/${name}`).trimEnd().split("\n").map((line) => line.split(" ").map(Number));
}

const SIGMA = Number(Math.sqrt(0.6 * 25).toFixed(6));

Deno.test("data files: the last four hours, and the week by hour or by slot", async () => {
  await using host = new WatchedHost();
  for (const cpu of [10, 15]) host.sample({ cpu, users: 2 });
  const hourly = graph(host);
  assert.deepEqual([hourly("cpu.mag").length, hourly("cpu.mag")[47]], [48, [47, 13, SIGMA, 15]]);
  assert.deepEqual([hourly("cpu.E-sigma").length, hourly("cpu.E-sigma")[12]], [168, [12, 13, SIGMA]]);
  assert.deepEqual([hourly("cpu.q")[12], hourly("cfenv-average")[12]], [[12, 15, 0], [12, 1, 1]]);
  const fine = graph(host, { fullResolution: true, error_bars: false, auto_scaling: false });
  assert.deepEqual([fine("cpu.E-sigma").length, fine("cpu.E-sigma")[144]], [2016, [144, 13, 0]]);
  assert.deepEqual(fine("cfenv-now")[144], [144, 2, 15]);
  assert.doesNotMatch(host.read("out/index.html"), /class="band"/);
  host.time += WEEK;
  assert.deepEqual(graph(host)("cpu.mag")[47], [47, 13, SIGMA, 0]);
  graph(host, { titles: true });
  assert.match(host.read("out/cfenv-now"), /^# cfenv-now: index users cpu\n0 /);
});

Deno.test("data files: distributions, peers and disk arrivals", async () => {
  await using host = new WatchedHost();
  host.sample({ cpu: 1 });
  const read = graph(host, {}, (state) => {
    for (const weekday of [0, 0, 3]) countInHistogram(state, weekday, "cpu", 32);
    recordContacts(
      state,
      [10, 0].map((hours) => ({
        digest: "k",
        direction: "incoming",
        address: "192.0.2.1",
        seenAt: host.time - 3600 * hours,
      })),
    );
    saveArrivals(state, {
      name: "scan:_home",
      counts: Array.from({ length: 2016 }, (_, slot) => Number(slot === 1000)),
    });
  });
  assert.deepEqual(read("cpu.distr").slice(30, 35).map(([, count]) => count), [0, 1, 1, 1, 0]);
  assert.equal(read("lastseen-192.0.2.1.E-sigma")[0][1], 3);
  assert.equal(Math.floor(read("lastseen-192.0.2.1.q")[7][1]), 5);
  assert.deepEqual(read("scan:_home.cfenv").map(([, count]) => count).filter(Boolean), [50, 50, 50]);
});

Deno.test("dashboard: charts anomalies and runs, stands alone, and keeps names as text", async () => {
  await using host = new WatchedHost();
  for (const cpu of [10, 11, 10, 11, 10, 90]) host.sample({ cpu, ssh_in: 0 });
  host.reports(`bundle agent main { commands: "/bin/false '<script>'"; reports: "fine"; }`);
  graph(host);
  const page = host.read("out/index.html");
  assert.match(page, /<h1>&lt;host&gt;<\/h1>/);
  assert.match(page, /<b>1<\/b><span class="soft">not kept[^]*&lt;script&gt;/);
  assert.match(page, /id="cpu"[^]*class="band"[^]*<circle.*: 90, where 10 was expected[^]*Steady.*ssh_in/);
  assert.doesNotMatch(page, /<script|src=|href=|NaN|Infinity/);
});

Deno.test("cf-graph: on a host with no records, the page says so", async () => {
  await using host = new WatchedHost();
  assert.equal((await host.cli(program, "-o", host.path("out"))).code, 0);
  assert.match(host.read("out/index.html"), /cf-agent has not run[^]*cf-monitord has not sampled/);
});

Deno.test("cf-report: time_stamps names the default directory after the time", async () => {
  await using host = new WatchedHost();
  using session = new Session({ component: "reporter", log: host.log, host: host.host });
  const pathWith = (settings) =>
    new ReportWriter(openReporter(session.context, settings, "h")).directory.path;
  assert.equal(pathWith({}), `${Deno.cwd()}/cf-reports-h`);
  assert.equal(pathWith({ time_stamps: true }), `${Deno.cwd()}/cf-reports-h-2024-01-08-11-57-30`);
});

Deno.test("Scale: round ticks enclose any range", () => {
  const ticks = (low, high) => new Scale(low, high, 100).ticks;
  assert.deepEqual([ticks(0, 0), ticks(-3, 9), ticks(0.11, 0.29)], [[0, 0.5], [-5, 0, 5, 10], [
    0.1,
    0.2,
    0.3,
  ]]);
});
