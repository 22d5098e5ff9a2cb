/** Between Deno's file calls and ours: their paths are Unicode, and their errors are of other classes. */
import { decodeText, encodeText } from "../../../base/bytes.ts";
import { Failure, messageOf, SystemError } from "../../../base/errors.ts";
import { errorCode, systemError } from "../../errno.ts";
import type { FileKind, FileStatus } from "../file_system.ts";

export function unicodePath(path: string): string {
  const unicode = decodeText(path);
  if (encodeText(unicode) === path && !path.includes("\0")) return unicode;
  throw new SystemError("EILSEQ", `Cannot reach '${path}': without native calls, names must be UTF-8 text`);
}

/** Runs a Deno call on `path`. A refusal by Deno's permissions becomes a denial that names the flag. */
export function attempt<Result>(verb: string, path: string, call: (unicode: string) => Result): Result {
  try {
    return call(unicodePath(path));
  } catch (error) {
    if (error instanceof Failure) throw error;
    const action = `Cannot ${verb} '${path}'`;
    if (error instanceof Deno.errors.NotCapable) {
      const flag = /--allow-[a-z]+/.exec(error.message)?.[0] ?? "--allow-write";
      throw new SystemError("EACCES", `${action}: the sandbox does not allow it without ${flag}`);
    }
    const number = /\(os error (\d+)\)/.exec(messageOf(error))?.[1];
    const code = (error as { code?: string }).code ?? (number && errorCode(Number(number)));
    throw code
      ? systemError(code, action)
      : new SystemError("EIO", `${action}: ${encodeText(messageOf(error))}`);
  }
}

export function kindOf(info: Partial<Deno.FileInfo>): FileKind | undefined {
  if (info.isFile) return "file";
  if (info.isDirectory) return "directory";
  if (info.isSymlink) return "symlink";
  if (info.isFifo) return "fifo";
  if (info.isSocket) return "socket";
  if (info.isBlockDevice) return "block";
  return info.isCharDevice ? "char" : undefined;
}

function seconds(time: Date | null): number {
  return Math.floor((time?.getTime() ?? 0) / 1000);
}

export function statusOf(info: Deno.FileInfo): FileStatus {
  return {
    kind: kindOf(info) ?? "file",
    mode: (info.mode ?? 0) & 0o7777,
    uid: info.uid ?? 0,
    gid: info.gid ?? 0,
    size: info.size,
    links: info.nlink ?? 1,
    device: info.dev,
    inode: info.ino ?? 0,
    atime: seconds(info.atime),
    mtime: seconds(info.mtime),
    ctime: seconds(info.ctime),
    specialDevice: info.rdev ?? 0,
    sparse: info.size > (info.blocks ?? Infinity) * 512,
  };
}
