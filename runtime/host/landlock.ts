/** Landlock, with which a thread gives up writing for good, for itself and for all that it starts. See landlock(7). */
import { cString, lastError, lastErrorCode, lazyLibc } from "./libc.ts";

const libc = lazyLibc({
  createRuleset: { name: "syscall", parameters: ["i64", "buffer", "usize", "u64"], result: "i32" },
  addRule: { name: "syscall", parameters: ["i64", "i64", "i64", "buffer", "u64"], result: "i32" },
  restrictSelf: { name: "syscall", parameters: ["i64", "i64", "u64"], result: "i32" },
  openat2: { name: "syscall", parameters: ["i64", "i64", "buffer", "buffer", "usize"], result: "i32" },
  prctl: { parameters: ["i32", "u64", "u64", "u64", "u64"], result: "i32" },
  close: { parameters: ["i32"], result: "i32" },
});

/** The same on every architecture. */
const OPENAT2 = 437n, CREATE_RULESET = 444n, ADD_RULE = 445n, RESTRICT_SELF = 446n;
const ASK_VERSION = 1n, RULE_PATH_BENEATH = 1n, ALL_THREADS = 1n << 3n;
const PR_SET_NO_NEW_PRIVS = 38;
const AT_FDCWD = -100n, O_PATH_CLOEXEC = 0o12000000n, RESOLVE_NO_SYMLINKS = 4n;

const WRITE_FILE = 1 << 1, REFER = 1 << 13, TRUNCATE = 1 << 14;
/** From REMOVE_DIR to MAKE_SYM. */
const CHANGE_NAMES = 0x1ff0;
/** Never allowed, since root could write to a whole disk through a device of its own making. */
const MAKE_DEVICES = 1 << 6 | 1 << 11;

/** The first version of the interface that has each. */
const SINCE = { refer: 2, truncate: 3, allThreads: 8 };
const HARMLESS_DEVICES = ["/dev/null", "/dev/zero", "/dev/full"];
/** What is missing, or lies behind a link, gets no rule and so stays closed. */
const UNREACHABLE = ["ENOENT", "ENOTDIR", "ELOOP", "EACCES"];

/** 0 where the kernel lacks Landlock, has it switched off, or a filter hides it. */
export function landlockVersion(): number {
  return Math.max(libc().createRuleset(CREATE_RULESET, null, 0n, ASK_VERSION), 0);
}

/** What a confined program can still do to any file's content here, in words that follow its name. */
export function landlockShortfall(version = landlockVersion()): string | undefined {
  if (version === 0) return "can write wherever this user can, since the kernel offers no Landlock";
  if (version >= SINCE.truncate) return undefined;
  return "can empty any file that this user can write, since Landlock stops that only from Linux 6.2 on";
}

/** From now on, set-id bits and file capabilities give this thread and its children nothing. */
export function forgoNewPrivileges(): void {
  if (libc().prctl(PR_SET_NO_NEW_PRIVS, 1n, 0n, 0n, 0n) < 0) throw lastError("Cannot give up privileges");
}

function allow(ruleset: number, path: string, rights: number): void {
  const how = BigUint64Array.of(O_PATH_CLOEXEC, 0n, RESOLVE_NO_SYMLINKS);
  const place = libc().openat2(OPENAT2, AT_FDCWD, cString(path), how, BigInt(how.byteLength));
  if (place < 0 && UNREACHABLE.includes(lastErrorCode())) return;
  if (place < 0) throw lastError(`Cannot open '${path}' for Landlock`);
  const add = (granted: number) =>
    libc().addRule(ADD_RULE, BigInt(ruleset), RULE_PATH_BENEATH, Int32Array.of(granted, 0, place), 0n) === 0;
  try {
    // The rights of a folder are refused for anything else.
    if (!add(rights) && !add(rights & (WRITE_FILE | TRUNCATE))) {
      throw lastError(`Cannot allow '${path}' in Landlock`);
    }
  } finally {
    libc().close(place);
  }
}

/**
 * Leaves only `paths`, which hold no links, and what is below them open to writing. It does nothing without
 * Landlock. Before Linux 7.0, "process" does not reach the other threads that exist already.
 */
export function confineWriting(whom: "thread" | "process", paths: readonly string[]): void {
  const version = landlockVersion();
  if (version === 0) return;
  // Unless REFER is handled and granted, nothing can be moved or linked from one folder to another.
  const handled = WRITE_FILE | CHANGE_NAMES | (version >= SINCE.refer ? REFER : 0) |
    (version >= SINCE.truncate ? TRUNCATE : 0);
  const ruleset = libc().createRuleset(CREATE_RULESET, BigUint64Array.of(BigInt(handled)), 8n, 0n);
  if (ruleset < 0) throw lastError("Cannot make a Landlock ruleset");
  try {
    for (const path of [...paths, ...HARMLESS_DEVICES]) allow(ruleset, path, handled & ~MAKE_DEVICES);
    forgoNewPrivileges();
    const flags = whom === "process" && version >= SINCE.allThreads ? ALL_THREADS : 0n;
    if (libc().restrictSelf(RESTRICT_SELF, BigInt(ruleset), flags) < 0) {
      throw lastError("Cannot enforce a Landlock ruleset");
    }
  } finally {
    libc().close(ruleset);
  }
}
