/** What CFEngine's own programs have recorded in a work directory is there for Troth's first run. */
import assert from "node:assert/strict";
import { listPeers } from "../runtime/state/last_seen.ts";
import { State } from "../runtime/state/state.ts";
import { Machine, testWith } from "./support/fleet.ts";
import { shell } from "./support/tools.ts";

const LONG = "long words ".repeat(15);

/** Each promise that runs adds a line to `ran`, or is reported. */
function lockedPolicy(more = "") {
  return `body common control { bundlesequence => { "main", "site:main" }; }
    body action weekly { ifelapsed => "10080"; }
    body perms private { mode => "600"; rxdirs => "false"; }
    bundle agent main {
      vars: "both" slist => { "one", "two" };
      files:
        "$DIR/café/." create => "true", action => weekly;
        "$DIR/logs/.*\\.log" perms => private, action => weekly;
      methods:
        "any" usebundle => run("text"), action => weekly;
        "listed" usebundle => run(@(main.both)), action => weekly;
      processes: "no such [p]rocess" restart_class => "absent", action => weekly;
      commands:
        "$DIR/note" args => "$(both)", arglist => { "a", "b" }, action => weekly;
        "$DIR/note ${LONG}" action => weekly;
      reports: "weekly report" action => weekly;
      ${more}
    }
    bundle agent run(word) { commands: "$DIR/note method $(word)" action => always; }
    body action always { ifelapsed => "0"; }
    body file control { namespace => "site"; }
    bundle agent main { commands: "$DIR/note namespaced" action => default:weekly; }`;
}

const WATCHING = `bundle agent main {
    vars: "hash" slist => { "md5", "sha1", "sha256", "sha384", "sha512", "best" };
    files: "$DIR/tree" changes => watched("sha256"), depth_search => all; "$DIR//lone/$(hash)" changes => watched("$(hash)");
  }
  body changes watched(hash) { hash => "$(hash)"; report_changes => "all"; update_hashes => "true"; }
  body depth_search all { depth => "inf"; }`;

function snapshotOf(host) {
  return shell(host.work, "stat -c '%n %y' state/*.lmdb* && md5sum state/*.lmdb*");
}

async function runCfengine(host, policy, ...flags) {
  host.policy(policy);
  const { output } = await host.execute("cf-agent", ...flags);
  assert.doesNotMatch(output, /error:/);
}

for (const release of ["cfengine", "cfengine 3.24", "cfengine 3.27"]) {
  testWith(
    [release],
    `moving in from ${release}: no weekly promise runs early, and a new one runs`,
    async () => {
      using host = new Machine("client", release);
      host.write("note", `#!/bin/sh\necho "$@" >>${host.path("ran")}\n`, 0o755);
      host.write("logs/a.log", "");
      await runCfengine(host, lockedPolicy());
      assert.equal(host.read("ran").split("\n").length, 8);
      shell(host.dir, "rm -r ran caf* && chmod 644 logs/a.log");
      const before = snapshotOf(host);

      const added = lockedPolicy('commands: "$DIR/note" args => "new", action => weekly;');
      const kept = (run) =>
        run.outcomes.filter(([, outcome]) => outcome !== "skipped").map(([promiser]) => promiser);
      assert.deepEqual(kept(host.run(added, { ignoreLocks: false, mode: "predict" })), [host.path("note")]);
      assert.ok(!host.exists("work/state/troth.sqlite"));
      assert.deepEqual(kept(host.run(added, { ignoreLocks: false })), [host.path("note")]);
      assert.deepEqual(kept(host.run(added, { ignoreLocks: false })), []);
      assert.equal(host.read("ran"), "new\n");
      assert.equal(snapshotOf(host), before);
    },
  );

  testWith([release], `moving in from ${release}: persistent classes stay, with their tags`, async () => {
    using host = new Machine("client", release);
    await runCfengine(
      host,
      `bundle agent main { classes: "lasting" expression => "any", persistence => "60", meta => { "mine" };
        methods: "site:other"; }
      body file control { namespace => "site"; }
      bundle agent other { classes: "inner" expression => "any", persistence => "60"; }`,
    );
    const policy = `bundle agent main { vars: "tagged" slist => classesmatching(".*", "mine");
      reports: site:inner:: "$(tagged)"; }`;
    const dryByControl = host.run(`${policy} body agent control { dryrun => "true"; }`);
    assert.match(dryByControl.output, /reports promise: lasting/);
    assert.ok(!host.exists("work/state/troth.sqlite"));
    assert.match(host.run(policy).output, /Taking over CFEngine's persistent classes, locks/);
    shell(host.work, "rm state/*.lmdb");
    assert.deepEqual(host.run(policy).reports, ["lasting"]);
  });

  testWith(
    [release],
    `moving in from ${release}: the tripwire reports what changed in between, and no more`,
    async () => {
      using host = new Machine("client", release);
      // Enough for a tree of several levels, and for a listing longer than a page.
      for (let i = 0; i < 110; i++) host.write(`tree/many/${`${i}`.padEnd(40, "x")}`, `${i}`);
      for (const name of ["md5", "sha1", "sha256", "sha384", "sha512", "best"]) {
        host.write(`lone/${name}`, name);
      }
      shell(host.dir, "cd tree && mkdir empty && touch edited gone opened && ln -s edited link");
      await runCfengine(host, WATCHING, "-K");
      assert.deepEqual(host.run(WATCHING, { mode: "predict" }).changes, []);

      shell(host.dir, "cd tree && echo x >edited && touch -r gone edited new && rm gone && chmod 666 opened");
      const { output } = host.run(WATCHING);
      const alerts = output.match(/(?:Hash|Permissions|New file|File) .*(?:changed|found|exists)/g);
      assert.deepEqual(
        alerts.map((line) => line.replace(host.dir, "")).sort(),
        [
          "File '/tree/gone' no longer exists",
          "Hash 'sha256' for '/tree/edited' changed",
          "New file '/tree/new' found",
          "Permissions for '/tree/opened' changed",
        ],
      );
    },
  );

  testWith([release], `moving in from ${release}: both ends remember a contact`, async () => {
    using hub = new Machine("server", release);
    using host = new Machine("client", release);
    const source = hub.write("file", "");
    const startedAt = Math.floor(Date.now() / 1000);
    {
      await using server = await hub.serve('access: "$DIR/file" admit => { "127.0.0.1" };');
      await runCfengine(
        host,
        `bundle agent main { files: "$DIR/copy" copy_from => hub; }
        body copy_from hub { source => "${source}"; servers => { "127.0.0.1" }; portnumber => "${server.port}"; trustkey => "true"; }`,
      );
    }
    for (const [machine, peer, direction] of [[hub, host, "incoming"], [host, hub, "outgoing"]]) {
      const state = new State(`${machine.work}/state/troth.sqlite`);
      const [record, ...others] = listPeers(state);
      state.close();
      assert.deepEqual([record.digest, record.direction, record.address, others], [
        peer.key.publicKey.digest,
        direction,
        "127.0.0.1",
        [],
      ]);
      assert.ok(record.seenAt >= startedAt && record.seenAt <= Date.now() / 1000);
    }
  });
}
