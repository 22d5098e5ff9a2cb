/** The libc calls behind the Linux back end, in groups: binding a symbol takes 0.2 ms of every start. */
import { lazyLibc, writeCString } from "../../libc.ts";

const IS_ARM = Deno.build.arch === "aarch64";

export const AT_FDCWD = -100;
export const AT_SYMLINK_NOFOLLOW = 0x100;
export const AT_REMOVEDIR = 0x200;
export const AT_SYMLINK_FOLLOW = 0x400;
export const AT_NO_AUTOMOUNT = 0x800;
export const AT_EMPTY_PATH = 0x1000;

export const O_WRONLY = 0o1;
export const O_RDWR = 0o2;
export const O_CREAT = 0o100;
export const O_EXCL = 0o200;
export const O_NOCTTY = 0o400;
export const O_APPEND = 0o2000;
export const O_NONBLOCK = 0o4000;
export const O_DIRECTORY = IS_ARM ? 0o40000 : 0o200000;
export const O_NOFOLLOW = IS_ARM ? 0o100000 : 0o400000;
export const O_CLOEXEC = 0o2000000;
export const O_PATH = 0o10000000;
export const O_TMPFILE = 0o20000000 | O_DIRECTORY;

// Counts that a call returns are declared "i32": they never pass 2 GB, and a 64-bit result costs a BigInt.
export const reading = lazyLibc({
  openat: { parameters: ["i32", "buffer", "i32", "u32"], result: "i32" },
  openat2: { name: "syscall", parameters: ["isize", "isize", "buffer", "buffer", "usize"], result: "i32" },
  statx: { parameters: ["i32", "buffer", "i32", "u32", "buffer"], result: "i32" },
  read: { parameters: ["i32", "buffer", "usize"], result: "i32" },
  close: { parameters: ["i32"], result: "i32" },
});

/** Binds one call at its first use. */
function call<const Definition extends Deno.ForeignFunction>(name: string, definition: Definition) {
  const library = lazyLibc({ call: { ...definition, name } });
  return () => library().call as Deno.StaticForeignSymbol<Definition>;
}

function returningInt<const Parameters extends readonly Deno.NativeType[]>(
  name: string,
  ...parameters: Parameters
) {
  return call(name, { parameters, result: "i32" });
}

// By number, since glibc has functions for these only from 2.30 and 2.33 on.
const SYS_GETDENTS64 = IS_ARM ? 61 : 217;
const SYS_MKNODAT = IS_ARM ? 33 : 259;
const getdentsCall = returningInt("syscall", "i32", "i32", "buffer", "u32");
const mknodatCall = returningInt("syscall", "i32", "i32", "buffer", "u32", "u32");

export function getdents(descriptor: number, batch: Uint8Array<ArrayBuffer>): number {
  return getdentsCall()(SYS_GETDENTS64, descriptor, batch, batch.length);
}

export function mknodat(folder: number, name: Uint8Array<ArrayBuffer>, mode: number, device: number): number {
  return mknodatCall()(SYS_MKNODAT, folder, name, mode, device);
}

export const readlinkat = returningInt("readlinkat", "i32", "buffer", "buffer", "usize");
export const pread = returningInt("pread", "i32", "buffer", "usize", "i64");
export const write = returningInt("write", "i32", "buffer", "usize");
export const pwrite = returningInt("pwrite", "i32", "buffer", "usize", "i64");
export const ftruncate = returningInt("ftruncate", "i32", "i64");
export const fcntl = returningInt("fcntl", "i32", "i32", "i32");
export const ioctl = returningInt("ioctl", "i32", "usize", "buffer");
export const fsync = returningInt("fsync", "i32");
export const syncfs = returningInt("syncfs", "i32");
export const syncFileRange = returningInt("sync_file_range", "i32", "i64", "i64", "u32");
export const fstatfs = returningInt("fstatfs", "i32", "buffer");
export const lseek = call("lseek", { parameters: ["i32", "i64", "i32"], result: "i64" });
export const flock = returningInt("flock", "i32", "i32");
export const fchmod = returningInt("fchmod", "i32", "u32");
export const futimens = returningInt("futimens", "i32", "buffer");
export const fsetxattr = returningInt("fsetxattr", "i32", "buffer", "buffer", "usize", "i32");
export const fremovexattr = returningInt("fremovexattr", "i32", "buffer");
export const fchmodat = returningInt("fchmodat", "i32", "buffer", "u32", "i32");
export const fchownat = returningInt("fchownat", "i32", "buffer", "u32", "u32", "i32");
export const utimensat = returningInt("utimensat", "i32", "buffer", "buffer", "i32");
export const mkdirat = returningInt("mkdirat", "i32", "buffer", "u32");
export const symlinkat = returningInt("symlinkat", "buffer", "i32", "buffer");
export const linkat = returningInt("linkat", "i32", "buffer", "i32", "buffer", "i32");
export const renameat = returningInt("renameat", "i32", "buffer", "i32", "buffer");
export const unlinkat = returningInt("unlinkat", "i32", "buffer", "i32");
export const llistxattr = returningInt("llistxattr", "buffer", "buffer", "usize");
export const lgetxattr = returningInt("lgetxattr", "buffer", "buffer", "buffer", "usize");
export const lsetxattr = returningInt("lsetxattr", "buffer", "buffer", "buffer", "usize", "i32");
export const lremovexattr = returningInt("lremovexattr", "buffer", "buffer");
export const statvfs = returningInt("statvfs", "buffer", "buffer");
export const geteuid = call("geteuid", { parameters: [], result: "u32" });

let nameBuffer: Uint8Array<ArrayBuffer> | undefined;
let resultBuffer: Uint8Array<ArrayBuffer> | undefined;

/** A C string that lasts until the next one is asked for. */
export function cName(name: string): Uint8Array<ArrayBuffer> {
  return writeCString(name, nameBuffer ??= new Uint8Array(4096));
}

/** Room for any link target, attribute or batch of names, until the next call. */
export function scratch(): Uint8Array<ArrayBuffer> {
  return resultBuffer ??= new Uint8Array(65536);
}

export function asBuffer(bytes: Uint8Array): Uint8Array<ArrayBuffer> {
  return bytes as Uint8Array<ArrayBuffer>;
}

export function timespecs(times: { atime: number; mtime: number }): BigInt64Array<ArrayBuffer> {
  return new BigInt64Array([times.atime, 0, times.mtime, 0].map((part) => BigInt(Math.floor(part))));
}

/** Deno would take a number for a 64-bit parameter, but V8 then discards its optimised callers over and over. */
export function wide(count: number): bigint {
  return BigInt(count);
}
