import assert from "node:assert/strict";
import { shellCommand, splitCommandLine } from "./command_line.ts";
import { spawnNative } from "./native_child.ts";
import { commandsOn, openCommands } from "./open.ts";
import { spawnPortable } from "./portable_child.ts";
import { isAlive, signal, sleep } from "./signals.ts";

function goes(pid) {
  for (let tries = 0; tries < 500 && isAlive(pid); tries++) sleep(10);
  return !isAlive(pid);
}

for (const [backEnd, spawn] of [["native", spawnNative], ["portable", spawnPortable]]) {
  const commands = commandsOn(spawn);

  Deno.test(`${backEnd} commands: give output, errors and the exit code`, () => {
    const result = commands.run({ argv: shellCommand("echo out; echo err >&2; exit 3"), stderr: "capture" });
    assert.deepEqual(result, { exitCode: 3, output: "out\n", errorOutput: "err\n", timedOut: false });
  });

  Deno.test(`${backEnd} commands: pass input far larger than a pipe, byte for byte`, () => {
    const input = "\xff\0caf\xe9\n".repeat(50_000);
    assert.ok(commands.run({ argv: ["cat"], input }).output === input);
    assert.equal(commands.run({ argv: ["true"], input }).exitCode, 0);
  });

  Deno.test(`${backEnd} commands: stream lines, in a given directory and environment`, () => {
    const lines = [];
    const argv = shellCommand(`pwd; echo; printf %s "$GREETING"`);
    commands.run({
      argv,
      directory: "/usr",
      environment: { GREETING: "hi" },
      onLine: (line) => lines.push(line),
    });
    assert.deepEqual(lines, ["/usr", "", "hi"]);
  });

  Deno.test(`${backEnd} commands: converse`, () => {
    const talk = commands.converse({ argv: shellCommand("while read x; do echo got $x; done") });
    for (const word of ["a", "b"]) {
      talk.write(`${word}\n`);
      assert.equal(talk.readLine(), `got ${word}`);
    }
    assert.equal(talk.wait().exitCode, 0);
  });

  Deno.test(`${backEnd} commands: time out even after closing their output`, () => {
    const result = commands.run({ argv: shellCommand("exec >&- 2>&-; exec sleep 600"), timeoutSeconds: 0.2 });
    assert.deepEqual([result.timedOut, result.exitCode, result.signal], [true, undefined, 15]);
  });

  Deno.test(`${backEnd} commands: name a program that cannot start`, () => {
    assert.throws(() => commands.run({ argv: ["/no/such"] }), { code: "ENOENT", message: /'\/no\/such'/ });
  });
}

const commands = openCommands();

Deno.test("commands: a time-out ends children that ignore TERM or left the group", () => {
  const script = "(trap '' TERM; exec sleep 600) & echo $!; setsid sleep 600 & echo $!; wait";
  const result = commands.run({ argv: shellCommand(script), timeoutSeconds: 0.5 });
  assert.deepEqual(result.output.trim().split("\n").map(Number).map(goes), [true, true]);
});

Deno.test("commands: a daemon that holds the pipe lives on and does not hang the caller", () => {
  const result = commands.run({ argv: shellCommand("sleep 600 & echo $!") });
  assert.deepEqual([result.exitCode, isAlive(Number(result.output))], [0, true]);
  signal(Number(result.output), "kill");
});

Deno.test("commands: one that finished in time is not timed out by a late wait", () => {
  const running = commands.start({ argv: ["echo", "done"], timeoutSeconds: 0.01 });
  goes(running.pid);
  sleep(20);
  assert.deepEqual(running.wait(), { exitCode: 0, output: "done\n", errorOutput: "", timedOut: false });
});

Deno.test("commands: get exact bytes, and no descriptors or signal settings of ours", () => {
  assert.equal(commands.run({ argv: ["printf", "%s", "\xe9 $x"] }).output, "\xe9 $x");
  assert.equal(commands.run({ argv: ["ls", "/proc/self/fd"] }).output, "0\n1\n2\n3\n");
  const status = commands.run({ argv: ["cat", "/proc/self/status"] }).output;
  assert.match(status, /SigBlk:\t0+\nSigIgn:\t[0-9a-f]{9}0{7}\n/);
});

Deno.test("commands: containment reaches the child and not the caller", { ignore: Deno.uid() !== 0 }, () => {
  const describe = shellCommand("grep -E '^(Uid|Gid|Groups|CapEff|CapPrm)' /proc/self/status; umask; pwd");
  const before = commands.run({ argv: describe }).output;
  const limits = { uid: 4242, gid: 4243, groups: [7], umask: 0o27, directory: "/usr" };
  assert.equal(
    commands.run({ argv: describe, ...limits }).output.replace(/\s+/g, " "),
    "Uid: 4242 4242 4242 4242 Gid: 4243 4243 4243 4243 Groups: 7 CapPrm: 0000000000000000 " +
      "CapEff: 0000000000000000 0027 /usr ",
  );
  assert.throws(
    () => commands.run({ argv: describe, ...limits, root: "/usr/share" }),
    /directory to '\/usr'/,
  );
  assert.throws(() => commands.run({ argv: describe, root: "/usr/share" }), /Cannot run '\/bin\/sh'/);
  assert.equal(commands.run({ argv: describe }).output, before);
});

Deno.test("splitCommandLine: quotes count only at the start of a word", () => {
  assert.deepEqual(
    splitCommandLine(`/bin/x  "a b"c 'd"e' \`f g\`\th"i j" "" k\\ | "open end`),
    ["/bin/x", "a b", "c", 'd"e', "f g", 'h"i', 'j"', "", "k\\", "|", "open end"],
  );
});

Deno.test("commands: without FFI, Deno's permissions decide what may run", () => {
  const script = Deno.makeTempFileSync({ suffix: ".js" });
  Deno.writeTextFileSync(
    script,
    `import { openCommands } from "${import.meta.resolve("./open.ts")}";
    console.log(openCommands().run({ argv: ["/bin/echo", "allowed"] }).output.trim());
    try { openCommands().run({ argv: ["/bin/true"] }); } catch (error) { console.log(error.isDenial, error.message); }`,
  );
  const argv = [Deno.execPath(), "run", "--no-prompt", "--allow-read", "--allow-run=/bin/echo", script];
  const { output } = commands.run({ argv, environment: { NO_COLOR: "1" } });
  Deno.removeSync(script);
  assert.equal(
    output,
    "allowed\ntrue Cannot run '/bin/true': the sandbox does not allow it without --allow-run=/bin/true\n",
  );
});
