import assert from "node:assert/strict";
import { program } from "../runtime/cli/cf-report.ts";
import { recordContacts } from "../runtime/state/last_seen.ts";
import { State } from "../runtime/state/state.ts";
import { databaseTest } from "./support/databases.ts";
import { Scratch } from "./support/scratch.ts";
import { WatchedHost } from "./support/watched_host.ts";

const HOSTILE = `<script>'); DROP TABLE troth_runs; --é`;
const KEEPS = `bundle agent main { reports: "fine"; }`;
const FAILS = `bundle agent main { commands: "/bin/false é"; }`;
const REPAIRS = `bundle agent main { files: "$DIR/new" create => "true"; }`;
const WATCHES = `bundle agent main { files: "$DIR/watched" changes => content; }
  body changes content { hash => "md5"; report_changes => "content"; update_hashes => "true"; }`;

function closedPort() {
  using listener = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  return listener.addr.port;
}

databaseTest("postgres", "cf-report --export and --fleet", async (server, test) => {
  const urlAt = (port) =>
    `postgres://${server.user}:${encodeURIComponent(server.password)}@127.0.0.1:${port}/postgres`;
  const url = urlAt(server.port);
  const send = async (machine, name) => {
    const { code, output } = await machine.cli(program, "-I", "--export", url, "--host", name);
    assert.equal(code, 0, output);
    return /Sent (.*) to/.exec(output)[1];
  };
  const count = (table) => Number(server.sql(`SELECT count(*) FROM ${table} WHERE host = 'web'`));
  using web = new Scratch();

  await test.step("an empty database has no hosts", async () => {
    assert.match((await web.cli(program, "--fleet", url)).output, /No host has exported/);
  });

  await test.step("a missing password and missing TLS are named as the cause", async () => {
    const { output } = await web.cli(
      program,
      "--fleet",
      `postgres://${server.user}@127.0.0.1:${server.port}/postgres`,
    );
    assert.match(output, /asks for a password, and none was given/);
    assert.match(
      (await web.cli(program, "--fleet", `${url}?sslmode=require`)).output,
      /does not support SSL/,
    );
  });

  await test.step("hosts that export first at the same time all succeed", async () => {
    const policies = { [HOSTILE]: FAILS, broken: "bundle {", repaired: REPAIRS, fine: KEEPS };
    await Promise.all(
      Object.entries(policies).map(async ([name, policy]) => {
        using machine = new Scratch();
        machine.write("work/inputs/failsafe.cf", KEEPS);
        machine.run(policy);
        await send(machine, name);
      }),
    );
    assert.deepEqual(server.sql("SELECT count(*) FROM troth_hosts"), ["4"]);
  });

  await test.step("runs, file changes and peers are sent once", async () => {
    for (const content of ["a", "b"]) web.write("watched", content) && web.run(WATCHES);
    const state = new State(web.path("work/state/troth.sqlite"));
    recordContacts(state, [{ digest: "MD5=1", direction: "incoming", address: "192.0.2.1", seenAt: 1000 }]);
    state.close();
    assert.match(await send(web, "web"), /^2 runs, [12] file changes?, 1 peer record$/);
    assert.equal(await send(web, "web"), "0 runs, 0 file changes, 1 peer record");
    assert.deepEqual(server.sql("SELECT path FROM troth_file_changes WHERE kind = 'content'"), [
      web.path("watched"),
    ]);
  });

  await test.step("after an outage the next export catches up, and sending all again doubles nothing", async () => {
    web.run(KEEPS);
    const down = await web.cli(program, "--export", urlAt(closedPort()));
    assert.equal(down.code, 1);
    assert.match(
      down.output,
      /^ +error: Could not connect to the PostgreSQL database 'postgres' on 127.*REFUSED.*\n$/,
    );
    assert.doesNotMatch(down.output, /pass/);
    web.run(KEEPS);
    assert.match(await send(web, "web"), /^2 runs, 0 file changes/);
    const changes = count("troth_file_changes");
    server.sql("UPDATE troth_hosts SET last_run = NULL, last_file_change = NULL");
    await send(web, "web");
    assert.deepEqual(["troth_runs", "troth_file_changes", "troth_last_seen"].map(count), [4, changes, 1]);
  });

  await test.step("runs of the same second keep their order", () => {
    const repairs = server.sql(
      "SELECT repaired > 0 AND promises::text LIKE '%watched%' FROM troth_runs WHERE host = 'web' ORDER BY id",
    );
    assert.deepEqual(repairs.slice(1), ["t", "f", "f"]);
  });

  await test.step("an export that fails half-way sends all of it the next time", async () => {
    web.run(KEEPS);
    server.sql("ALTER TABLE troth_last_seen RENAME TO away");
    assert.equal((await web.cli(program, "--export", url, "--host", "web")).code, 1);
    assert.equal(count("troth_runs"), 4);
    server.sql("ALTER TABLE away RENAME TO troth_last_seen");
    assert.match(await send(web, "web"), /^1 run,/);
  });

  await test.step("the fleet shows who is failing, silent or drifting, with names as text", async () => {
    await using old = new WatchedHost();
    old.reports(KEEPS);
    await send(old, "old");
    const hosts = JSON.parse((await web.cli(program, "--fleet", url, "--json")).output);
    assert.deepEqual(hosts.map(({ host, state }) => [host, state]), [
      [HOSTILE, "failing"],
      ["broken", "failing"],
      ["old", "silent"],
      ["repaired", "drifting"],
      ["web", "drifting"],
      ["fine", "ok"],
    ]);
    assert.equal(hosts[0].reason, "1 failed: commands '/bin/false é'");
    assert.equal(hosts[4].reason, "1 watched file changed in the last day");
    const page = (await web.cli(program, "--fleet", url, "--html")).output;
    assert.match(page, /<b>2<\/b><span class="soft">failing[^]*&lt;script&gt;/);
    assert.doesNotMatch(page, /<script/);
    assert.match(
      (await web.cli(program, "--fleet", url, "--silent-after", "999999999")).output,
      /^old +ok /m,
    );
  });

  await test.step("tables of a later release are left alone", async () => {
    server.sql("UPDATE troth_format SET version = 99");
    assert.match((await web.cli(program, "--export", url)).output, /have format 99/);
  });
});
