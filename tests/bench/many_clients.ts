/**
 * Many clients at once against the built cf-serverd, and against CFEngine's where TROTH_CFENGINE_BIN names it.
 *
 *     deno run -A tests/bench/many_clients.ts [CLIENTS]
 *
 * All connect first. Each then goes through a policy tree as CFEngine's agent does, one request at a time.
 */
import assert from "node:assert/strict";
import { fileURLToPath } from "node:url";
import { fromBytes, toBytes } from "../../runtime/base/bytes.ts";
import { descendantsOf } from "../../runtime/host/processes/process_table.ts";
import { Md5 } from "../../runtime/net/libcrypto.ts";
import { parseListing, SAME } from "../../runtime/net/replies.ts";
import { CFENGINE_BIN, Machine } from "../support/fleet.ts";
import { ProtocolClient } from "../support/protocol_client.ts";

const CLIENTS = Number(Deno.args[0] ?? 1000);
const [FOLDERS, FILES_PER_FOLDER] = [10, 10];
const MOST_MEGABYTES = 300;
const GIVE_UP_SECONDS = 300;
const TICKS_PER_SECOND = 100;
const DIRECTORY = 2;

/** 100 files of 1 to 19 kB, 1 MB in all: about the stock policy set. */
function writeTree(hub) {
  const files = new Map();
  for (let i = 0; i < FOLDERS * FILES_PER_FOLDER; i++) {
    const content = `# ${i}\n`.padEnd(1000 + i % 10 * 2000, "policy\n");
    const path = hub.write(`masterfiles/d${Math.floor(i / FILES_PER_FOLDER)}/${i}.cf`, content);
    files.set(path, { content, md5: fromBytes(new Md5().update(toBytes(content)).finish()) });
  }
  return files;
}

const WORKLOADS = {
  async check(client, path, { md5 }) {
    assert.equal(await client.ask(`MD5 ${path}\0\0${md5}`), SAME);
  },
  async download(client, path, { content }) {
    client.channel.queueFrame(`GET 2048 ${path}`);
    assert.ok(await client.bytes(content.length) === content);
  },
};

/** Gives the count of files that it visited. */
async function walk(client, path, visit) {
  const [type] = await client.stat(path);
  if (type !== DIRECTORY) return await visit(path) ?? 1;
  const names = [];
  for (let frame = await client.ask(`OPENDIR ${path}`); !parseListing(frame, names);) {
    frame = await client.frame();
  }
  let count = 0;
  for (const name of names) count += await walk(client, `${path}/${name}`, visit);
  return count;
}

function usageOfOne(pid) {
  const [user, system] = Deno.readTextFileSync(`/proc/${pid}/stat`).split(") ")[1].split(" ").slice(11, 13)
    .map(Number);
  const peak = /VmHWM:\s*(\d+)/.exec(Deno.readTextFileSync(`/proc/${pid}/status`))[1];
  return { cpuSeconds: (user + system) / TICKS_PER_SECOND, megabytes: Math.round(peak / 1024) };
}

/** With its keeper. Pages that the two share count twice. */
function usageOf(pid) {
  const usages = [pid, ...descendantsOf(pid)].map(usageOfOne);
  const sum = (field) => usages.reduce((total, usage) => total + usage[field], 0);
  return { cpuSeconds: sum("cpuSeconds"), megabytes: sum("megabytes") };
}

async function measure(implementation, workload) {
  using hub = new Machine("server", implementation);
  if (implementation === "troth") hub.bin = fileURLToPath(new URL("../../dist/bin", import.meta.url));
  const files = writeTree(hub);
  await using server = await hub.serve(
    'access: "$DIR/masterfiles" admit => { "127.0.0.1" };',
    `maxconnections => "${CLIENTS + 10}";`,
  );
  // The first contact saves the key, and CFEngine's threads would race to do that.
  await (await ProtocolClient.greet(server.port)).channel.close();
  const [startedAt, before] = [performance.now(), usageOf(server.pid)];
  const greetings = await Promise.allSettled(
    Array.from({ length: CLIENTS }, () => ProtocolClient.greet(server.port)),
  );
  const clients = greetings.flatMap(({ value }) => value ?? []);
  const outcomes = await Promise.allSettled(clients.map(async (client) => {
    client.channel.limitDuration(GIVE_UP_SECONDS);
    const visit = (path) => WORKLOADS[workload](client, path, files.get(path));
    assert.equal(await walk(client, hub.path("masterfiles"), visit), files.size);
  }));
  const seconds = (performance.now() - startedAt) / 1000;
  const { cpuSeconds, megabytes } = usageOf(server.pid);
  await Promise.all(clients.map((client) => client.channel.close()));
  return {
    server: implementation,
    workload,
    failed: CLIENTS - outcomes.filter(({ status }) => status === "fulfilled").length,
    "wall s": Number(seconds.toFixed(1)),
    "server CPU s": Number((cpuSeconds - before.cpuSeconds).toFixed(1)),
    "peak MB": megabytes,
  };
}

Deno.env.set("CF_SERVERD_LISTEN_QUEUE_SIZE", "2048");
const rows = [];
for (const workload of Object.keys(WORKLOADS)) {
  for (const implementation of CFENGINE_BIN ? ["troth", "cfengine"] : ["troth"]) {
    rows.push(await measure(implementation, workload));
  }
}
console.log(`${CLIENTS} clients at once, ${FOLDERS * FILES_PER_FOLDER} files each`);
console.table(rows);
const ours = rows.filter(({ server }) => server === "troth");
Deno.exit(ours.every((row) => row.failed === 0 && row["peak MB"] < MOST_MEGABYTES) ? 0 : 1);
