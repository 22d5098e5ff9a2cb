/**
 * posix_spawn cannot change user or root, and JavaScript cannot run between fork and exec. So the calling
 * thread takes on the settings for the moment of the spawn, and the child inherits them.
 */
import { cString, lastError, lazyLibc } from "../libc.ts";
import type { Containment } from "./commands.ts";

const libc = lazyLibc({
  syscall: { parameters: ["i64", "i64", "buffer"], result: "i32" },
  setIds: { name: "syscall", parameters: ["i64", "i64", "i64", "i64"], result: "i32" },
  getgroups: { parameters: ["i32", "buffer"], result: "i32" },
  getuid: { parameters: [], result: "u32" },
  getgid: { parameters: [], result: "u32" },
  unshare: { parameters: ["i32"], result: "i32" },
  umask: { parameters: ["u32"], result: "u32" },
  open: { parameters: ["buffer", "i32"], result: "i32" },
  close: { parameters: ["i32"], result: "i32" },
  chdir: { parameters: ["buffer"], result: "i32" },
  fchdir: { parameters: ["i32"], result: "i32" },
  chroot: { parameters: ["buffer"], result: "i32" },
  abort: { parameters: [], result: "void" },
});

// Raw system calls change one thread; libc's wrappers would change them all.
const CALLS = Deno.build.arch === "aarch64"
  ? { setgroups: 159n, setresuid: 147n, setresgid: 149n }
  : { setgroups: 116n, setresuid: 117n, setresgid: 119n };
const CLONE_FS = 0x200;
const O_PATH_CLOEXEC = 0o10000000 | 0o2000000;

/** Each step back returns its system call's status. */
type Undo = (() => number)[];

function check(status: number, attempt: string): number {
  if (status < 0) throw lastError(attempt);
  return status;
}

function rememberDirectory(path: string, undo: Undo): void {
  const fd = check(libc().open(cString(path), O_PATH_CLOEXEC), `Cannot open the directory '${path}'`);
  undo.push(() => libc().close(fd), () => libc().fchdir(fd));
}

function enterDirectories({ root, directory }: Containment, undo: Undo): void {
  if (root === undefined && directory === undefined) return;
  rememberDirectory(".", undo);
  if (root !== undefined) {
    const leave: Undo = [];
    rememberDirectory("/", leave);
    const [closeOldRoot, enterOldRoot] = leave;
    undo.push(closeOldRoot);
    check(libc().chroot(cString(root)), `Cannot change root to '${root}'`);
    undo.push(() => enterOldRoot() || libc().chroot(cString(".")));
  }
  const target = directory ?? "/";
  check(libc().chdir(cString(target)), `Cannot change directory to '${target}'`);
}

function setGroups(groups: Uint32Array<ArrayBuffer>): number {
  return libc().syscall(CALLS.setgroups, BigInt(groups.length), groups);
}

/** Only the real id changes, so the thread keeps the power to change back. The spawn makes it effective. */
function setRealId(call: bigint, from: number, to: number, what: string, undo: Undo): void {
  check(libc().setIds(call, BigInt(to), -1n, -1n), `Cannot run as ${what} ${to}`);
  undo.push(() => libc().setIds(call, BigInt(from), -1n, -1n));
}

function takeIdentity({ uid, gid, groups = [] }: Containment, undo: Undo): void {
  if (uid === undefined && gid === undefined) return;
  const ownUid = libc().getuid();
  if (ownUid === 0) {
    const own = new Uint32Array(libc().getgroups(0, null));
    libc().getgroups(own.length, own);
    check(setGroups(Uint32Array.from(groups)), "Cannot set the command's groups");
    undo.push(() => setGroups(own));
  }
  if (gid !== undefined) setRealId(CALLS.setresgid, libc().getgid(), gid, "group", undo);
  if (uid !== undefined) setRealId(CALLS.setresuid, ownUid, uid, "user", undo);
}

/** Calls `spawn`, which must reset the child's effective ids to the real ones, under `limits`. */
export function contained<Result>(limits: Containment, spawn: () => Result): Result {
  const { umask, root, directory } = limits;
  const undo: Undo = [];
  // Spares other threads. Where it is forbidden they share the moment, which a synchronous agent can bear.
  if ((umask ?? root ?? directory) !== undefined) libc().unshare(CLONE_FS);
  try {
    if (umask !== undefined) {
      const own = libc().umask(umask);
      undo.push(() => libc().umask(own));
    }
    enterDirectories(limits, undo);
    takeIdentity(limits, undo);
    return spawn();
  } finally {
    for (const step of undo.reverse()) {
      if (step() >= 0) continue;
      // Going on under another root or user would repair the wrong files.
      console.error(`error: ${lastError("Cannot leave a command's containment").message}`);
      libc().abort();
    }
  }
}
