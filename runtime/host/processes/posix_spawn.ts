/** Starts a process that has three descriptors, the user's environment, limits and ignored signals, and nothing of ours. */
import { readCStrings } from "../c_arrays.ts";
import { errorCode, systemError } from "../errno.ts";
import { cString, lazyLibc } from "../libc.ts";
import { variablesForCommand } from "../self/environment.ts";
import { underUsersFileLimit } from "../self/open_file_limit.ts";
import { SIGNALS_TO_RESET } from "../self/signal_handling.ts";
import type { Command } from "./commands.ts";
import { contained } from "./containment.ts";

const libc = lazyLibc({
  posix_spawnp: { parameters: ["buffer", "buffer", "buffer", "buffer", "buffer", "buffer"], result: "i32" },
  posix_spawn_file_actions_init: { parameters: ["buffer"], result: "i32" },
  posix_spawn_file_actions_destroy: { parameters: ["buffer"], result: "i32" },
  posix_spawn_file_actions_adddup2: { parameters: ["buffer", "i32", "i32"], result: "i32" },
  posix_spawn_file_actions_addclose: { parameters: ["buffer", "i32"], result: "i32" },
  posix_spawn_file_actions_addclosefrom_np: { parameters: ["buffer", "i32"], result: "i32", optional: true },
  posix_spawnattr_init: { parameters: ["buffer"], result: "i32" },
  posix_spawnattr_setflags: { parameters: ["buffer", "i16"], result: "i32" },
  posix_spawnattr_setsigmask: { parameters: ["buffer", "buffer"], result: "i32" },
  posix_spawnattr_setsigdefault: { parameters: ["buffer", "buffer"], result: "i32" },
  environ: { type: "pointer" },
});

const RESET_IDS = 1, SET_GROUP = 2, SET_DEFAULT_SIGNALS = 4, SET_SIGNAL_MASK = 8, SET_SESSION = 0x80;
/** Room for either of the opaque structures. */
const STRUCT_BYTES = 512;
const SIGNAL_SET_BYTES = 128;

/** Whether the process leads a group or a session of its own. */
export type Apart = "group" | "session" | undefined;

/** An array on the C heap side of V8, whose address stays put. */
function pinned(bytes: number): Uint8Array<ArrayBuffer> {
  return new Uint8Array(new ArrayBuffer(bytes));
}

/** A NULL-terminated array of C strings, followed in the same buffer by the strings. */
function cStringArray(strings: readonly string[]): Uint8Array<ArrayBuffer> {
  let offset = (strings.length + 1) * 8;
  const block = pinned(strings.reduce((size, text) => size + text.length + 1, offset));
  const base = Deno.UnsafePointer.value(Deno.UnsafePointer.of(block));
  const pointers = new BigUint64Array(block.buffer, 0, strings.length);
  strings.forEach((text, index) => {
    pointers[index] = base + BigInt(offset);
    block.set(cString(text), offset);
    offset += text.length + 1;
  });
  return block;
}

/** Read from C, since `Deno.env` loses the values that are not UTF-8. */
function environmentWith(added: Readonly<Record<string, string>>): string[] {
  const inherited = readCStrings(new Deno.UnsafePointerView(libc().environ!).getPointer())
    .filter((entry) => !Object.hasOwn(added, entry.slice(0, entry.indexOf("="))));
  return [...inherited, ...Object.entries(added).map(([name, value]) => `${name}=${value}`)];
}

function closeOtherDescriptors(actions: Uint8Array<ArrayBuffer>): void {
  const closeFrom = libc().posix_spawn_file_actions_addclosefrom_np;
  if (closeFrom) return void closeFrom(actions, 3);
  // Before glibc 2.34.
  try {
    for (const { name } of Deno.readDirSync("/proc/self/fd")) {
      if (Number(name) > 2) libc().posix_spawn_file_actions_addclose(actions, Number(name));
    }
  } catch { /* Without /proc, close-on-exec still covers all that we opened ourselves. */ }
}

function signalSet(signals: readonly number[]): Uint8Array<ArrayBuffer> {
  const set = pinned(SIGNAL_SET_BYTES);
  for (const signal of signals) set[(signal - 1) >> 3] |= 1 << ((signal - 1) & 7);
  return set;
}

function spawnAttributes(apart: Apart): Uint8Array<ArrayBuffer> {
  const attributes = pinned(STRUCT_BYTES);
  const flags = RESET_IDS | SET_DEFAULT_SIGNALS | SET_SIGNAL_MASK |
    (apart ? { group: SET_GROUP, session: SET_SESSION }[apart] : 0);
  libc().posix_spawnattr_init(attributes);
  libc().posix_spawnattr_setflags(attributes, flags);
  libc().posix_spawnattr_setsigmask(attributes, signalSet([]));
  libc().posix_spawnattr_setsigdefault(attributes, signalSet(SIGNALS_TO_RESET));
  return attributes;
}

/** `descriptors` become the child's 0, 1 and 2. Returns its process id. */
export function posixSpawn(command: Command, descriptors: readonly number[], apart: Apart): number {
  const program = cString(command.argv[0]);
  const argv = cStringArray(command.argv);
  const environment = cStringArray(environmentWith(variablesForCommand(command.environment)));
  const attributes = spawnAttributes(apart);
  const pid = new Int32Array(1);
  const actions = pinned(STRUCT_BYTES);
  libc().posix_spawn_file_actions_init(actions);
  try {
    descriptors.forEach((fd, target) => libc().posix_spawn_file_actions_adddup2(actions, fd, target));
    closeOtherDescriptors(actions);
    const errno = contained(
      command,
      () =>
        underUsersFileLimit(() => libc().posix_spawnp(pid, program, actions, attributes, argv, environment)),
    );
    if (errno !== 0) throw systemError(errorCode(errno), `Cannot run '${command.argv[0]}'`);
    return pid[0];
  } finally {
    libc().posix_spawn_file_actions_destroy(actions);
  }
}
