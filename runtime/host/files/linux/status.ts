/** File status through `statx`, whose layout is the same on every architecture. */
import type { FileKind, FileStatus } from "../file_system.ts";
import { inodeStandIn } from "../identity.ts";
import { AT_EMPTY_PATH, AT_NO_AUTOMOUNT, cName, reading } from "./calls.ts";
import { startsMount } from "./mount_points.ts";

const STATX_BASIC_STATS = 0x7ff;
const STATX_TYPE_AND_SIZE = 0x201;
const STATX_ATTR_MOUNT_ROOT = 0x2000;
const TWO_TO_THE_32 = 2 ** 32;
/** From this high word on, a number has more bits than a double. */
const INEXACT_HIGH_WORD = 2 ** 21;
/** Where the fields of `struct statx` lie, in 32-bit words. */
const ATTRIBUTES = 2, LINKS = 4, UID = 5, GID = 6, MODE = 7, INODE = 8, SIZE = 10, BLOCKS = 12;
const KNOWN_ATTRIBUTES = 14, ATIME = 16, CTIME = 24, MTIME = 28, SPECIAL_DEVICE = 32, DEVICE = 34;

let words: Uint32Array<ArrayBuffer> | undefined;

export const TYPE_NUMBERS = {
  fifo: 1,
  char: 2,
  directory: 4,
  block: 6,
  file: 8,
  symlink: 10,
  socket: 12,
} as const;

const KINDS: (FileKind | undefined)[] = [];
for (const [kind, type] of Object.entries(TYPE_NUMBERS)) KINDS[type] = kind as FileKind;

/** For the top four bits of a mode, or a directory entry's type. */
export function kindOfType(type: number): FileKind | undefined {
  return KINDS[type];
}

function deviceNumber(major: number, minor: number): number {
  return (major & 0xfff) * 256 + (minor & 0xff) + (minor >>> 8) * 2 ** 20;
}

/** Small values skip the arithmetic, after which V8 would box each of them. */
function unsignedAt(fields: Uint32Array, at: number): number {
  return fields[at + 1] === 0 ? fields[at] : fields[at] + fields[at + 1] * TWO_TO_THE_32;
}

function seconds(fields: Uint32Array, at: number): number {
  return fields[at + 1] === 0 ? fields[at] : fields[at] + (fields[at + 1] | 0) * TWO_TO_THE_32;
}

/** Of an open file. Undefined for any other kind, and on failure. */
export function sizeOfRegularFile(descriptor: number): number | undefined {
  const fields = words ??= new Uint32Array(64);
  const failed = reading().statx(descriptor, cName(""), AT_EMPTY_PATH, STATX_TYPE_AND_SIZE, fields) < 0;
  if (failed || (fields[MODE] >> 12 & 15) !== TYPE_NUMBERS.file) return undefined;
  return unsignedAt(fields, SIZE);
}

/** `name` may be a C string already. Undefined on failure, with errno set. */
export function statusAt(
  descriptor: number,
  name: string | Uint8Array<ArrayBuffer>,
  flags: number,
): FileStatus | undefined {
  const fields = words ??= new Uint32Array(64);
  const path = typeof name === "string" ? cName(name) : name;
  if (reading().statx(descriptor, path, flags | AT_NO_AUTOMOUNT, STATX_BASIC_STATS, fields) < 0) {
    return undefined;
  }
  const kind = KINDS[fields[MODE] >> 12 & 15] ?? "file";
  const size = unsignedAt(fields, SIZE), isLarge = fields[INODE + 1] >= INEXACT_HIGH_WORD;
  return {
    kind,
    mode: fields[MODE] & 0o7777,
    uid: fields[UID],
    gid: fields[GID],
    size,
    sparse: size > unsignedAt(fields, BLOCKS) * 512,
    links: fields[LINKS],
    device: deviceNumber(fields[DEVICE], fields[DEVICE + 1]),
    inode: isLarge ? inodeStandIn(fields[INODE + 1], fields[INODE]) : unsignedAt(fields, INODE),
    largeInode: isLarge ? BigInt(fields[INODE + 1]) << 32n | BigInt(fields[INODE]) : undefined,
    atime: seconds(fields, ATIME),
    mtime: seconds(fields, MTIME),
    ctime: seconds(fields, CTIME),
    mtimeNanoseconds: fields[MTIME + 2],
    isMountPoint: fields[KNOWN_ATTRIBUTES] & STATX_ATTR_MOUNT_ROOT
      ? (fields[ATTRIBUTES] & STATX_ATTR_MOUNT_ROOT) !== 0
      : kind === "directory" && startsMount(descriptor, path),
    specialDevice: deviceNumber(fields[SPECIAL_DEVICE], fields[SPECIAL_DEVICE + 1]),
  };
}
