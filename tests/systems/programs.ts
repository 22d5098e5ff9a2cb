// Runs the programs in TROTH_BIN, which .ci/systems has set on another processor or older libraries, and has the
// machine's own tools judge what they do.
import assert from "node:assert/strict";
import { Machine } from "../support/fleet.ts";
import { isolatedTest } from "../support/isolated.ts";
import { shell } from "../support/tools.ts";

const POLICY = (port) =>
  `
body perms mode(m) { mode => "$(m)"; rxdirs => "false"; }
body copy_from hub { source => "$DIR/source"; servers => { "127.0.0.1" }; portnumber => "${port}"; trustkey => "true"; }
body copy_from local(path) { source => "$(path)"; }
body depth_search all { depth => "inf"; }
body contain other { exec_owner => "65534"; exec_group => "65534"; umask => "027"; chdir => "/usr"; useshell => "useshell"; }
body contain brief { exec_timeout => "1"; }
body classes result(n) { repair_timeout => { "$(n)" }; repair_failed => { "$(n)" }; }
bundle agent main {
  files:
    "$DIR/fetched" copy_from => hub;
    "$DIR/copy" copy_from => local("$DIR/tree"), depth_search => all;
    "$DIR/tree/pipe" perms => mode("604");
  commands:
    "/bin/echo $\\(id -u) $\\(id -G) $\\(umask) $\\(pwd)" contain => other;
    "/bin/sleep 600" contain => brief, classes => result("cut");
  processes:
    "cf-serverd" restart_class => "no_server";
  reports:
    "arch $(sys.arch)";
    "address $(sys.ipv4[lo])";
    "digest $(with)" with => file_hash("$DIR/source", "sha512");
    "size $(with)" with => filestat("$DIR/source", "size");
    "uid $(with)" with => getuid("nobody");
    "resolved $(with)" with => host2ip("localhost");
    "time $(with)" with => strftime("gmtime", "%F %T", "1000000000");
    cut.!no_server:: "cut short";
}`.replaceAll(/\$\\\((.*?)\)/g, "`$1`");

isolatedTest(import.meta, "the packaged programs make keys, serve, copy, and run commands", async () => {
  using machine = new Machine("host");
  machine.bin = Deno.env.get("TROTH_BIN");
  const inFolder = (command) => shell(machine.dir, command);

  assert.deepEqual(await machine.execute("cf-key", "-T", "1280", "-f", "pair"), { code: 0, output: "" });
  assert.match(inFolder("openssl rsa -in pair.priv -check -text -noout"), /1280 bit[^]*RSA key ok/);

  inFolder(
    "seq 30000 >source; mkdir -p tree/deep; mkfifo tree/pipe; mknod tree/device c 1 300; echo a >tree/deep/a",
  );
  await using server = await machine.serve(`access: "$DIR/source" admit_ips => { "127.0.0.1" };`);
  machine.write("run.cf", POLICY(server.port).replaceAll("$DIR", machine.dir));
  const { output } = await machine.execute("cf-agent", "-Kf", "./run.cf");
  assert.deepEqual(output.match(/^R: .*/gm), [
    `R: arch ${Deno.env.get("TROTH_MACHINE")}`,
    "R: address 127.0.0.1",
    `R: digest ${inFolder("sha512sum source").split(" ")[0]}`,
    `R: size ${inFolder("stat -c %s source").trim()}`,
    `R: uid ${inFolder("id -u nobody").trim()}`,
    "R: resolved 127.0.0.1",
    "R: time 2001-09-09 01:46:40",
    "R: cut short",
  ], output);
  assert.match(output, /Q: .*: 65534 65534 0027 \/usr$/m);
  assert.equal(
    inFolder(
      "cmp source fetched; cat copy/deep/a; stat -c %a tree/pipe; stat -c '%F %t %T' copy/pipe copy/device",
    ),
    "a\n604\nfifo 0 0\ncharacter special file 1 12c\n",
    output,
  );
});
