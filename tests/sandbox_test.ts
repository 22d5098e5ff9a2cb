import assert from "node:assert/strict";
import { fileURLToPath } from "node:url";
import { program } from "../runtime/cli/cf-agent.ts";
import { openFileSystem } from "../runtime/host/files/open.ts";
import { landlockShortfall } from "../runtime/host/landlock.ts";
import { isAlive } from "../runtime/host/processes/signals.ts";
import { keyNamed, Machine } from "./support/fleet.ts";
import { OrdinaryUser } from "./support/ordinary_user.ts";
import { Scratch } from "./support/scratch.ts";
import { shell } from "./support/tools.ts";

const DENIED = 'body classes denied(name) { repair_denied => { "$(name)_denied" }; }';

Deno.test("the sandbox denies what it was not given, names the flag, and goes on", async () => {
  using user = new OrdinaryUser();
  user.write("outside/kept", "old\n");
  user.write("granted/edited", "one\n");
  Deno.symlinkSync("../outside", user.path("granted/door"));
  Deno.symlinkSync("../outside/kept", user.path("granted/window"));
  Deno.symlinkSync("granted", user.path("alias"));
  const { code, output, reports } = await user.agent(
    `bundle agent main {
      files:
        "$DIR/outside/new" create => "true", classes => denied("direct");
        "$DIR/granted/door/new" content => "x", classes => denied("door");
        "$DIR/granted/window" content => "x", classes => denied("window");
        "$DIR/granted/window" perms => open, classes => denied("mode");
        "$DIR/granted/../outside/kept" delete => tidy, classes => denied("dots");
        "$DIR/granted/door/link" link_from => to_kept, classes => denied("link");
        "$DIR/granted/edited" edit_line => two;
        "$(sys.workdir)/own" content => "mine";
      commands:
        "/bin/touch $DIR/outside/ran" classes => denied("command");
        "/bin/echo allowed";
      reports:
        "$(with)" with => join(" ", sort(classesmatching(".*_denied"), "lex"));
    }
    bundle edit_line two { insert_lines: "two"; }
    body perms open { mode => "666"; }
    body delete tidy { rmdirs => "false"; }
    body link_from to_kept { source => "$DIR/outside/kept"; }
    ${DENIED}`,
    ...["--sandbox", "--allow-write=alias", "--allow-run=/bin/echo", "--diff", "--detailed-exitcodes", "-I"],
  );
  const denied = ["command", "direct", "door", "dots", "link", "mode", "window"];
  assert.deepEqual(reports, [denied.map((name) => `${name}_denied`).join(" ")], output);
  assert.equal(code, 6);
  assert.ok(
    output.includes(
      `${user.dir}/outside/new': the sandbox does not allow it without --allow-write=${user.dir}/outside\n`,
    ),
  );
  assert.match(output, /without --allow-run=\/bin\/touch/);
  assert.match(output, /Q: .*allowed/);
  assert.match(output, /^ one\n\+two$/m);
  assert.deepEqual([...Deno.readDirSync(user.path("outside"))].map(({ name }) => name), ["kept"]);
  assert.deepEqual([user.read("outside/kept"), user.mode("outside/kept")], ["old\n", 0o644]);
  assert.deepEqual([user.read("granted/edited"), user.read(".cfagent/own")], ["one\ntwo\n", "mine"]);
});

Deno.test("links are made in allowed folders, and lead no write out of them", async () => {
  using user = new OrdinaryUser();
  user.write("outside/kept", "old");
  user.write("site/v2/index", "two");
  Deno.symlinkSync("v2", user.path("site/stable"));
  const { output } = await user.agent(
    `bundle agent main {
      files:
        "$DIR/site/current" link_from => to("$DIR/site/v2");
        "$DIR/site/stable" link_from => to("$DIR/site/current"), move_obstructions => "true";
        "$DIR/site/out" link_from => to("$DIR/outside");
        "$DIR/site/out/kept" content => "new";
        "$DIR/spare" link_from => to("$DIR/outside");
        "$DIR/site/out" rename => as("$DIR/spare");
    }
    body link_from to(path) { source => "$(path)"; }
    body rename as(path) { newname => "$(path)"; }`,
    ...["--sandbox", "--allow-write=site", "--allow-write=spare"],
  );
  assert.equal(Deno.readLinkSync(user.path("site/stable")), user.path("site/current"), output);
  assert.deepEqual([user.read("site/stable/index"), user.read("site/out/kept")], ["two", "old"]);
  assert.equal(user.exists("spare"), false, "a link has taken the place of an allowed folder");
});

Deno.test({
  name: "the kernel holds an allowed program to the allowed folders, as they are when it starts",
  ignore: landlockShortfall() !== undefined,
  async fn() {
    using user = new OrdinaryUser();
    user.write("outside/kept", "old");
    user.write("single", "old");
    user.write(
      "work.sh",
      `exec 2>/dev/null; cd ${user.dir}
      mkdir site/a site/b; echo made > site/a/file; ln site/a/file site/b/file; echo new > single
      ln -s ../outside site/door; echo new > site/door/kept; echo new > outside/new; mkdir outside/folder
      perl -e 'truncate "outside/kept", 0'; ln outside/kept site/second; mv outside/kept site; rm outside/kept
      echo done`,
    );
    const { output } = await user.agent(
      `bundle agent main { files: "$DIR/site/." create => "true"; commands: "/bin/sh $DIR/work.sh"; }`,
      ...["--sandbox", "--allow-write=site,single,missing", "--allow-run=/bin/sh"],
    );
    assert.match(output, /Q: .*done/);
    assert.doesNotMatch(output, /Landlock/);
    assert.equal(shell(user.dir, "echo outside/* site/*").trim(), "outside/kept site/a site/b site/door");
    assert.deepEqual(["outside/kept", "site/b/file", "single"].map((name) => user.read(name)), [
      "old",
      "made\n",
      "new\n",
    ]);
  },
});

Deno.test("without Landlock, allowed programs run, and the sandbox says so once", () => {
  using scratch = new Scratch();
  const policy = scratch.write("a.cf", 'bundle agent main { commands: "/bin/echo one"; "/bin/echo two"; }');
  const output = shell(
    fileURLToPath(new URL("..", import.meta.url)),
    `'${Deno.execPath()}' run -A --no-check tests/support/without_landlock.ts dist/bin/cf-agent -f ${policy} \\
      --workdir ${scratch.work} --sandbox --allow-run=/bin/echo`,
  );
  assert.equal(output.match(/warning: A program that --allow-run names can write .* no Landlock/g).length, 1);
  assert.match(output, /Q: .*one[^]*Q: .*two/);
  assert.match(landlockShortfall(2), /can empty any file/);
});

Deno.test("a program is allowed under any of its names, and is told the one that was used", async () => {
  using user = new OrdinaryUser();
  user.write("bin/tool", '#!/bin/sh\necho "ran ${0##*/}"\n', 0o755);
  shell(user.dir, "ln -s tool bin/soft; ln bin/tool bin/hard; cp bin/tool bin/copy; ln -s bin alias");
  const { output } = await user.agent(
    `bundle agent main {
      commands: "$DIR/bin/tool"; "$DIR/alias/soft"; "$DIR/bin/hard"; "$DIR/bin/copy"; "/bin/echo ran echo";
    }`,
    ...["--sandbox", "--allow-run=bin/soft", "--allow-run=echo"],
  );
  assert.deepEqual(output.match(/(?<=": ran )\w+/g), ["tool", "soft", "hard", "echo"], output);
  assert.ok(output.includes(`without --allow-run=${user.dir}/bin/copy`));
});

Deno.test("in the sandbox, a name that is not UTF-8 is an error, and the search goes on", async () => {
  using user = new OrdinaryUser();
  user.write(".cfagent/tree/plain", "");
  shell(user.path(".cfagent/tree"), `: >"$(printf 'caf\\351')"`);
  const { output } = await user.agent(
    `bundle agent main { files: "$(sys.workdir)/tree" depth_search => all, perms => own; }
    body depth_search all { depth => "inf"; } body perms own { mode => "600"; rxdirs => "false"; }`,
    "--sandbox",
  );
  assert.match(output, /error: Cannot reach '.*\/caf.': without native calls, names must be UTF-8/);
  assert.equal(user.mode(".cfagent/tree/plain"), 0o600);
  shell(user.path(".cfagent/tree"), "rm caf*");
});

Deno.test("locks, the tripwire and libraries work in the sandbox", async () => {
  using user = new OrdinaryUser();
  for (let i = 0; i < 40; i++) user.write(`tree/${i % 4}/${i}`, `${i}`.repeat(100_000));
  user.write(".cfagent/doc.xml", "<a/>");
  const policy = `bundle agent main {
      vars: "yaml" data => parseyaml("key: value");
      files:
        "$DIR/tree" depth_search => all, changes => watch, action => always;
        "$(sys.workdir)/doc.xml" edit_xml => grow;
      reports: "once a minute: $(yaml[key])";
    }
    bundle edit_xml grow { build_xpath: "/a/b"; }
    body action always { ifelapsed => "0"; }
    body depth_search all { depth => "inf"; }
    body changes watch { hash => "sha256"; report_changes => "content"; update_hashes => "true"; }`;
  const first = await user.agent(policy, "--sandbox");
  assert.doesNotMatch(first.output, /error/);
  assert.deepEqual(first.reports, ["once a minute: value"]);
  assert.match(user.read(".cfagent/doc.xml"), /<a><b\/><\/a>/);
  user.write("tree/1/5", "changed");
  const second = await user.agent(policy, "--sandbox", "-I");
  assert.deepEqual(second.reports, []);
  assert.deepEqual([...new Set(second.output.match(/tree\/\d\/\d+/g))], ["tree/1/5"]);
});

Deno.test("a sandboxed policy sees the same host", async () => {
  using user = new OrdinaryUser();
  const policy = `bundle agent main {
    vars: "pids" data => findprocesses("policy\\.cf");
    reports:
      "$(sys.fqhost) $(sys.arch) $(sys.long_arch) $(sys.flavor) $(sys.cpus) $(sys.user_data[username])";
      "$(with)" with => storejson("sys.interface_flags");
      "$(with)" with => readfile("/proc/sys/kernel/ostype", 5);
      "$(with)" with => join(" ", sort(lsdir("/sys/class/net", ".*", "false"), "lex"));
      "$(with)" with => strftime("localtime", "%Z", 0);
      "running" if => isgreaterthan(length("pids"), 0);
  }`;
  const [confined, free] = [await user.agent(policy, "-K", "--sandbox"), await user.agent(policy, "-K")];
  assert.equal(confined.output, free.output);
  assert.ok(confined.reports.includes("Linux") && confined.reports.includes("running"), confined.output);
});

Deno.test("the state database is not reached through a link out of the sandbox", async () => {
  using user = new OrdinaryUser();
  user.write("outside/kept", "");
  user.write(".cfagent/state/kept", "");
  Deno.symlinkSync(user.path("outside/db"), user.path(".cfagent/state/troth.sqlite"));
  const { output } = await user.agent('bundle agent main { reports: "hello"; }', "--sandbox");
  assert.ok(output.includes(`--allow-write=${user.dir}/outside`), output);
  assert.equal(user.exists("outside/db"), false);
});

Deno.test("in the sandbox, a time-out ends a command's children, and no attribute is lost", async () => {
  using user = new OrdinaryUser();
  const labelled = user.write(".cfagent/labelled", "old");
  let hasAttributes = true;
  try {
    openFileSystem().setAttribute(labelled, "user.note", Uint8Array.of(1));
  } catch {
    hasAttributes = false;
  }
  user.write("slow", `#!/bin/sh\nsleep 300 & echo $! > ${user.work}/pid\nwait\n`, 0o755);
  const { output } = await user.agent(
    `bundle agent main { files: "${labelled}" content => "new"; commands: "$DIR/slow" contain => brief; }
    body contain brief { exec_timeout => "2"; }`,
    "--sandbox",
    `--allow-run=${user.dir}/slow`,
  );
  assert.equal(isAlive(Number(user.read(".cfagent/pid"))), false, output);
  assert.equal(user.read(".cfagent/labelled"), hasAttributes ? "old" : "new");
});

Deno.test("--allow-net opens one host to readtcp, selectservers, url_get and copy_from", async () => {
  using user = new OrdinaryUser();
  using hub = new Machine("server");
  const large = "0123456789".repeat(200_000);
  hub.write("files/small", "caf\xe9\n");
  hub.write("files/deep/large", large);
  await using server = await hub.serve(`access: "${hub.dir}/files" admit => { "127.0.0.1" };`);
  await using web = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, () => new Response("page"));
  const key = keyNamed("client");
  user.write(".cfagent/ppkeys/localhost.priv", key.toPem(), 0o600);
  user.write(".cfagent/ppkeys/localhost.pub", key.publicKey.toPem(), 0o600);
  const { port } = web.addr;
  const policy = `bundle agent main {
      vars:
        "hosts" slist => { "127.0.0.1" };
        "tcp" string => readtcp("127.0.0.1", "${port}", "GET / HTTP/1.1$(const.r)$(const.n)Host: x$(const.r)$(const.n)$(const.r)$(const.n)", "12");
        "alive" int => selectservers("@(hosts)", "${port}", "", "", "10", "up");
        "url" data => url_get("http://127.0.0.1:${port}/", '{ "url.timeout": 60 }');
      files: "$(sys.workdir)/copy" copy_from => hub, depth_search => all, classes => denied("copy");
      reports: "$(tcp) $(alive) $(url[content])"; copy_denied:: "denied";
    }
    body copy_from hub {
      source => "${hub.dir}/files"; servers => { "127.0.0.1" }; portnumber => "${server.port}";
      trustkey => "true"; compare => "digest";
    }
    body depth_search all { depth => "inf"; }
    ${DENIED}`;
  const refused = await user.agent(policy, "-K", "--sandbox", "--allow-net=127.0.0.1:1");
  assert.deepEqual(refused.reports.sort(), ["$(tcp) $(alive) $(url[content])", "denied"]);
  assert.equal(refused.output.match(/without --allow-net=127\.0\.0\.1/g).length, 4);

  const allowed = await user.agent(policy, "-K", "--sandbox", "--allow-net=127.0.0.1");
  assert.deepEqual(allowed.reports, ["HTTP/1.1 200 1 page"], allowed.output);
  assert.equal(user.read(".cfagent/copy/small"), "caf\xe9\n");
  assert.ok(user.read(".cfagent/copy/deep/large") === large);
  assert.ok(
    [...Deno.readDirSync(`${user.work}/ppkeys`)].some(({ name }) => name.includes(hub.key.publicKey.digest)),
  );

  hub.write("files/small", "CAF\xc9\n");
  const again = await user.agent(policy, "-KI", "--sandbox", "--allow-net=127.0.0.1");
  assert.equal(user.read(".cfagent/copy/small"), "CAF\xc9\n");
  assert.doesNotMatch(again.output, /large|Trusting/);

  hub.write("files/deep/large", `new ${large}`);
  const changed = await user.agent(policy, "-Kv", "--sandbox", "--allow-net=127.0.0.1");
  assert.ok(user.read(".cfagent/copy/deep/large") === `new ${large}`);
  assert.match(changed.output, /received \d{1,4} for the 2000004 of/);
});

Deno.test("sandbox flags that cannot be honoured are refused", async () => {
  using scratch = new Scratch();
  assert.match((await scratch.cli(program, "--allow-write=/tmp")).output, /--allow-write needs --sandbox/);
  assert.match((await scratch.cli(program, "--sandbox", "--allow-run=")).output, /needs a value: PROGRAM/);
  assert.match((await scratch.cli(program, "--sandbox", "--allow-net=http://a/")).output, /'http:\/\/a\/'/);
});

Deno.test("an allowed program gets none of the caller's descriptors, and a missing chdir is named", () => {
  using user = new OrdinaryUser();
  user.write(
    "a.cf",
    `bundle agent main { commands: "/bin/sh -c 'echo out >&7'"; "/bin/sh -c :" contain => lost; }
    body contain lost { chdir => "/no/such"; }`,
  );
  const output = user.shell("cf-agent -f ./a.cf --sandbox --allow-run=sh 7>outside 2>&1");
  assert.match(output, /Q: .*7: Bad file descriptor/);
  assert.equal(user.read("outside"), "");
  assert.match(output, /Cannot change directory to '\/no\/such': No such file/);
});

Deno.test("a name with a comma is not taken for two grants", async () => {
  using user = new OrdinaryUser();
  user.write("a,b/tool", "#!/bin/sh\necho ran\n", 0o755);
  const policy = 'bundle agent main { files: "$DIR/a" create => "true"; commands: "$DIR/a,b/tool"; }';
  assert.match((await user.agent(policy, "--sandbox", "--allow-write=a,b")).output, /cannot allow '.*a,b'/);
  assert.match((await user.agent(policy, "--sandbox", "--allow-run=a,b/tool")).output, /Q: .*ran/);
  assert.equal(user.exists("a"), false);
});

Deno.test("the sandbox says when it cannot stay in the current folder", () => {
  using user = new OrdinaryUser();
  user.write("a.cf", 'bundle agent main { reports: "ran"; }');
  const output = user.shell(
    `odd=$(printf 'caf\\351'); mkdir $odd; cd $odd; cf-agent -f $HOME/a.cf --sandbox 2>&1; rmdir ../$odd`,
  );
  assert.match(output, /warning: .* takes relative paths from '\/'\nR: ran/);
});

Deno.test("a sandboxed run stops when its supervisor is killed", async () => {
  using user = new OrdinaryUser();
  const { output } = await user.agent(
    `bundle agent main { commands: "/bin/sh -c 'kill -9 $PPID'"; reports: "went on"; }`,
    ...["--sandbox", "--allow-run=/bin/sh"],
  );
  assert.equal(output, "error: The process that supervises the sandbox has ended, so the run stops\n");
});

Deno.test("in the sandbox, a state database that policy removes is written anew", async () => {
  using user = new OrdinaryUser();
  const remember = `bundle agent main { classes: "remembered" expression => "any", persistence => "60"; }`;
  await user.agent(remember, "--sandbox");
  const { output } = await user.agent(
    `bundle agent main { files: "$(sys.statedir)/troth.sqlite" delete => tidy; } body delete tidy { rmdirs => "false"; }`,
    "--sandbox",
  );
  assert.match(output, /it has been written anew/);
  const { reports } = await user.agent('bundle agent main { reports: remembered:: "yes"; }', "--sandbox");
  assert.deepEqual(reports, ["yes"]);
});
