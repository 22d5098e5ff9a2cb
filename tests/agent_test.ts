import assert from "node:assert/strict";
import { program as agent } from "../runtime/cli/cf-agent.ts";
import { workDirectories } from "../runtime/host/directories.ts";
import { openHost } from "../runtime/host/host.ts";
import { isolatedTest } from "./support/isolated.ts";
import { OrdinaryUser } from "./support/ordinary_user.ts";
import { Scratch } from "./support/scratch.ts";
import { shell } from "./support/tools.ts";

function hostAt(scratch, minutesAhead) {
  return { ...openHost(workDirectories(scratch.work)), now: () => 1_800_000_000 + minutesAhead * 60 };
}

Deno.test("cf-agent: ifelapsed holds a promise back for that long, unless locks are ignored", () => {
  using scratch = new Scratch();
  const policy =
    `bundle agent main { reports: "r" action => hourly; } body action hourly { ifelapsed => "60"; }`;
  const runsAt = (minutes, ignoreLocks = false) =>
    scratch.run(policy, { ignoreLocks, host: hostAt(scratch, minutes) }).reports.length;
  assert.deepEqual([runsAt(0), runsAt(59), runsAt(59, true), runsAt(60), runsAt(119), runsAt(-600)], [
    1,
    0,
    1,
    0,
    1,
    1,
  ]);
});

Deno.test("cf-agent: a persistent class outlives the run, until its time is up or it is cancelled", () => {
  using scratch = new Scratch();
  const define = `bundle agent main { classes: "kept" persistence => "10"; "gone" persistence => "10"; }`;
  const cancel =
    `bundle agent main { reports: "x" classes => c; } body classes c { cancel_kept => { "gone" }; }`;
  const seenAt = (minutes) =>
    scratch.run(`bundle agent main { reports: kept:: "kept"; gone:: "gone"; }`, {
      host: hostAt(scratch, minutes),
    }).reports;
  scratch.run(define, { host: hostAt(scratch, 0) });
  assert.deepEqual(seenAt(1), ["kept", "gone"]);
  scratch.run(cancel, { host: hostAt(scratch, 2) });
  assert.deepEqual([seenAt(9), seenAt(10)], [["kept"], []]);
});

Deno.test("cf-agent: an invalid policy is not run, and failsafe.cf is", () => {
  using scratch = new Scratch();
  scratch.write("work/inputs/failsafe.cf", `bundle agent main { reports: failsafe_fallback:: "rescued"; }`);
  const { reports, status } = scratch.run(`bundle agent main { reports: "never"; vars: "x" strng => "1"; }`);
  assert.deepEqual([reports, status], [["rescued"], "invalid"]);
});

Deno.test("cf-agent: a policy file that others can write to is refused", async () => {
  using scratch = new Scratch();
  const { code, output } = await scratch.cli(
    agent,
    "-p",
    scratch.write("open.cf", "bundle agent main { }", 0o666),
  );
  assert.equal(code, 1);
  assert.match(output, /open\.cf .* is writable by others.*chmod go-w/);
});

Deno.test("cf-agent: a bare name that is only in the current folder gets a hint", () => {
  using user = new OrdinaryUser();
  const output = user.shell("touch here.cf; cf-agent -f here.cf || cf-agent -f nowhere.cf || true");
  assert.match(output, /inputs\/here\.cf.*does not exist; did you mean '\.\/here\.cf'\?\n/);
  assert.match(output, /inputs\/nowhere\.cf.*does not exist\n/);
});

Deno.test("cf-agent: inputs may depend on variables from earlier inputs", () => {
  using scratch = new Scratch();
  scratch.write(
    "work/inputs/a.cf",
    `bundle common a { vars: "next" slist => { "lib/b.cf" }; } bundle agent __main__ { reports: "no"; }`,
  );
  scratch.write("work/inputs/lib/b.cf", `bundle agent b { reports: "b"; }`);
  const { reports } = scratch.run(
    `body common control { inputs => { "a.cf", @(a.next) }; } bundle agent __main__ { methods: "b"; }`,
  );
  assert.deepEqual(reports, ["b"]);
});

Deno.test("cf-agent: policy with a byte-order mark, CRLF or UTF-16 reads as clean policy does", async () => {
  using scratch = new Scratch();
  const clean = `bundle agent main {\n reports:\n "a\nb";\n}\n`;
  const saved = [
    `\xef\xbb\xbf${clean}`,
    clean.replaceAll("\n", "\r\n"),
    `\xff\xfe${clean.replace(/./gs, "$&\0")}`,
  ];
  for (const text of saved) {
    assert.equal((await scratch.cli(agent, "-K", scratch.write("p.cf", text))).output, "R: a\nb\n");
  }
});

Deno.test("cf-agent: each run adds its outcome to both promise logs; a dry run writes nothing at all", () => {
  using scratch = new Scratch();
  const policy =
    `body common control { version => "1.2"; } bundle agent main { files: "$DIR/f" create => "true"; reports: "r"; }`;
  scratch.run(policy, { mode: "dry-run", ignoreLocks: false });
  assert.deepEqual([...Deno.readDirSync(scratch.work)].map(({ name }) => name), ["inputs"]);
  scratch.run(policy);
  assert.match(
    scratch.read("work/promise.log"),
    /^.* -> .*: Outcome of version 1\.2: .* kept 50%, .* repaired 50%, .* not repaired 0%\n$/,
  );
  assert.match(scratch.read("work/promise_summary.log"), /^\d+,\d+: Outcome of version 1\.2 .* kept 50\.00%/);
});

Deno.test("cf-agent: action bodies warn in place of repairing, and log outcomes", () => {
  using scratch = new Scratch();
  const { output } = scratch.run(
    `bundle agent main { files: "$DIR/warned" create => "true", action => a("warn");
      "$DIR/made" create => "true", action => a("fix"); }
    body action a(policy) { action => "$(policy)"; log_string => "about $(this.promiser)"; log_repaired => "$DIR/log"; }`,
  );
  assert.match(output, /warning: .*warned/);
  assert.deepEqual([scratch.exists("warned"), scratch.read("log")], [false, `about ${scratch.dir}/made\n`]);
});

Deno.test("cf-agent: agent control limits who runs it, adds classes and checks the time zone", () => {
  using scratch = new Scratch();
  const under = (control) =>
    scratch.run(`body agent control { ${control} } bundle agent main { reports: extra:: "extra"; }`);
  assert.equal(under(`agentaccess => { "no_such_user" };`).status, "aborted");
  assert.deepEqual(under(`addclasses => { "extra" }; agentaccess => { "${Deno.uid()}" };`).reports, [
    "extra",
  ]);
  assert.match(
    under(`timezone => { "Nowhere" };`).output,
    /error: The time zone is \S+, but policy allows only Nowhere/,
  );
  under(`addclasses => { "extra" }; allclassesreport => "true";`);
  assert.match(scratch.read("work/state/allclasses.txt"), /^extra$/m);
});

Deno.test("cf-agent: augments set variables and classes, and the host's own data wins", () => {
  using scratch = new Scratch();
  scratch.write(
    "work/data/host_specific.json",
    `{"variables": {"default:def.site": "host"}, "classes": {"special": "any::"}}`,
  );
  scratch.write("work/inputs/more.json", `{"vars": {"later": "$(def.list)", "n": 2}}`);
  scratch.write(
    "work/inputs/def.json",
    JSON.stringify({
      vars: { site: "augments", list: ["$(const.dirsep)"], n: 1 },
      variables: { "ns:b.v": { value: { k: "deep" } } },
      classes: {
        by_regex: ["cfengine_\\d"],
        by_expression: { class_expressions: ["data:special.!no::"] },
        unset: ["no"],
      },
      augments: ["more.json"],
    }),
  );
  const { reports } = scratch.run(
    `bundle agent main { reports: by_regex.by_expression.!unset:: "$(def.site) $(def.list) $(def.n) $(ns:b.v[k])"; }`,
  );
  assert.deepEqual(reports, ["host / 2 deep"]);
});

Deno.test("cf-agent: --compat 3.0 resolves sys variables without their scope", async () => {
  using scratch = new Scratch();
  const file = scratch.policy(`bundle agent main { reports: "$(class)"; }`);
  assert.equal((await scratch.cli(agent, "-K", file)).output, "R: $(class)\n");
  assert.equal((await scratch.cli(agent, "-K", "--compat", "3.0", file)).output, `R: ${Deno.build.os}\n`);
});

isolatedTest(
  import.meta,
  "cf-agent: a full work directory stops only the promises that policy wants rare",
  () => {
    for (const hasState of [false, true]) {
      using scratch = new Scratch();
      shell(scratch.dir, "mkdir work; mount -t tmpfs -o size=1m none work");
      const policy =
        `bundle agent main { files: "$DIR/edited" edit_line => add; reports: "often"; "rarely" action => daily; }
      bundle edit_line add { insert_lines: "added"; } body action daily { ifelapsed => "1440"; }`;
      scratch.write("edited", "");
      if (hasState) scratch.run(`bundle agent main { reports: "earlier"; }`, { ignoreLocks: false });
      scratch.policy(policy);
      shell(scratch.work, "cat /dev/zero >filler; true");
      const { reports, output, status } = scratch.run(policy, { ignoreLocks: false });
      assert.deepEqual(
        [status, reports, scratch.read("edited")],
        ["completed", ["often"], "added\n"],
        output,
      );
      assert.equal(output.match(/error: The state database .* Promises run without locks/g).length, 1);
      shell(scratch.dir, "umount work");
    }
  },
);
