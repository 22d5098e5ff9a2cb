import assert from "node:assert/strict";
import { text } from "node:stream/consumers";
import { SMTPServer } from "smtp-server";
import { eventually } from "../../../tests/support/fleet.ts";
import { capturingLog, Scratch } from "../../../tests/support/scratch.ts";
import { encodeText } from "../../base/bytes.ts";
import { workDirectories } from "../../host/directories.ts";
import { openHost } from "../../host/host.ts";
import { isAlive } from "../../host/processes/signals.ts";
import { ExecutorPolicy } from "./executor_policy.ts";
import { performRun } from "./run.ts";
import { LARGEST_TRANSCRIPT } from "./transcript.ts";

/** A host whose runs each have a second of their own, and print its file `says`. */
class Executor extends Scratch {
  now = 1_700_000_000;

  async perform(control, { command = `cat ${this.dir}/says`, ...around } = {}) {
    const log = capturingLog();
    const host = { ...openHost(workDirectories(this.work)), now: () => this.now };
    this.now++;
    this.policy(`body executor control { ${control} } bundle agent main {}`);
    const { settings } = new ExecutorPolicy({ host, log });
    const order = { workDirectory: this.work, command, environment: {}, settings };
    const code = await performRun(order, { host, log, interrupted: new AbortController().signal, ...around });
    return { code, output: log.text, settings };
  }

  say(text, control = "") {
    this.write("says", text);
    return this.perform(control);
  }

  outputs() {
    return this.exists("work/outputs")
      ? [...Deno.readDirSync(`${this.work}/outputs`)].map(({ name }) => name).sort()
      : [];
  }
}

async function mailServer() {
  const box = { mails: [], refuses: false };
  const server = new SMTPServer({
    authOptional: true,
    disableReverseLookup: true,
    logger: false,
    onRcptTo: ({ address }, _session, done) =>
      done(box.refuses || address.startsWith("gone@") ? new Error("mailbox full") : undefined),
    async onData(stream, { envelope }, done) {
      const [head, body] = (await text(stream)).replaceAll("\r\n", "\n").split(/\n\n(.*)/s);
      const to = envelope.rcptTo.map(({ address }) => address);
      box.mails.push({ from: envelope.mailFrom.address, to, head, body: body.replaceAll("=\n", "") });
      done();
    },
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  return Object.assign(box, {
    control: `smtpserver => "127.0.0.1:${server.server.address().port}"; mailto => "ops@example.org";`,
    bodies: () => box.mails.map(({ body }) => body),
    [Symbol.asyncDispose]: () => new Promise((resolve) => server.close(resolve)),
  });
}

Deno.test("run: saves the non-blank lines of both streams, byte for byte and for its owner only", async () => {
  using host = new Executor();
  const command = String.raw`printf 'one\n\n \t\n\377'; echo >&2; umask >&2; printf last; exit 3`;
  assert.equal((await host.perform("", { command })).code, 0);
  const [name, link] = host.outputs();
  assert.match(name, /^cf_\w+__1700000001_\w{3}_Nov_1[45]_\d\d_\d\d_21_2023_\d+$/);
  assert.equal(Deno.readLinkSync(`${host.work}/outputs/${link}`), `${host.work}/outputs/${name}`);
  assert.deepEqual([host.read("work/outputs/previous"), host.mode("work/outputs/previous")], [
    "one\n\xff\n0077\nlast\n",
    0o600,
  ]);
  await host.say("\n \n");
  assert.deepEqual(host.outputs(), [name, "previous"]);
});

Deno.test("run: mails an output once, and again only when it differs", async () => {
  using host = new Executor();
  await using server = await mailServer();
  const stamped = (time) => `2024-01-08T${time}+0100    error: late\n`;
  const texts = [
    "a\n.\n..b\n",
    "a\n.\n..b\n",
    "",
    "a\n.\n..b\n",
    "a\n",
    stamped("12:00:00"),
    stamped("12:05:00"),
  ];
  let last;
  for (const text of texts) last = await host.say(text, server.control);
  assert.deepEqual(server.bodies(), [texts[0], "a\n", texts[5]]);
  const [{ from, to, head }] = server.mails;
  const { hostName } = last.settings;
  assert.deepEqual([from, to], [`cfengine@${hostName.toLowerCase()}`, ["ops@example.org"]]);
  assert.match(head, new RegExp(`^Subject:\\s+\\[${hostName}/[\\d.]+\\]$`, "m"));
  assert.match(head, new RegExp(`^X-CFEngine:\\s+vfqhost="${hostName}";`, "mi"));
});

Deno.test("run: the sender, recipients and subject are the policy's, and forge no header", async () => {
  using host = new Executor();
  await using server = await mailServer();
  const control = server.control.replace("ops@example.org", "a@example.org, b@example.org");
  await host.say(
    encodeText("café\n"),
    `${control} mailfrom => "cf@example.org"; mailsubject => "News$(const.n)Bcc: c@example.org";`,
  );
  const [{ from, to, head, body }] = server.mails;
  assert.deepEqual([from, to, body], ["cf@example.org", ["a@example.org", "b@example.org"], "caf=C3=A9\n"]);
  assert.match(head, /^Subject: News Bcc: c@example.org$/m);
});

Deno.test("run: mailmaxlines cuts the mail and names the whole, and 0 sends nothing", async () => {
  using host = new Executor();
  await using server = await mailServer();
  await host.say("x\n", `${server.control} mailmaxlines => "0";`);
  await host.say("1\n2\n", `${server.control} mailmaxlines => "2";`);
  await host.say("line\n".repeat(31), server.control);
  const [whole, cut] = server.bodies();
  assert.equal(whole, "1\n2\n");
  const [, path] = /^(?:line\n){30}\n\[The output is truncated here. All of it is in (\S+) on \S+\]\n$/.exec(
    cut,
  );
  assert.equal(Deno.readTextFileSync(path), "line\n".repeat(31));
});

Deno.test("run: filters match whole lines, exclusion wins, and filtered lines are no news", async () => {
  using host = new Executor();
  await using server = await mailServer();
  const control =
    `${server.control} mailfilter_include => { "R: .*", "err" }; mailfilter_exclude => { ".*noise.*" };`;
  for (const text of ["error\n", "R: a\nR: noise 1\nerr\n", "R: a\nR: noise 2\nerr\nother\n", "R: b\n"]) {
    await host.say(text, control);
  }
  const { output } = await host.say("c\n", `${server.control} mailfilter_include => { "(" };`);
  assert.match(output, /error: '\(' in 'mailfilter_include' of executor control is ignored/);
  assert.deepEqual(server.bodies(), ["R: a\nerr\n", "R: b\n", "c\n"]);
});

Deno.test("run: a mail that was refused is sent by the next run", async () => {
  using host = new Executor();
  await using server = await mailServer();
  server.refuses = true;
  assert.match(
    (await host.say("a\n", server.control)).output,
    /error: Cannot mail the output to ops@example.org through '127.*mailbox full/,
  );
  server.refuses = false;
  await host.say("a\n", server.control);
  assert.deepEqual(server.bodies(), ["a\n"]);
});

Deno.test("run: output that cannot be saved is still mailed", async () => {
  using host = new Executor();
  await using server = await mailServer();
  host.write("work/outputs", "");
  assert.match((await host.say("a\n", server.control)).output, /error: The output is not saved/);
  assert.deepEqual(server.bodies(), ["a\n"]);
});

Deno.test("run: a silent command is ended with its children, even those that resist", async () => {
  using host = new Executor();
  await using server = await mailServer();
  const command = `cd ${host.dir}; echo begun; trap '' TERM; sleep 600 & a=$!; setsid sleep 600 &
    echo $$ $a $! > staged; mv staged pids; wait`;
  let minutes = 0;
  const uptime = () => host.exists("pids") ? ++minutes * 60 : 0;
  const { code } = await host.perform(`${server.control} agent_expireafter => "3";`, { command, uptime });
  assert.equal(code, 1);
  assert.match(server.bodies()[0], /^begun\ncf-execd: The command timed out after 3 minutes without output/);
  await eventually(() => !host.read("pids").trim().split(" ").map(Number).some(isAlive));
});

Deno.test("run: output keeps a long run alive, but not a flood", async () => {
  using host = new Executor();
  // The clock moves on by a minute with each line that has been saved.
  const saved = () => host.outputs().map((name) => host.read(`work/outputs/${name}`)).join("");
  const command =
    `for i in 1 2 3 4 5; do echo $i; until grep -qs $i ${host.work}/outputs/*; do sleep 0.05; done; done`;
  const talker = await host.perform(`agent_expireafter => "2";`, {
    command,
    uptime: () => saved().length * 30,
  });
  assert.deepEqual([talker.code, host.read("work/outputs/previous")], [0, "1\n2\n3\n4\n5\n"]);

  let looks = 0;
  const flood = await host.perform(`agent_expireafter => "1";`, {
    command: `yes ${"y".repeat(999)}`,
    uptime: () => looks++ / 2,
  });
  assert.match(flood.output, /the rest is dropped\n.*timed out/);
  assert.ok(Deno.statSync(`${host.work}/outputs/previous`).size < LARGEST_TRANSCRIPT + 100_000);
});

Deno.test("run: a daemon that the command leaves behind is neither awaited nor ended", async () => {
  using host = new Executor();
  assert.equal((await host.perform("", { command: "sleep 600 & echo $!" })).code, 0);
  const pid = Number(host.read("work/outputs/previous"));
  assert.ok(isAlive(pid));
  Deno.kill(pid);
});

Deno.test("mail: a recipient whom the server refuses is named, and the others get the mail once", async () => {
  using host = new Executor();
  await using box = await mailServer();
  const control = box.control.replace("ops@", "gone@example.org, ops@");
  const { output } = await host.say("news\n", control);
  assert.match(output, /error: .*gone@example.org/);
  await host.say("news\n", control);
  assert.deepEqual(box.mails.map(({ to }) => to), [["ops@example.org"]]);
});
