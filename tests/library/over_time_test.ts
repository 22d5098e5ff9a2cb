/** What the library does from one run to the next, or together with a server. */
import assert from "node:assert/strict";
import { logToSyslog } from "../../runtime/programs/agent/system_log.ts";
import { databaseTest } from "../support/databases.ts";
import { eventually, freePort, Machine } from "../support/fleet.ts";
import { withLibrary } from "../support/library_cases.ts";
import { Scratch } from "../support/scratch.ts";
import { WatchedHost } from "../support/watched_host.ts";

const main = (scratch, promises, more = "") =>
  withLibrary(scratch, `bundle agent main { ${promises} }\n${more}`);

Deno.test("library: actions hold a promise back for their minutes", async () => {
  await using host = new WatchedHost();
  const policy = main(
    host,
    `files: "$DIR/always" create => "true", action => immediate;
     "$DIR/hour" create => "true", action => if_elapsed("60");
     "$DIR/day" create => "true", action => if_elapsed_day;
     "$DIR/timed" create => "true", action => measure_performance("30");
     "$DIR/minute" create => "true", action => measure_promise_time("minute");`,
  );
  const madeAfter = (minutes) => {
    host.time += minutes * 60;
    const made = host.run(policy, { host: host.host, ignoreLocks: false }).changes.map(({ target }) =>
      target
    );
    made.forEach((path) => Deno.removeSync(path));
    return made.map((path) => path.split("/").at(-1)).join(" ");
  };
  assert.equal(madeAfter(0), "always hour day timed minute");
  assert.equal(madeAfter(0), "always");
  assert.equal(madeAfter(31), "always timed minute");
  assert.equal(madeAfter(31), "always hour timed minute");
  assert.equal(madeAfter(1440), "always hour day timed minute");
});

Deno.test("library: a background command does not hold up the next, and a verbose promise is logged", async () => {
  using scratch = new Scratch();
  const logged = [];
  const observe = (context) => logToSyslog(context, (...message) => logged.push(message.at(-1)));
  scratch.run(
    main(
      scratch,
      `commands: "until [ -e $DIR/go ]; do sleep 0.05; done; touch $DIR/done" contain => in_shell, action => bg("1", "5");
       "/usr/bin/touch $DIR/go" action => log_verbose;`,
    ),
    { level: "notice", observe },
  );
  await eventually(() => scratch.exists("done"));
  assert.match(logged.join("\n"), /Executing .*touch \S+go/);
  assert.doesNotMatch(logged.join("\n"), /until/);
});

Deno.test("library: the changes bodies differ in what they notice, show and remember", () => {
  using scratch = new Scratch();
  const bodies = {
    content: "changes => detect_content",
    md5: 'changes => detect_content_using("md5")',
    all: "changes => detect_all_change",
    sha1: 'changes => detect_all_change_using("sha1")',
    frozen: "changes => noupdate",
    diff: "changes => diff",
    frozendiff: "changes => diff_noupdate",
    alldiff: "changes => all_changes",
  };
  const names = Object.keys(bodies);
  const policy = main(scratch, `files: ${names.map((name) => `"$DIR/${name}" ${bodies[name]};`).join("\n")}`);
  const noticed = ({ outcomes }) =>
    outcomes.filter(([path, outcome]) => path.startsWith("/") && outcome !== "kept")
      .map(([path]) => path.split("/").at(-1)).join(" ");

  for (const name of names) scratch.write(name, "old\n");
  scratch.run(policy);
  for (const name of names) Deno.chmodSync(scratch.path(name), 0o600);
  assert.equal(noticed(scratch.run(policy)), "all sha1 alldiff");
  for (const name of names) scratch.write(name, `new ${name}\n`, 0o600);
  const run = scratch.run(policy);
  assert.equal(noticed(run), names.join(" "));
  assert.deepEqual([...new Set(run.output.match(/(?<=\+new )\w+/g))], ["diff", "frozendiff", "alldiff"]);
  assert.equal(noticed(scratch.run(policy)), "frozen frozendiff");
});

Deno.test("library: copies from a server", async () => {
  using hub = new Machine("server");
  using host = new Machine("client");
  Deno.utimeSync(hub.write("tree/f", "new", 0o640), 1e9, 1e9);
  for (const name of ["cp", "dcp", "secure", "plain", "sync/junk"]) host.write(name, "old");
  Deno.utimeSync(host.path("plain"), 1, 1);
  await using server = await hub.serve('access: "$DIR/tree" admit => { "127.0.0.1" };');
  const calls = {
    cp: 'inherit_from => remote_cp("$FROM/f"',
    dcp: 'inherit_from => remote_dcp("$FROM/f"',
    secure: 'inherit_from => secure_cp("$FROM/f"',
    plain: 'inherit_from => no_backup_rcp("$FROM/f"',
    sync: 'inherit_from => sync_cp("$FROM"',
  };
  const bodies = Object.entries(calls).map(([name, call]) =>
    `body copy_from test_${name} { ${call}, "127.0.0.1"); portnumber => "${server.port}"; trustkey => "true"; }`
  );
  host.converge(main(
    host,
    `files: "$DIR/cp" copy_from => test_cp; "$DIR/dcp" copy_from => test_dcp; "$DIR/secure" copy_from => test_secure;
     "$DIR/plain" copy_from => test_plain; "$DIR/sync" copy_from => test_sync, depth_search => recurse("inf");`,
    bodies.join("\n").replaceAll("$FROM", hub.path("tree")),
  ));
  const held = ["cp", "dcp", "dcp.cfsaved", "secure", "plain", "sync/f"].map((name) => host.read(name));
  assert.deepEqual(held, ["old", "new", "old", "new", "new", "new"]);
  assert.deepEqual([host.exists("plain.cfsaved"), host.exists("sync/junk")], [false, false]);
  assert.equal(host.mode("sync/f"), 0o640);
});

Deno.test("library: url_ping tells a page that is there from one that is not", async () => {
  using host = new Machine("client");
  const answer = ({ url }) => new Response("", { status: url.endsWith("/up") ? 200 : 404 });
  await using server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, answer);
  for (
    const [port, uri, verdict] of [[server.addr.port, "/up", "ok"], [server.addr.port, "/down", "not_ok"], [
      freePort(),
      "/up",
      "not_ok",
    ]]
  ) {
    host.policy(main(
      host,
      `methods: "ask" usebundle => url_ping("127.0.0.1", "GET", "${port}", "${uri}");
       reports: "$(with)" with => join(" ", classesmatching("url_.*"));`,
    ));
    assert.match(
      (await host.execute("cf-agent", "-K")).output,
      new RegExp(`^R: url_${verdict}_127_0_0_1$`, "m"),
    );
  }
});

Deno.test("library: measurements", async () => {
  await using host = new WatchedHost();
  const measure = (handle, type, more) =>
    `"$DIR/data" handle => "${handle}", data_type => "${type}", history_type => "static", ${more};`;
  host.write("data", "load 7\n42\n");
  host.policy(main(
    host,
    "",
    `bundle monitor m { measurements:
      ${measure("added", "counter", 'match_value => scan_log("load .*")')}
      ${measure("held", "counter", 'match_value => scan_changing_file("load .*")')}
      ${
      measure("rare", "counter", 'match_value => scan_changing_file("load .*"), action => sample_rate("60")')
    }
      ${measure("lone", "int", 'match_value => single_value("[0-9]+")')}
      ${measure("field", "int", 'match_value => line_match_value("load 7", "load ([0-9]+)")')} }`,
  ));
  const read = () => {
    const { variables } = host.sample();
    return ["added", "held", "rare", "lone", "field"].map((name) => Number(variables.get(name)));
  };
  assert.deepEqual(read(), [1, 1, 1, 42, 7]);
  host.write("data", "load 7\n42\nload 8\nload 9\n");
  assert.deepEqual(read(), [2, 3, 1, 42, 7]);
});

for (
  const [kind, call] of [["postgres", "inherit_from => local_postgresql"], [
    "mysql",
    "inherit_from => local_mysql",
  ]]
) {
  databaseTest(kind, `library: a local ${kind} server`, (server) => {
    using scratch = new Scratch();
    scratch.converge(main(
      scratch,
      `databases: "shop" database_operation => "create", database_type => "sql", database_server => on_test_port;`,
      `body database_server on_test_port { ${call}("${server.user}", "${server.password}");
         db_server_host => "${server.host}:${server.port}"; }`,
    ));
    assert.deepEqual(server.sql("SELECT 1", "shop"), ["1"]);
  });
}
