/** Deno's spawn passes on whatever this process was started with, such as a caller's lock or open log. */
import { canCallLibc, lazyLibc } from "../libc.ts";

const libc = lazyLibc({ fcntl: { parameters: ["i32", "i32", "i32"], result: "i32" } });

const F_SETFD = 2, FD_CLOEXEC = 1;

let areWithheld = false;

/** From now on, commands get only their standard streams. */
export function withholdInheritedDescriptors(): void {
  if (areWithheld || !canCallLibc()) return;
  areWithheld = true;
  try {
    for (const { name } of Deno.readDirSync("/proc/self/fd")) {
      if (Number(name) > 2) libc().fcntl(Number(name), F_SETFD, FD_CLOEXEC);
    }
  } catch { /* Without /proc, they cannot be listed. */ }
}
