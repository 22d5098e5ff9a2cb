/** Functions that give the metadata of files and volumes. */
import { fromBytes } from "../base/bytes.ts";
import { dirname, isAbsolute, resolvePath } from "../base/paths.ts";
import { defineFunction, type FunctionContext } from "../evaluator/function_definition.ts";
import type { FileKind, FileReader, FileStatus } from "../host/files/file_system.ts";
import { oneOf } from "../language/kinds.ts";
import { FILE, unlessRefused } from "./file_reading.ts";
import { statusOf } from "./file_tests.ts";

const KINDS: Readonly<Record<FileKind, { bits: number; name: string }>> = {
  fifo: { bits: 0o010000, name: "FIFO/pipe" },
  char: { bits: 0o020000, name: "character device" },
  directory: { bits: 0o040000, name: "directory" },
  block: { bits: 0o060000, name: "block device" },
  file: { bits: 0o100000, name: "regular file" },
  symlink: { bits: 0o120000, name: "symlink" },
  socket: { bits: 0o140000, name: "socket" },
};
const MAX_LINK_HOPS = 40;

/** As in 3.21, and unlike `ls`, only a directory has a letter for its kind. */
function permissionText({ kind, mode }: FileStatus): string {
  return (kind === "directory" ? "d" : "-") +
    [..."rwxrwxrwx"].map((letter, i) => mode & 0o400 >> i ? letter : "-").join("");
}

function attributesText(files: FileReader, path: string): string {
  return files.listAttributes(path)
    .map((name) =>
      `${name}=${fromBytes(files.getAttribute(path, name) ?? new Uint8Array()).replace(/\0$/, "")}`
    )
    .join("\n");
}

function linkText(files: FileReader, path: string): string | undefined {
  return files.lstat(path)?.kind === "symlink" ? files.readLink(path) : undefined;
}

function linkTarget(files: FileReader, path: string, hops = MAX_LINK_HOPS): string {
  const target = hops === 0 ? undefined : linkText(files, path);
  if (target === undefined) return path;
  return linkTarget(files, isAbsolute(target) ? target : resolvePath(dirname(path), target), hops - 1);
}

const FIELDS = {
  size: ({ size }) => size,
  gid: ({ gid }) => gid,
  uid: ({ uid }) => uid,
  ino: ({ inode, largeInode }) => String(largeInode ?? inode),
  nlink: ({ links }) => links,
  ctime: ({ ctime }) => ctime,
  atime: ({ atime }) => atime,
  mtime: ({ mtime }) => mtime,
  xattr: (_, path, files) => attributesText(files, path),
  mode: ({ kind, mode }) => KINDS[kind].bits | mode,
  modeoct: ({ kind, mode }) => (KINDS[kind].bits | mode).toString(8),
  permstr: permissionText,
  permoct: ({ mode }) => (mode & 0o777).toString(8),
  type: ({ kind }) => KINDS[kind].name,
  devno: ({ device }) => device,
  dev_minor: ({ device }) => device & 0xff | Math.floor(device / 2 ** 20) % 2 ** 24 << 8,
  dev_major: ({ device }) => device >>> 8 & 0xfff,
  basename: (_, path) => path.slice(path.lastIndexOf("/") + 1),
  dirname: (_, path) => path.slice(0, path.lastIndexOf("/")) || "/",
  linktarget: (_, path, files) => linkTarget(files, path),
  linktarget_shallow: (_, path, files) => linkText(files, path) ?? path,
} satisfies Record<string, (status: FileStatus, path: string, files: FileReader) => string | number>;
type Field = keyof typeof FIELDS;

function readField(context: FunctionContext, path: string, field: Field): string | undefined {
  const status = statusOf(context, path, "lstat");
  return status && unlessRefused(context, () => String(FIELDS[field](status, path, context.host.files)));
}

export const FILE_STATUS_FUNCTIONS = {
  filestat: defineFunction({
    doc: "One fact about a file, or about a symbolic link itself. No result if there is no such file.",
    category: "files",
    params: [
      FILE,
      oneOf(Object.keys(FIELDS) as Field[], "The fact. `linktarget` follows a whole chain of links."),
    ],
    returns: "string",
    effects: "reads-host",
    examples: [['filestat("/dev/null", "type")', "character device"], [
      'filestat("/dev/null", "permstr")',
      "-rw-rw-rw-",
    ]],
    run: ([path, field], context) => readField(context, path, field),
  }),
  filesize: defineFunction({
    doc: "The size of a file, or of a symbolic link itself, in bytes. No result if there is no such file.",
    category: "files",
    params: [FILE],
    returns: "int",
    effects: "reads-host",
    examples: [['filesize("/dev/null")', "0"]],
    run: ([path], context) => statusOf(context, path, "lstat")?.size,
  }),
  diskfree: defineFunction({
    doc: "The KiB that ordinary users may still fill on the volume of a path; 0 if that cannot be known.",
    category: "files",
    params: [FILE],
    returns: "int",
    effects: "reads-host",
    examples: [['isgreaterthan(diskfree("/"), "-1")', true]],
    run: ([path], context) =>
      Math.floor(
        (unlessRefused(context, () => context.host.files.volumeStatus(path))?.availableBytes ?? 0) / 1024,
      ),
  }),
};
