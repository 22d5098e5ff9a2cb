import assert from "node:assert/strict";
import { openCommands } from "./open.ts";
import { processLine } from "./process_line.ts";
import { readProcessTable } from "./process_table.ts";
import { isAlive, signal } from "./signals.ts";

Deno.test("process table: lists a child, with arguments that cannot forge a line", () => {
  const child = openCommands().converse({ argv: ["/bin/sh", "-c", "echo up; read x", "a\nb\x1b"] });
  child.readLine();
  const entry = readProcessTable().find(({ pid }) => pid === child.pid);
  signal(child.pid, "term");
  assert.equal(child.wait().signal, 15);
  assert.deepEqual([entry.command, entry.ppid, entry.uid], [
    "/bin/sh -c echo up; read x a b?",
    Deno.pid,
    Deno.uid(),
  ]);
  assert.equal(isAlive(child.pid), false);
});

Deno.test("processLine: has the columns of ps", () => {
  const startTime = new Date(2024, 1, 3, 7, 57).getTime() / 1000;
  const entry = { pid: 7, ppid: 1, pgid: 7, nice: 10, threads: 1, virtualKb: 2920, residentKb: 0, tty: "?" };
  assert.equal(
    processLine({ ...entry, startTime, cpuSeconds: 9000, command: "sleep 9" }, "root", startTime + 90_000),
    "root                                 7       1       7 10.0  0.0   2920  10         0 ?           1 Feb03  1-01:00:00 02:30:00 sleep 9",
  );
});

Deno.test("signal: never reaches a process group", () => {
  assert.throws(() => signal(0, "cont"), { code: "ESRCH" });
});
