/** Between Deno's file calls and ours: their paths are Unicode, and their errors are of other classes. */
import { decodeText, encodeText } from "../../../base/bytes.ts";
import { Failure, messageOf, SystemError } from "../../../base/errors.ts";
import { dirname } from "../../../base/paths.ts";
import { errorCode, systemError } from "../../errno.ts";
import type { FileKind, FileStatus } from "../file_system.ts";

export function unicodePath(path: string): string {
  const unicode = decodeText(path);
  if (encodeText(unicode) === path && !path.includes("\0")) return unicode;
  throw new SystemError("EILSEQ", `Cannot reach '${path}': without native calls, names must be UTF-8 text`);
}

function refusal(action: string, path: string, { message }: Error): SystemError {
  const flag = /--allow-[a-z]+/.exec(message)?.[0];
  if (flag === "--allow-all") return new SystemError("EACCES", `${action}: no flag opens it to the sandbox`);
  // A move or a link may be refused for its other path.
  const refused = encodeText(/access to "(.*)"/s.exec(message)?.[1] ?? "") || path;
  const needed = flag === "--allow-write" ? `${flag}=${dirname(refused)}` : flag;
  return new SystemError("EACCES", `${action}: the sandbox does not allow it without ${needed}`);
}

/** Runs a Deno call on `path`. A refusal by Deno's permissions becomes a denial that names the flag. */
export function attempt<Result>(verb: string, path: string, call: (unicode: string) => Result): Result {
  try {
    return call(unicodePath(path));
  } catch (error) {
    if (error instanceof Failure) throw error;
    const action = `Cannot ${verb} '${path}'`;
    if (error instanceof Deno.errors.NotCapable) throw refusal(action, path, error);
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
    mtimeNanoseconds: (info.mtime?.getUTCMilliseconds() ?? 0) * 1e6,
    specialDevice: info.rdev ?? 0,
    sparse: info.size > (info.blocks ?? Infinity) * 512,
  };
}

/** Throws the denial that writing to `path`, which holds no links, would meet. */
export function requireWritable(path: string): void {
  attempt("write", path, (unicode) => {
    const { state } = Deno.permissions.querySync({ name: "write", path: unicode });
    if (state !== "granted") throw new Deno.errors.NotCapable("--allow-write");
  });
}
