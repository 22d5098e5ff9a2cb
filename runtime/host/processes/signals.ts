import { SystemError } from "../../base/errors.ts";
import { systemError } from "../errno.ts";
import { canCallLibc, lastErrorCode, lazyLibc } from "../libc.ts";
import { supervised } from "../supervisor.ts";
import { readSystemFile } from "../system_files.ts";

const libc = lazyLibc({ kill: { parameters: ["i32", "i32"], result: "i32" } });

/** Linux's numbers, by the names that policy uses. */
export const SIGNALS = {
  hup: 1,
  int: 2,
  quit: 3,
  trap: 5,
  abrt: 6,
  bus: 7,
  kill: 9,
  usr1: 10,
  segv: 11,
  usr2: 12,
  pipe: 13,
  term: 15,
  child: 17,
  cont: 18,
  stop: 19,
} as const;

export type SignalName = keyof typeof SIGNALS;

/** The errno name of a failure, or "refused" by Deno's permissions. */
function kill(pid: number, number: number): string | undefined {
  // 0 and negative ids would reach whole groups, or every process.
  if (!Number.isInteger(pid) || pid <= 0 || pid > 0x7fffffff) return "ESRCH";
  if (canCallLibc()) return libc().kill(pid, number) === 0 ? undefined : lastErrorCode();
  try {
    Deno.kill(pid, number);
  } catch (error) {
    if (error instanceof Deno.errors.NotCapable) return "refused";
    return error instanceof Deno.errors.NotFound ? "ESRCH" : "EPERM";
  }
}

/** Throws `SystemError`, with the code ESRCH when there is no such process. */
export function signal(pid: number, name: SignalName): void {
  const code = kill(pid, SIGNALS[name]);
  const attempt = `Cannot send signal '${name}' to process ${pid}`;
  if (code === "refused") throw new SystemError("EACCES", `${attempt}: the sandbox sends no signals`);
  if (code !== undefined) throw systemError(code, attempt);
}

export interface LivenessService {
  isAlive(pid: number): boolean;
}

/** False for a zombie. True when there is no way to tell, so that a live agent's lock is never taken. */
export function isAlive(pid: number): boolean {
  const supervisor = supervised<LivenessService>("liveness");
  if (supervisor) return supervisor.isAlive(pid);
  return kill(pid, 0) !== "ESRCH" && !/\) Z [^)]*$/.test(readSystemFile(`/proc/${pid}/stat`) ?? "");
}

export function sleep(milliseconds: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
}
