import assert from "node:assert/strict";
import { Scratch } from "../../../tests/support/scratch.ts";
import { seededRandom } from "../../../tests/support/simulation.ts";
import { WatchedHost, WEEK } from "../../../tests/support/watched_host.ts";
import { program } from "../../cli/cf-monitord.ts";
import { State } from "../../state/state.ts";
import { watch } from "./watch.ts";

const ASK = `bundle agent main { reports:
  rootprocs_high_anomaly:: "anomaly";
  any:: "$(mon.value_rootprocs)"; }`;

Deno.test("monitor: a spike after quiet weeks reaches the agent, lasts ten minutes, and goes stale", async () => {
  await using host = new WatchedHost();
  const random = seededRandom(5);
  const start = host.time;
  for (let week = 0; week < 3; week++) {
    host.time = start + week * WEEK;
    for (let i = 0; i < (week < 2 ? 16 : 6); i++) host.sample({ rootprocs: 200 + 4 * random() });
  }
  host.sample({ rootprocs: 202 });
  assert.deepEqual(host.reports(ASK), ["202.00"]);
  host.sample({ rootprocs: 260 });
  assert.deepEqual(host.reports(ASK), ["anomaly", "260.00"]);
  host.sample({ rootprocs: 202 });
  assert.deepEqual(host.reports(ASK), ["anomaly", "202.00"]);
  host.time += 600;
  assert.deepEqual(host.reports(ASK), ["202.00"]);
  host.time += 3600;
  assert.deepEqual(host.reports(ASK), ["$(mon.value_rootprocs)"]);
});

Deno.test("monitor: entropy classes, and showstate prints the recent peak", async () => {
  await using host = new WatchedHost();
  const sources = (...counts) => new Map(counts.map((count, i) => [`192.0.2.${i + 1}`, count]));
  const { classes } = host.sample({ www_in: sources(1, 3), ssh_in: sources(9), ftp_in: sources(1, 1, 1) });
  assert.deepEqual(classes.sort(), ["entropy_ftp_in_high", "entropy_ssh_in_low", "entropy_www_in_medium"]);
  host.sample({ www_in: sources(1) });
  const show = `bundle agent main { reports: "Peaks" showstate => { "www_in", "nothing" }; }`;
  const [, heading, ...lines] = host.reports(show);
  assert.match(heading, /^State of www_in: peak of 4 at \w{3} \w{3} /);
  assert.deepEqual(lines, [
    "  192.0.2.2     3 ***",
    "  192.0.2.1     1 *",
    "  Entropy of these sources: 40.6%",
    "State of nothing: cf-monitord has recorded nothing",
  ]);
  host.time += 3600;
  host.sample({ www_in: sources(2) });
  assert.match(host.reports(show)[1], /peak of 2/);
});

function measuring(...promises) {
  return `bundle agent main {} bundle monitor m { measurements: ${promises.join("\n")} }
    body match_value field(policy) {
      select_line_matching => "a .*"; extraction_regex => " (\\S+)"; select_multiline_policy => "$(policy)"; }
    body match_value line(n) { select_line_number => "$(n)"; }
    body match_value news { select_line_matching => "a .*"; track_growing_file => "true"; }
    body action hourly { ifelapsed => "60"; }`;
}

const of = (handle, type, history, match, more = "") =>
  `"$DIR/data" handle => "${handle}", data_type => "${type}", history_type => "${history}",
   ${more} match_value => ${match};`;

Deno.test("measurements: every data type, history and way of selecting", async () => {
  await using host = new WatchedHost();
  host.write("data", "a 1\nb it's \\\na 7\n");
  host.policy(measuring(
    ...["sum", "average", "first", "last"].map((how) => of(how, "real", "weekly", `field("${how}")`)),
    of("news", "counter", "scalar", "news"),
    of("second", "string", "log", 'line("2")'),
    of("listed", "slist", "static", 'line("2")'),
    of("rare", "int", "static", 'field("sum")', "action => hourly,"),
    `"/bin/echo 4.5" handle => "piped", stream_type => "pipe", data_type => "real", history_type => "weekly";`,
  ));
  const read = ({ variables }, names) => names.split(" ").map((name) => variables.get(name)).join(" ");
  const first = host.sample();
  assert.equal(read(first, "value_sum value_average value_first value_last"), "8.00 4.00 1.00 7.00");
  assert.equal(read(first, "value_news value_piped rare"), "2.00 4.50 8");
  host.write("data", `${host.read("data")}a 2\n`);
  assert.equal(read(host.sample(), "value_sum value_news av_news rare"), "10.00 1.00 1.40 8");
  assert.equal(host.log.text, "");
  assert.match(host.read("work/state/second_measure.log"), /^(\w{3} .*,\d+,b it's \\\n){2}$/);
  assert.deepEqual(host.reports(`bundle agent main { reports: "$(mon.second)|$(mon.listed)"; }`), [
    "b it's \\|b it's \\",
  ]);
});

Deno.test("measurements: a bad one is reported, and the others are taken", async () => {
  await using host = new WatchedHost();
  host.write("data", "a 1\nword\n");
  host.policy(measuring(
    of("wordy", "int", "weekly", 'line("2")'),
    of("text", "string", "weekly", 'line("2")'),
    of("cpu", "int", "weekly", 'field("sum")'),
    `"$DIR/data"; "$DIR/absent" handle => "absent";`,
    of("good", "int", "weekly", 'field("sum")'),
  ));
  assert.equal(host.sample().variables.get("value_good"), "1.00");
  for (
    const cause of [
      "'word' is not a number",
      "needs the data_type",
      "'cpu' already",
      "needs a handle",
      "absent'",
    ]
  ) {
    assert.ok(host.log.text.includes(cause), `${cause} in ${host.log.text}`);
  }
});

Deno.test("monitor: follows forgetrate and monitorfacility, and keeps them when the policy breaks", async () => {
  await using host = new WatchedHost();
  host.policy(
    `body monitor control { forgetrate => "0.9"; monitorfacility => "LOG_LOCAL3"; } bundle agent main {}`,
  );
  const sent = [];
  host.sample({ cpu: 10 }, { syslog: (...words) => sent.push(words.join(" ")) });
  host.policy("bundle {");
  assert.equal(host.sample({ cpu: 14 }).variables.get("av_cpu"), "13.60");
  assert.match(sent.at(-1), /^LOG_LOCAL3 error cf-monitord .*last settings stay in force/);
});

Deno.test("monitor: writes histograms for an old observable, unless they are turned off", async () => {
  for (const histograms of [true, false]) {
    await using host = new WatchedHost();
    host.policy(`body monitor control { histograms => "${histograms}"; } bundle agent main {}`);
    for (const cpu of [10, 14, 10]) host.sample({ cpu });
    const state = new State(host.path("work/state/troth.sqlite"));
    state.run("UPDATE observables SET memory = json_set(memory, '$.samples', 9000)");
    state.close();
    for (const cpu of [11, 11]) host.sample({ cpu });
    assert.equal(host.exists("work/state/histograms"), histograms);
    if (histograms) assert.match(host.read("work/state/histograms"), /^(\d+( \d+){7}\n){64}$/);
  }
});

Deno.test("cf-monitord: a dry run prints this host's sample and stores nothing; --once stores it", async () => {
  using scratch = new Scratch();
  const { code, output } = await scratch.cli(program, "-n");
  assert.equal(code, 0);
  assert.match(output, /^value_mem_total=[1-9]/m);
  assert.equal(scratch.exists("work"), false);
  assert.equal((await scratch.cli(program, "--once")).code, 0);
  assert.match(scratch.read("work/state/env_data"), /^value_users=[1-9]/m);
  scratch.policy("bundle {");
  assert.equal((await scratch.cli(program, "-p")).code, 1);
  assert.match((await scratch.cli(program, "--once")).output, /The monitor does not start/);
});

Deno.test("watch: samples at once and then periodically, and admits no second monitor", async () => {
  await using host = new WatchedHost();
  const stop = new AbortController();
  let samples = 0;
  let samplesWhenReady;
  const options = { host: host.host, log: host.log, probes: [() => ++samples === 3 && stop.abort()] };
  const daemon = { stopping: stop.signal, ready: () => samplesWhenReady = samples };
  const life = watch(options, daemon, 0.001);
  await assert.rejects(watch(options, daemon), /Another cf-monitord is running/);
  assert.deepEqual([await life, samplesWhenReady, samples], [0, 1, 3]);
});
