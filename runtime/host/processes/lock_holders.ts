import { hasCode } from "../../base/errors.ts";
import { readSystemFile } from "../system_files.ts";
import { isAlive, signal, sleep } from "./signals.ts";

const GRACE_MS = 5000;
const POLL_MS = 50;
const START_TIME_FIELD = 19;

/** Differs between any two processes that have had this id, across reboots too. Undefined when none runs. */
export function processStamp(pid: number): string | undefined {
  if (!isAlive(pid)) return undefined;
  const stat = readSystemFile(`/proc/${pid}/stat`);
  if (stat === undefined) return "";
  const startTime = stat.slice(stat.lastIndexOf(")") + 2).split(" ")[START_TIME_FIELD];
  return `${readSystemFile("/proc/sys/kernel/random/boot_id")?.trim()} ${startTime}`;
}

/** Sends INT, TERM and KILL, each only if the one before has not ended the process in a few seconds. */
export function terminate(pid: number): void {
  try {
    for (const name of ["int", "term", "kill"] as const) {
      signal(pid, name);
      for (let waited = 0; waited < GRACE_MS && isAlive(pid); waited += POLL_MS) sleep(POLL_MS);
      if (!isAlive(pid)) return;
    }
  } catch (error) {
    if (!hasCode(error, "ESRCH")) throw error;
  }
}
