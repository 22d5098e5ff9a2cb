import assert from "node:assert/strict";
import { Scratch } from "../../../tests/support/scratch.ts";
import { shell, toolTest } from "../../../tests/support/tools.ts";
import { program as monitord } from "../../cli/cf-monitord.ts";
import { program } from "../../cli/cf-report.ts";
import { processStamp } from "../../host/processes/lock_holders.ts";
import { recordContacts } from "../../state/last_seen.ts";
import { holdLock } from "../../state/locks.ts";
import { State } from "../../state/state.ts";

const HOSTILE = `<script>&"\x01\n`;
const STEMS = "audit performance all_locks active_locks hashes classes lastseen monitor_now monitor_history"
  .split(" ");
const now = () => Math.floor(Date.now() / 1000);

/** A host with something in every record. */
async function busyHost(control = "") {
  const scratch = new Scratch();
  scratch.write(`watched/${HOSTILE}`, "abc");
  scratch.run(
    `body agent control { auditing => "true"; }
    body reporter control { build_directory => "$DIR/out"; ${control} }
    bundle agent main {
      files: "$DIR/watched" depth_search => all, changes => md5;
      commands: "/bin/false '<script>\\"'";
    }
    body depth_search all { depth => "inf"; } body changes md5 { hash => "md5"; report_changes => "content"; }`,
    { ignoreLocks: false },
  );
  await scratch.cli(monitord, "--once");
  const state = new State(scratch.path("work/state/troth.sqlite"));
  const contact = (digest, hoursAgo) => ({
    digest,
    direction: "outgoing",
    address: "127.0.0.1",
    seenAt: now() - 3600 * hoursAgo,
  });
  recordContacts(state, [contact("MD5=1", 12), contact("MD5=1", 2), contact("MD5=2", 200)]);
  holdLock(state, "1", "live", { pid: Deno.pid, started: processStamp(Deno.pid) }, now());
  holdLock(state, "2", "dead", { pid: Deno.pid, started: "another boot" }, now());
  state.close();
  return scratch;
}

Deno.test("cf-report: each report holds what was recorded", async () => {
  using scratch = await busyHost();
  assert.equal((await scratch.cli(program, "--reports", "all", "--json")).code, 0);
  const report = (stem) => JSON.parse(scratch.read(`out/${stem}.json`));
  assert.deepEqual(report("hashes"), [
    { path: scratch.path('watched/<script>&"\\x01\n'), digest: "MD5=900150983cd24fb0d6963f7d28e17f72" },
  ]);
  assert.deepEqual(report("active_locks").map(({ name }) => name), ["live"]);
  assert.equal(report("all_locks").length, 4);
  assert.equal(report("classes").find(({ name }) => name === "any").probability, 0.5);
  assert.ok(
    report("performance").some(({ promise, minutes }) => promise.startsWith("commands:") && minutes > 0),
  );
  const { outcome, line } = report("audit").at(-1);
  assert.deepEqual([outcome, line], ["failed", 5]);
  const [{ direction, hours_since, mean_gap_hours }] = report("lastseen");
  assert.deepEqual([direction, Math.round(hours_since), Math.round(mean_gap_hours)], ["+", 2, 3]);
  for (const stem of ["monitor_now", "monitor_history"]) {
    assert.ok(report(stem).find(({ observable }) => observable === "mem_total").value > 0);
  }
});

Deno.test("cf-report: follows the control body, and names stay text in HTML and on one line in text", async () => {
  using scratch = await busyHost(`reports => { "hashes", "audit" }; report_output => "html";
    style_sheet => "a.css"; html_banner => "<nav>Home</nav>"; query_engine => "/ask";`);
  await scratch.cli(program);
  assert.deepEqual([...Deno.readDirSync(scratch.path("out"))].map(({ name }) => name).sort(), [
    "audit.html",
    "hashes.html",
    "index.html",
  ]);
  assert.match(
    scratch.read("out/hashes.html"),
    /a\.css[^]*<nav>Home<\/nav>[^]*href="\/ask\?next=%2F.*&lt;script&gt;/,
  );
  assert.doesNotMatch(scratch.read("out/hashes.html") + scratch.read("out/audit.html"), /<script/);
  scratch.policy("bundle agent main {}");
  await scratch.cli(program, "-r", "hashes", "-o", scratch.path("out"));
  assert.match(scratch.read("out/hashes.txt"), /^# Path +Digest\n\S+\\x01\\n +MD5=\w+\n$/);
});

Deno.test("cf-report: an index leads to the HTML reports, and never replaces the site's own", async () => {
  using scratch = await busyHost();
  const links = () => scratch.read("out/index.html").match(/\w+(?=\.html")/g);
  await scratch.cli(program, "--html", "-r", "hashes,last_seen");
  assert.deepEqual(links().sort(), ["hashes", "lastseen"]);
  await scratch.cli(program, "--html", "-r", "audit,hashes");
  assert.deepEqual(links().sort(), ["audit", "hashes", "lastseen"]);
  scratch.write("out/index.html", "ours");
  await scratch.cli(program, "--html", "-r", "all");
  assert.equal(scratch.read("out/index.html"), "ours");
});

toolTest("xmllint", "cf-report: every report is well-formed XML", async () => {
  using scratch = await busyHost();
  await scratch.cli(program, "-X", "-r", "all");
  for (const stem of STEMS) {
    assert.ok(Number(shell(scratch.dir, `xmllint --xpath 'count(/output/entry)' out/${stem}.xml`)) > 0, stem);
  }
  assert.match(
    shell(scratch.dir, "xmllint --xpath 'string(//filename)' out/hashes.xml"),
    /<script>&"\\x01\n/,
  );
});

Deno.test("cf-report: --prometheus gives the last run and observations, even when the policy is broken", async () => {
  using scratch = await busyHost();
  scratch.policy("bundle {");
  const { code, output } = await scratch.cli(program, "--prometheus");
  assert.equal(code, 0);
  assert.match(output, /^troth_run_promises\{policy=".*promises.cf",outcome="failed"\} 1$/m);
  assert.match(
    output,
    /^troth_promise_not_kept\{.*promiser="\/bin\/false '<script>\\"'",outcome="failed"\} 1$/m,
  );
  assert.match(output, /^troth_observation\{observable="mem_total"\} [1-9]/m);
});

toolTest("promtool", "cf-report: promtool accepts --prometheus", async () => {
  using scratch = await busyHost();
  await scratch.cli(program, `--prometheus=${scratch.path("troth.prom")}`);
  assert.match(scratch.read("troth.prom"), /troth_peer_last_seen/);
  assert.equal(shell(scratch.dir, "promtool check metrics < troth.prom"), "");
});

Deno.test("cf-report: --purge and --erasehistory forget only what they name", async () => {
  using scratch = await busyHost();
  const refused = await scratch.cli(program, "-E", "users,rootprox");
  assert.match(refused.output, /no history of 'rootprox' to erase; did you mean 'rootprocs'/);
  await scratch.cli(program, "-PJ", "-E", "rootprocs", "-r", "last_seen,monitor_now");
  assert.deepEqual(JSON.parse(scratch.read("out/lastseen.json")).map(({ key }) => key), ["MD5=1"]);
  assert.deepEqual([scratch.exists("out/users.mag"), scratch.exists("out/rootprocs.mag")], [true, false]);
});

Deno.test("cf-report: with no reports it says so and writes nothing; bad flags are named", async () => {
  using scratch = new Scratch();
  assert.match((await scratch.cli(program, "-o", scratch.path("out"))).output, /No reports to write/);
  assert.equal(scratch.exists("out"), false);
  assert.match((await scratch.cli(program, "-r", "locks")).output, /--reports takes .* not 'locks'/);
  assert.match((await scratch.cli(program, "-HX")).output, /give one of --html and --xml/);
  assert.match(
    (await scratch.cli(program, "--export", "mysql://u:secret@x/y")).output,
    /must be given as postgres:/,
  );
});
