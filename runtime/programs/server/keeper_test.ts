import assert from "node:assert/strict";
import {
  eventually,
  freePort,
  isListening,
  keyNamed,
  Machine,
  serverPolicy,
} from "../../../tests/support/fleet.ts";
import { Hub, ProtocolClient } from "../../../tests/support/protocol_client.ts";
import { Scratch } from "../../../tests/support/scratch.ts";
import { shell } from "../../../tests/support/tools.ts";
import { landlockShortfall } from "../../host/landlock.ts";
import { descendantsOf } from "../../host/processes/process_table.ts";
import { isAlive } from "../../host/processes/signals.ts";
import { END } from "../../net/replies.ts";

Deno.test({
  name: "a confined process reads, and neither writes nor runs anything",
  ignore: landlockShortfall() !== undefined,
  fn() {
    using scratch = new Scratch();
    scratch.write("kept", "old", 0o644);
    scratch.write(
      "try.ts",
      `import { confineNetworkProcess } from "${import.meta.resolve("./confinement.ts")}";
      confineNetworkProcess({ warning: console.log });
      const attempts = {
        read: () => Deno.readFileSync("kept"),
        write: () => Deno.writeTextFileSync("kept", "new", { append: true }),
        create: () => Deno.writeTextFileSync("new", ""),
        empty: () => Deno.truncateSync("kept"),
        remove: () => Deno.removeSync("kept"),
        chmod: () => Deno.chmodSync("kept", 0o666),
        touch: () => Deno.utimeSync("kept", 0, 0),
        run: () => new Deno.Command("/bin/true").outputSync(),
      };
      for (const [name, attempt] of Object.entries(attempts)) {
        try { attempt(); console.log(name); } catch (error) { if (error.name !== "PermissionDenied") throw error; }
      }`,
    );
    assert.equal(shell(scratch.dir, `'${Deno.execPath()}' run -A --no-check try.ts`).trim(), "read");
    assert.deepEqual([scratch.read("kept"), scratch.mode("kept")], ["old", 0o644]);
  },
});

Deno.test("the keeper starts no run that its own policy refuses", async () => {
  await using hub = new Hub().start(
    'roles: "deploy" authorize => { "root" };',
    'allowusers => { "root" }; cfruncommand => "/bin/echo";',
  );
  const start = (user, classes, bundles = []) =>
    hub.keeper.startRun({ user, address: "127.0.0.1", digest: "MD5=0" }, { classes, bundles });
  assert.throws(() => start("ada", []), /not in allowusers/);
  assert.throws(() => start("root", ["other"]), /No roles promise/);
  assert.throws(() => start("root", [], ["web"]), /No access promise/);
  const run = start("root", ["deploy"]);
  assert.deepEqual(await hub.keeper.readRun(run), { output: "-D deploy\n" });
  assert.deepEqual(await hub.keeper.readRun(run), { exitCode: 0 });
});

Deno.test("the keeper writes, runs and reloads for a confined cf-serverd, and the two end together", async () => {
  using hub = new Machine("server");
  hub.write("job", `#!/bin/sh\necho "$1" > ${hub.dir}/ran\n`, 0o755);
  const promises = (word) =>
    `vars: "word" string => execresult("/bin/echo ${word}", "noshell"), sensitive => "true";
    access: "$DIR/job" admit => { "127.0.0.1" };`;
  const control = 'allowusers => { "root" }; cfruncommand => "$DIR/job $(rules.word)";';
  await using server = await hub.serve(promises("first"), control);
  const client = await ProtocolClient.greet(server.port);
  assert.match(await client.run(""), /exit code: 0/);
  assert.equal(hub.read("ran"), "first\n");
  assert.ok(hub.exists(`work/ppkeys/root-${keyNamed("client").publicKey.digest}.pub`));
  await eventually(() => server.output.includes("/job (sensitive)"), () => server.output);

  const [keeper] = descendantsOf(server.pid);
  const filters = (pid) =>
    Number(/^Seccomp_filters:\s*(\d+)/m.exec(Deno.readTextFileSync(`/proc/${pid}/status`))[1]);
  assert.equal(filters(server.pid), filters(keeper) + 1);

  hub.policy(serverPolicy(server.port, promises("second"), control));
  for (const pid of [server.pid, keeper]) Deno.kill(pid, "SIGHUP");
  await eventually(() => server.output.includes("Reloaded"), () => server.output);
  await client.run("");
  assert.equal(hub.read("ran"), "second\n");
  client.channel.close();

  Deno.kill(server.pid, "SIGTERM");
  assert.equal((await server.status).code, 0);
  assert.deepEqual([isAlive(keeper), hub.exists("work/cf-serverd.pid")], [false, false]);
});

Deno.test("cf-serverd fails when its keeper is gone", async () => {
  using hub = new Machine("server");
  await using server = await hub.serve("");
  Deno.kill(descendantsOf(server.pid)[0], "SIGKILL");
  assert.equal((await server.status).code, 1);
  await eventually(() =>
    server.output.includes("error: The server's keeper process has ended, with SIGKILL")
  );
});

/** Policy whose reading lasts for as long as the file `hold` exists. */
const HELD =
  `vars: "x" string => execresult("touch $DIR/reading; while [ -e $DIR/hold ]; do sleep 0.05; done", "useshell");`;

Deno.test("TERM ends a cf-serverd that is still reading its policy", async () => {
  using hub = new Machine("server");
  hub.write("hold", "");
  hub.policy(serverPolicy(freePort(), HELD));
  const server = hub.command("cf-serverd", ["-F"], { stdout: "null", stderr: "null" }).spawn();
  await eventually(() => hub.exists("reading"));
  const [keeper] = descendantsOf(server.pid);
  server.kill("SIGTERM");
  await eventually(() => !isAlive(keeper));
  assert.equal((await server.status).code, 0);
});

Deno.test("TERM frees the port during a slow reload", async () => {
  using hub = new Machine("server");
  await using server = await hub.serve(HELD);
  hub.write("hold", "");
  Deno.removeSync(hub.path("reading"));
  Deno.kill(server.pid, "SIGHUP");
  await eventually(() => hub.exists("reading"));
  Deno.kill(server.pid, "SIGTERM");
  try {
    await eventually(() => !isListening(server.port));
  } finally {
    Deno.removeSync(hub.path("hold"));
  }
  assert.deepEqual([(await server.status).code, hub.exists("work/cf-serverd.pid")], [0, false]);
});

Deno.test("a run whose keeper dies is not reported as refused", async () => {
  using hub = new Machine("server");
  hub.write(
    "job",
    '#!/bin/sh\necho started; while [ ! -e "$0.seen" -a -e "$0" ]; do sleep 0.05; done; kill -9 $PPID\n',
    0o755,
  );
  const control = 'allowusers => { "root" }; cfruncommand => "$DIR/job";';
  await using server = await hub.serve('access: "$DIR/job" admit => { "127.0.0.1" };', control);
  const client = await ProtocolClient.greet(server.port);
  await client.ask("EXEC ", END);
  assert.equal(await client.frame(), "> started\n");
  hub.write("job.seen", "");
  assert.equal(await client.frame(), undefined);
  client.channel.close();
  await server.status;
  await eventually(() => server.output.includes("the run's output is lost"), () => server.output);
});
