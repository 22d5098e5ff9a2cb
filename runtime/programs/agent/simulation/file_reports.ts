/** One file of a simulation: as it would be, or how that differs from what it is. */
import { fromBytes } from "../../../base/bytes.ts";
import { enforceLimit } from "../../../base/limits.ts";
import { strftime } from "../../../functions/strftime.ts";
import { ifAnswered } from "../../../host/accounts.ts";
import type { FileKind, FileReader, FileStatus } from "../../../host/files/file_system.ts";
import type { HostView } from "../../../host/host.ts";
import { labelledDiff } from "../../../output/unified_diff.ts";

const KIND_NAMES: Readonly<Record<FileKind, string>> = {
  file: "regular file",
  directory: "directory",
  symlink: "symbolic link",
  fifo: "FIFO/pipe",
  socket: "socket",
  char: "character device",
  block: "block device",
};

function permissionLetters(mode: number): string {
  return [..."sst"].map((special, who) => {
    const bits = mode >> 6 - 3 * who;
    const execute = mode & 0o4000 >> who ? special.toUpperCase() + special : "-x";
    return (bits & 4 ? "r" : "-") + (bits & 2 ? "w" : "-") + execute[bits & 1];
  }).join("");
}

function statusLines(
  { accounts }: HostView,
  { size, mode, uid, gid, atime, mtime, ctime }: FileStatus,
): string {
  const time = (seconds: number) => strftime("%F %T %z", seconds, true);
  return `Size: ${size}\n` +
    `Access: (${mode.toString(8).padStart(4, "0")}/${permissionLetters(mode)})  ` +
    `Uid: (${uid}/${ifAnswered(() => accounts.userById(uid))?.name ?? "UNKNOWN"})   ` +
    `Gid: (${gid}/${ifAnswered(() => accounts.groupById(gid))?.name ?? "UNKNOWN"})\n` +
    `Access: ${time(atime)}\nModify: ${time(mtime)}\nChange: ${time(ctime)}\n`;
}

function contentOf(files: FileReader, path: string): Uint8Array {
  enforceLimit("editedFileBytes", files.stat(path)?.size ?? 0);
  return files.readFile(path);
}

function details(files: FileReader, path: string, kind: FileKind, isSensitive: boolean): string {
  if (kind === "symlink") return `Target: '${files.readLink(path)}'\n`;
  if (kind === "directory") {
    return `Directory contents:\n${files.list(path).sort().map((name) => `${name}\n`).join("")}`;
  }
  if (kind !== "file") return "";
  const text = isSensitive ? "(sensitive)\n" : fromBytes(contentOf(files, path));
  const ending = text === "" || text.endsWith("\n") ? "" : "\n\\no newline at the end of file\n";
  return `Contents of the file:\n${text}${ending}`;
}

export function fileManifest(host: HostView, path: string, isSensitive = false): string {
  const status = host.files.lstat(path);
  if (!status) return `'${path}' no longer exists\n`;
  return `'${path}' is a ${KIND_NAMES[status.kind]}\n${statusLines(host, status)}\n` +
    details(host.files, path, status.kind, isSensitive);
}

function listingDifference(original: FileReader, changed: FileReader, path: string): string {
  const [before, after] = [original, changed].map((files) => new Set(files.list(path)));
  return [...before.symmetricDifference(after)].sort()
    .map((name) => `Only in ${before.has(name) ? "" : "changed "}${path}: ${name}\n`).join("");
}

/** What is new, or has no content to compare, is shown whole. */
export function fileDifference(original: FileReader, host: HostView, path: string): string {
  const kind = host.files.lstat(path)?.kind;
  if (kind !== original.lstat(path)?.kind || (kind !== "file" && kind !== "directory")) {
    return fileManifest(host, path);
  }
  if (kind === "directory") return listingDifference(original, host.files, path);
  const [before, after] = [original, host.files].map((files) => fromBytes(contentOf(files, path)));
  return labelledDiff(`original ${path}`, before, `changed  ${path}`, after);
}
