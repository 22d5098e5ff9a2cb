/**
 * Deno raises its soft limit on open files. Commands get the user's, since programs that use select(2) cannot
 * take higher descriptors.
 */
import { canCallLibc, lazyLibc } from "../libc.ts";
import { ownLaunch } from "./launch.ts";

const libc = lazyLibc({ prlimit: { parameters: ["i32", "i32", "buffer", "buffer"], result: "i32" } });

const RLIMIT_NOFILE = 7;
const THIS_PROCESS = 0;

/** How many descriptors this process may have; the usual 1,024 where it cannot ask. */
export function ownFileLimit(): number {
  const limits = new BigUint64Array(2);
  const isKnown = canCallLibc() && libc().prlimit(THIS_PROCESS, RLIMIT_NOFILE, null, limits) === 0;
  return isKnown ? Number(limits[0]) : 1024;
}

/** Gives the limits that the process had, unless nothing was to be done. */
export function imposeUsersFileLimit(pid: number): BigUint64Array<ArrayBuffer> | undefined {
  const { openFiles } = ownLaunch();
  if (openFiles === undefined || !canCallLibc()) return undefined;
  const limits = new BigUint64Array(2);
  if (libc().prlimit(pid, RLIMIT_NOFILE, null, limits) < 0 || limits[0] === openFiles) return undefined;
  libc().prlimit(pid, RLIMIT_NOFILE, BigUint64Array.of(openFiles, limits[1]), null);
  return limits;
}

export function underUsersFileLimit<Result>(spawn: () => Result): Result {
  const own = imposeUsersFileLimit(THIS_PROCESS);
  try {
    return spawn();
  } finally {
    if (own) libc().prlimit(THIS_PROCESS, RLIMIT_NOFILE, own, null);
  }
}
