/** The built programs behave as C programs do, whatever their parent hands them. */
import assert from "node:assert/strict";
import { DatabaseSync } from "node:sqlite";
import { PROJECT } from "./support/packaging.ts";
import { Scratch } from "./support/scratch.ts";

/** Runs a bash script in which `agent` runs `promises`, and gives all that it prints, as bytes. */
function inBash(scratch, promises, script) {
  scratch.write("p.cf", `bundle agent main { ${promises} }`);
  const agent = `agent() { "$BIN/cf-agent" --workdir '${scratch.work}' -Kf '${scratch.path("p.cf")}' "$@"; }`;
  const { stdout } = new Deno.Command("bash", {
    args: ["-c", `exec 2>&1; ${agent}; ${script}`],
    env: { BIN: `${PROJECT}/dist/bin` },
    cwd: scratch.dir,
  }).outputSync();
  return Array.from(stdout, (byte) => String.fromCharCode(byte)).join("");
}

function printed(promises, script) {
  using scratch = new Scratch();
  return inBash(scratch, promises, script);
}

const reportOf = (command) => `reports: "$(with)" with => execresult("${command}", "useshell");`;

Deno.test("process: the runtime's variables reach policy and commands, and not the runtime", () => {
  const variables = "NODE_OPTIONS='--require /absent' DENO_V8_FLAGS=--help NODE_DEBUG='*' DENO_LOG=debug " +
    "DENO_COVERAGE_DIR=litter OTEL_DENO=true RUST_MIN_STACK=1 DENO_DIR= lib=mine";
  const promises = `vars: "yaml" data => parseyaml("a: 1"); "got" string => getenv("DENO_LOG", 9);
    ${
    reportOf(
      "echo $(got) $NODE_OPTIONS $DENO_V8_FLAGS $lib; printenv DENO_DIR | wc -l; env | grep -c ^TROTH_OUTER",
    )
  }`;
  assert.equal(
    printed(promises, `${variables} agent; ls -d litter 2>/dev/null`),
    "R: debug --require /absent --help mine\n1\n0\n",
  );
});

Deno.test("process: arguments, variables and the working directory may be any bytes", () => {
  const promises = `vars: "got" string => getenv("NODE_X", 9); ${
    reportOf("echo $(got) $PLAIN; basename `pwd -P`")
  }`;
  const script = String.raw`mkdir $'\xe9'; cp p.cf $'\xe9/\xfc.cf'; cd $'\xe9'
    NODE_X=$'\xe0' PLAIN=$'\xe8' "$BIN/cf-agent" --workdir ../work -Kf $'./\xfc.cf'; cd ..; rm -r $'\xe9'`;
  assert.equal(printed(promises, script), "R: \xe0 \xe8\n\xe9\n");
});

for (const flags of ["", "--sandbox"]) {
  Deno.test(`process: a run starts in a folder that has been removed (${flags})`, () => {
    assert.match(
      printed('reports: "ran";', `mkdir gone; cd gone; rmdir ../gone; agent ${flags}`),
      /^R: ran\n$/m,
    );
  });
}

for (const flags of ["", "--sandbox --allow-run=/bin/sh"]) {
  Deno.test(`process: commands get the user's limit on open files (${flags})`, () => {
    assert.equal(printed(reportOf("ulimit -Sn"), `ulimit -Sn 200; agent ${flags}`), "R: 200\n");
  });
}

Deno.test("process: a limit that is too low is named, and one on file size does no harm", () => {
  for (const limit of ["v 8000000", "d 100000", "s 128", "n 20"]) {
    const refusal = new RegExp(`^cf-agent: error: the limit on .*ulimit -${limit[0]}.*\\n1\\n$`);
    assert.match(printed("", `(ulimit -${limit}; agent); echo $?`), refusal);
  }
  assert.match(printed('reports: "ran";', "ulimit -f 0; agent"), /^R: ran$/m);
});

Deno.test("process: a tree is copied whole under a low limit on open files", () => {
  using scratch = new Scratch();
  for (let i = 0; i < 300; i++) scratch.write(`tree/d${i % 50}/f${i}`, `${i}`);
  const promises = `files: "${scratch.path("copy")}/." copy_from => tree, depth_search => all; }
    body depth_search all { depth => "inf"; }
    body copy_from tree { source => "${scratch.path("tree")}";`;
  assert.equal(inBash(scratch, promises, "ulimit -n 100; agent; diff -r tree copy && echo same"), "same\n");
});

Deno.test("process: commands inherit ignored signals, but for those that would break them", () => {
  const promises = `${
    reportOf("grep SigIgn /proc/self/status")
  } "true" if => returnszero("/bin/true", "noshell");`;
  const [, mask] = /SigIgn:\t(\w+)\nR: true\n$/.exec(printed(promises, "trap '' HUP PIPE CHLD USR1; agent"));
  const ignored = [1, 10, 13, 17].filter((signal) => BigInt(`0x${mask}`) >> BigInt(signal - 1) & 1n);
  assert.deepEqual(ignored, [1]);
});

Deno.test("process: USR1 and USR2 switch the debug log in the middle of a run, and HUP does not end it", () => {
  const send = (signal) => `"/bin/sh -c 'kill -${signal} $PPID'";`;
  const commands = [send("HUP"), send("USR1"), '"/bin/true loud";', send("USR2"), '"/bin/true quiet";'];
  const output = printed(`commands: ${commands.join(" ")} reports: "ended";`, "agent");
  assert.match(output, /verbose: .*true loud/);
  assert.doesNotMatch(output, /kill -HUP|true quiet/);
  assert.match(output, /R: ended\n$/);
});

Deno.test("process: USR1 opens no debugger in a daemon, which goes by its own name", () => {
  const script = `mkdir -p work/inputs; cp p.cf work/inputs/promises.cf
    "$BIN/cf-execd" --workdir work --with-runagent-socket no >/dev/null; pid=$(cat work/cf-execd.pid)
    sockets() { ls -l /proc/$pid/fd | grep -c socket; }
    sleep 0.2; before=$(sockets); kill -USR1 $pid; sleep 0.3; kill -USR2 $pid
    echo $(($(sockets) - before)) $(cat /proc/$pid/comm); kill $pid
    while [ -e work/cf-execd.pid ]; do sleep 0.02; done`;
  const never = '} body executor control { schedule => { "Yr1970" };';
  assert.equal(printed(never, script), "0 cf-execd\n");
});

Deno.test("process: a slow reader of a non-blocking pipe gets every line", () => {
  const promises = `vars: "n" slist => expandrange("[1-400]", 1); reports: "$(n) ${"x".repeat(400)}";`;
  // dd sets the flag on the open pipe, which the agent shares.
  const script = "{ dd oflag=nonblock count=0 status=none; agent; } | { read -r; sleep 0.5; wc -l; }";
  assert.equal(printed(promises, script), "399\n");
});

Deno.test("process: output that is lost fails the program", () => {
  assert.equal(
    printed("", '"$BIN/cf-promises" --help >/dev/full; echo $?'),
    "cf-promises: error: Cannot write to standard output: No space left on device\n1\n",
  );
});

Deno.test("process: local time follows a rule in TZ, in both directions", () => {
  const promises = `reports: "$(with)" with => strftime("localtime", "%F %R %z %Z", "1500000000");
    "$(with)" with => on(2017, 6, 13, 1, 10, 0);`;
  assert.equal(
    printed(promises, "TZ=AAA3:30BBB,M3.2.0,M11.1.0 agent"),
    "R: 2017-07-14 00:10 -0230 BBB\nR: 1500003600\n",
  );
});

Deno.test("process: a damaged code cache spoils one run at most, and none is kept in a shared home", () => {
  using scratch = new Scratch();
  const run = (script) => inBash(scratch, 'reports: "ran";', `BIN=$PWD/bin; ${script}`);
  const copy = `cp -r '${PROJECT}/dist/bin' .; mkdir -p lib/troth
    for part in '${PROJECT}'/dist/lib/troth/*; do
      case $part in */cache) ;; */cf-agent.js) cp "$part" lib/troth ;; *) ln -s "$part" lib/troth ;; esac
    done`;
  assert.equal(run(`${copy}; mkdir -m 1777 shared; HOME=$PWD/shared agent; ls -A shared`), "R: ran\n");
  assert.equal(run("umask 0; HOME=$PWD agent; stat -c %a .cache/troth"), "R: ran\n700\n");
  {
    using cache = new DatabaseSync(scratch.path(".cache/troth/v8_code_cache_v2"));
    const rows = cache.prepare("SELECT rowid, data FROM codecache WHERE length(data) > 50000").all();
    assert.ok(rows.length > 0);
    for (const { rowid, data } of rows) {
      cache.prepare("UPDATE codecache SET data = ? WHERE rowid = ?").run(data.fill(0xaa, 9000, 30000), rowid);
    }
  }
  const twice =
    "export HOME=$PWD; ulimit -c 0 -t 10; { agent; } &>/dev/null; agent; ls .cache/troth | grep running";
  assert.equal(run(twice), "R: ran\n");
});

Deno.test("process: the command of an agent that was ended counts as run", () => {
  using scratch = new Scratch();
  scratch.write("job", `#!/bin/sh\necho started >>${scratch.path("runs")}; kill $PPID\n`, 0o755);
  const run = '"$BIN/cf-agent" --workdir work -f ./p.cf';
  inBash(scratch, `commands: "${scratch.path("job")}";`, `${run}; ${run}`);
  assert.equal(scratch.read("runs"), "started\n");
});

Deno.test("process: an OpenSSL without any cipher gives an error, not a crash", () => {
  using scratch = new Scratch();
  scratch.write(
    "ssl.cnf",
    "openssl_conf = a\n[a]\nalg_section = b\n[b]\ndefault_properties = provider=absent\n",
  );
  const script =
    `"$BIN/cf-key" --workdir work >/dev/null; mkdir -p work/inputs; cp p.cf work/inputs/promises.cf
    OPENSSL_CONF=ssl.cnf timeout 20 "$BIN/cf-serverd" --workdir work -F; echo $?`;
  const loopback = '} body server control { bindtointerface => "127.0.0.1"; port => "53981";';
  assert.match(inBash(scratch, loopback, script), /error: .*\n1\n$/);
});

Deno.test("process: the state is kept in a work directory whose name is not UTF-8", () => {
  const promises = 'classes: "marked" expression => "first", persistence => "5"; reports: marked:: "marked";';
  const script = String
    .raw`agent --workdir $'\xe9' -D first; agent --workdir $'\xe9'; ls */state/*.sqlite; rm -r $'\xe9'`;
  assert.equal(printed(promises, script), "R: marked\nR: marked\n\xe9/state/troth.sqlite\n");
});

Deno.test("process: a signal of a fault ends a run, as it ends any program", () => {
  const script = "ulimit -c 0; { agent; } 2>/dev/null; echo $?";
  assert.equal(printed(`commands: "/bin/sh -c 'kill -SEGV $PPID'";`, script), "139\n");
});
