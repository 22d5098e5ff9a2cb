import assert from "node:assert/strict";
import { capturingLog, Scratch } from "../../../../tests/support/scratch.ts";
import { openFileSystem } from "../../../host/files/open.ts";
import { Sample } from "../sample.ts";
import { logProbes } from "./logs.ts";
import { PacketCounter, packetIn, tcpdumpArguments } from "./packets.ts";
import { processProbe } from "./processes.ts";
import { diskTrafficProbe, loadProbe, memoryProbe, processorProbe, temperatureProbe } from "./resources.ts";
import { socketProbe } from "./sockets.ts";

const reader = (files) => (path) => files[path]?.split("\n").map((line) => line.trim().split(/\s+/)) ?? [];

function sampled(probes, now = 0) {
  const sample = new Sample();
  for (const probe of [probes].flat()) probe(sample, now);
  return sample;
}

const valuesOf = (...args) => Object.fromEntries(sampled(...args).values);

Deno.test("probes: load, memory and temperature", () => {
  const read = reader({
    "/proc/loadavg": "1.50 0.20 0.10 1/80 42",
    "/proc/meminfo": "MemTotal: 2048 kB\nMemFree: 512 kB\nSwapCached: 9 kB",
    "/sys/class/hwmon/hwmon0/temp1_input": "41500",
  });
  const list = (path) =>
    ({ "/sys/class/hwmon": ["hwmon0"], "/sys/class/hwmon/hwmon0": ["name", "temp1_input"] })[path] ?? [];
  assert.deepEqual(valuesOf([loadProbe(read), memoryProbe(read), temperatureProbe(read, list)]), {
    loadavg: 150,
    mem_total: 2,
    mem_free: 0.5,
    temp0: 41.5,
  });
});

Deno.test("probes: processor use and disk traffic cover the time since the last sample", () => {
  const disks = (n) =>
    ["sda", "sda1", "dm-0"].map((name) => `8 0 ${name} ${n} 0 ${n * 2048} 0 ${2 * n} 0 0`).join("\n");
  const files = { "/proc/stat": "cpu 10 0 0 90 0 0 0 0 0 0", "/proc/diskstats": disks(100) };
  const probes = [processorProbe(reader(files)), diskTrafficProbe(reader(files), () => ["sda", "dm-0"])];
  assert.deepEqual(valuesOf(probes, 0), { cpu: 10 });
  Object.assign(files, { "/proc/stat": "cpu 60 0 25 110 5 0 0 0 50 0", "/proc/diskstats": disks(400) });
  assert.deepEqual(valuesOf(probes, 150), {
    cpu: 75,
    io_reads: 2,
    io_readdata: 2,
    io_writes: 4,
    io_writtendata: 0,
  });
});

Deno.test("probes: processes are counted by owner, and their arguments are not kept", () => {
  const table = [[0, "/sbin/init"], [0, "[kworker/0:1]"], [7, "mysql -pSECRET"], [7, "mysql"], [8, "sh"]];
  const accounts = { forget() {}, userById: () => undefined };
  const sample = sampled(processProbe(accounts, () => table.map(([uid, command]) => ({ uid, command }))));
  assert.deepEqual(Object.fromEntries(sample.values), { users: 3, rootprocs: 2, otherprocs: 3 });
  assert.deepEqual([...sample.sources.get("otherprocs")], [["mysql", 2], ["sh", 1]]);
});

Deno.test("probes: sockets count for the service at either end, and listeners as ports", () => {
  const [any6, mapped] = ["0".repeat(32), "0000000000000000FFFF0000020200C0"];
  const { values, sources, variables } = sampled(socketProbe(reader({
    "/proc/net/tcp": "heading\n0: 0100007F:0050 00000000:0000\n1: 0100007F:0050 020200C0:9000\n" +
      "2: 0100007F:9001 030200C0:0016",
    "/proc/net/tcp6": `heading\n0: ${any6}:0016 ${any6}:0000\n1: ${mapped}:0050 ${mapped}:9002`,
  })));
  assert.deepEqual(["www_in", "www_out", "ssh_in", "ssh_out"].map((name) => values.get(name)), [2, 0, 0, 1]);
  assert.deepEqual([...sources.get("www_in")], [["192.0.2.2", 2]]);
  assert.deepEqual(variables.get("listening_ports"), ["22", "80"]);
  assert.deepEqual([variables.get("tcp4_port_addr[80]"), variables.get("tcp6_port_addr[22]")], [
    "127.0.0.1",
    "::",
  ]);
});

Deno.test("probes: a log's growth is counted in lines, across a rotation", () => {
  using scratch = new Scratch();
  const probes = logProbes(openFileSystem(), scratch.dir);
  const after = (content) => scratch.write("syslog", content) && valuesOf(probes);
  assert.deepEqual(after("old\nlines\n"), {});
  assert.deepEqual(after("old\nlines\na\nb\nunfinis"), { syslog: 2 });
  assert.deepEqual(after("old\nlines\na\nb\nunfinished\n"), { syslog: 1 });
  assert.deepEqual(after("x\ny\nz\n"), { syslog: 3 });
});

Deno.test("packetIn: tells the kinds of tcpdump's lines, in its plain and verbose forms", () => {
  const kinds = {
    "IP 192.0.2.1.40000 > 192.0.2.2.80: Flags [S], seq 1": "tcpsyn",
    "    192.0.2.2.80 > 192.0.2.1.40000: Flags [P.], cksum 0x1": "tcpack",
    "10:00:00.1 lo In IP6 ::1.22 > ::1.40000: Flags [F.], seq 1": "tcpfin",
    "IP 192.0.2.1.1 > 192.0.2.2.2: Flags [R.], seq 0": "tcpmisc",
    "IP 192.0.2.1.40000 > 192.0.2.2.53: 1+ A? example.test. (30)": "dns",
    "IP 192.0.2.1.123 > 192.0.2.2.123: NTPv4, Client": "udp",
    "IP6 2001:db8::1 > 2001:db8::2: ICMP6, echo request": "icmp",
    "ARP, Request who-has 192.0.2.2 tell 192.0.2.1": undefined,
  };
  for (const [line, kind] of Object.entries(kinds)) assert.equal(packetIn(line)?.kind, kind, line);
  assert.equal(packetIn("    192.0.2.1.9 > 192.0.2.2.9: UDP, length 1", "\tIP (tos 0x0, ttl 64)"), undefined);
  assert.deepEqual(tcpdumpArguments(openFileSystem(), "/x/tcpdump -i lo"), [
    "/x/tcpdump",
    "-l",
    "-n",
    "-i",
    "lo",
  ]);
});

Deno.test("PacketCounter: counts a command's packets by direction, and tells when the command ends", async () => {
  const log = capturingLog();
  const counter = new PacketCounter(() => ["192.0.2.2"], log);
  const until = async (test) => {
    while (!test()) await new Promise((resolve) => setTimeout(resolve, 10));
  };
  await counter.follow(["/bin/sh", "-c", "echo 'IP 192.0.2.1.9 > 192.0.2.2.80: Flags [S]'; exec sleep 60"]);
  let values;
  await until(() => (values = valuesOf(counter.probe)).tcpsyn_in > 0);
  assert.deepEqual([values.tcpsyn_in, values.tcpsyn_out, valuesOf(counter.probe).tcpsyn_in], [1, 0, 0]);
  await counter.follow(["/bin/sh", "-c", "echo no such device >&2; exit 3"]);
  await until(() => log.text !== "");
  assert.match(log.text, /ended with code 3: no such device/);
  assert.deepEqual(valuesOf(counter.probe), {});
});
