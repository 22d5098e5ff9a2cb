/**
 * The portable back end: Deno's own calls, which its permissions can confine. It keeps no extended attributes,
 * reaches only UTF-8 names, and works by path, so a link swapped in between a check and a call is followed.
 */
import { encodeText } from "../../../base/bytes.ts";
import { hasCode, SystemError } from "../../../base/errors.ts";
import { loadLibrary } from "../../../base/libraries.ts";
import { dirname, joinPath } from "../../../base/paths.ts";
import { systemError } from "../../errno.ts";
import { supervised } from "../../supervisor.ts";
import { ABSENCE, type Backend, type BackendStagedFile } from "../backend.ts";
import * as disk from "../disk_folder.ts";
import type { FileKind, FileStatus, NewMetadata } from "../file_system.ts";
import { SECURITY_LABEL } from "../linux/security_labels.ts";
import { DiskStagedFile } from "../staging.ts";
import { attempt, kindOf, requireWritable, statusOf, unicodePath } from "./attempt.ts";
import { PortableFile } from "./file.ts";
import { openKernelFile, readerOfKernelPath, supervisedReading } from "./kernel_files.ts";

/** The calls that only `node:fs` has. */
interface NodeCalls {
  lchownSync(path: string, uid: number, gid: number): void;
  lutimesSync(path: string, atime: number, mtime: number): void;
  statfsSync(path: string): Record<"bsize" | "blocks" | "bfree" | "bavail" | "files" | "ffree", number>;
}

export interface LinksService {
  symlink(target: string, path: string): void;
}

const OPEN_OPTIONS: Record<disk.WriteAccess, Deno.OpenOptions> = {
  create: { read: true, write: true, createNew: true, mode: 0o600 },
  update: { write: true },
  append: { append: true },
};
const SET_GROUP_ID = 0o2000;

function nodeCalls(): NodeCalls {
  return loadLibrary<NodeCalls>("node:fs");
}

function status(path: string, follow: boolean): FileStatus | undefined {
  try {
    return statusOf(attempt("examine", path, follow ? Deno.statSync : Deno.lstatSync));
  } catch (error) {
    if (hasCode(error, ...ABSENCE)) return undefined;
    const supervisor = hasCode(error, "EACCES") && supervisedReading();
    if (supervisor) return supervisor.status(path, follow);
    throw error;
  }
}

class PortableFolder extends disk.DiskFolderBase implements disk.DiskFolder {
  private open(name: string, verb: string, options: Deno.OpenOptions): PortableFile {
    const kind = options.createNew ? undefined : this.lstat(name)?.kind;
    // Deno would follow the one, and wait for the other's far end.
    if (kind === "symlink" || kind === "fifo") {
      throw systemError(kind === "fifo" ? "ENXIO" : "ELOOP", `Cannot ${verb} '${this.pathTo(name)}'`);
    }
    const path = this.pathTo(name);
    return new PortableFile(attempt(verb, path, (unicode) => Deno.openSync(unicode, options)), path);
  }

  forEachName(visit: (name: string, kind: FileKind) => void): void {
    const names = readerOfKernelPath(this.path)?.list(this.path);
    if (names) return names.forEach((name) => visit(name, this.lstat(name)?.kind ?? "file"));
    for (const entry of attempt("list", this.path, (path) => [...Deno.readDirSync(path)])) {
      let name = encodeText(entry.name);
      // Deno has mangled a name that is not UTF-8. Marked as such, it fails when used, instead of seeming gone.
      if (entry.name.includes("\ufffd") && !this.lstat(name)) {
        name = name.replaceAll(encodeText("\ufffd"), "\xff");
      }
      const kind = kindOf(entry) ?? this.lstat(name)?.kind;
      if (kind) visit(name, kind);
    }
  }

  lstat(name: string): FileStatus | undefined {
    return status(this.pathTo(name), false);
  }

  readLink(name: string): string {
    const path = this.pathTo(name);
    return readerOfKernelPath(path)?.readLink(path) ??
      encodeText(attempt("read the link", path, Deno.readLinkSync));
  }

  openFolder(name: string): PortableFolder {
    const kind = this.lstat(name)?.kind;
    if (kind !== "directory") {
      throw systemError(kind ? "ENOTDIR" : "ENOENT", `Cannot open '${this.pathTo(name)}'`);
    }
    return new PortableFolder(this.pathTo(name));
  }

  openFile(name: string): PortableFile {
    return this.open(name, "open", { read: true });
  }

  openToWrite(name: string, access: disk.WriteAccess): PortableFile {
    return this.open(name, access === "create" ? "create" : "write", OPEN_OPTIONS[access]);
  }

  createNameless(name: string): undefined {
    // Asked first, so that a refusal names the file rather than its replacement.
    requireWritable(this.pathTo(name));
    refuseToLoseAttributes(this, name);
    return undefined;
  }

  listAttributes(): string[] {
    return [];
  }

  getAttribute(): undefined {
    return undefined;
  }

  setAttribute(name: string, attribute: string): void {
    throw needsNativeCalls(`set ${attribute} on`, this.pathTo(name));
  }

  stageFile(name: string, mode: number): BackendStagedFile {
    return new DiskStagedFile(this, name, mode, () => new PortableFolder("/tmp"));
  }

  makeDirectory(name: string, mode: number): void {
    attempt("make the directory", this.pathTo(name), (path) => Deno.mkdirSync(path, { mode }));
    this.chmod(name, mode | (this.lstat(name)?.mode ?? 0) & SET_GROUP_ID);
  }

  makeSpecialFile(name: string): void {
    throw needsNativeCalls("create the special file", this.pathTo(name));
  }

  symlink(target: string, name: string): void {
    const supervisor = supervised<LinksService>("links");
    if (supervisor) {
      // A name that Deno cannot reach could never be removed again.
      unicodePath(this.pathTo(name));
      return supervisor.symlink(target, this.pathTo(name));
    }
    if (Deno.permissions.querySync({ name: "write" }).state !== "granted") {
      const cause = "Deno makes no symbolic links while --allow-write is limited to folders";
      throw new SystemError("EACCES", `Cannot make the link '${this.pathTo(name)}': ${cause}`);
    }
    attempt("make the link", this.pathTo(name), (path) => Deno.symlinkSync(unicodePath(target), path));
  }

  hardLink(name: string, to: PortableFolder, newName: string): void {
    const from = this.pathTo(name);
    this.keepLinkInside(name, to.pathTo(newName));
    attempt(`link '${from}' as`, to.pathTo(newName), (path) => Deno.linkSync(unicodePath(from), path));
  }

  rename(name: string, to: PortableFolder, newName: string): void {
    const from = this.pathTo(name);
    this.keepLinkInside(name, to.pathTo(newName));
    attempt(`move '${from}' to`, to.pathTo(newName), (path) => Deno.renameSync(unicodePath(from), path));
  }

  remove(name: string): void {
    attempt("remove", this.pathTo(name), (path) => Deno.removeSync(path));
  }

  /** A link in the place of an allowed folder would move the grant itself, in the next run. */
  private keepLinkInside(name: string, destination: string): void {
    if (this.isLink(name)) requireWritable(dirname(destination));
  }

  private isLink(name: string): boolean {
    return this.lstat(name)?.kind === "symlink";
  }

  chmod(name: string, mode: number): void {
    if (this.isLink(name)) throw systemError("ELOOP", `Cannot set the mode of '${this.pathTo(name)}'`);
    attempt("set the mode of", this.pathTo(name), (path) => Deno.chmodSync(path, mode));
  }

  chown(name: string, uid: number, gid: number): void {
    attempt("set the owner of", this.pathTo(name), (path) => {
      if (this.isLink(name)) nodeCalls().lchownSync(path, uid, gid);
      else Deno.chownSync(path, uid < 0 ? null : uid, gid < 0 ? null : gid);
    });
  }

  setTimes(name: string, times: NewMetadata["times"]): void {
    const now = Date.now() / 1000;
    const setter = this.isLink(name) ? nodeCalls().lutimesSync : Deno.utimeSync;
    attempt(
      "set the times of",
      this.pathTo(name),
      (path) => setter(path, times?.atime ?? now, times?.mtime ?? now),
    );
  }

  sync(): void {
    try {
      using directory = this.openFile(".");
      directory.sync();
    } catch (error) {
      if (!hasCode(error, "EACCES", "EINVAL")) throw error;
    }
  }

  [Symbol.dispose](): void {}
}

/** Without its ACL, a file would give its whole group the rights of the mask. A new file gets its folder's label. */
function refuseToLoseAttributes(folder: PortableFolder, name: string): void {
  if (folder.lstat(name)?.kind !== "file") return;
  const path = joinPath(folder.path, name);
  const reader = supervisedReading();
  const lost = reader?.listAttributes(path).find((attribute) =>
    attribute !== SECURITY_LABEL || reader.securityType(path) !== reader.securityType(folder.path)
  );
  if (lost) throw needsNativeCalls(`keep ${lost} on`, path);
}

function needsNativeCalls(verb: string, path: string): SystemError {
  return new SystemError(
    "EPERM",
    `Cannot ${verb} '${path}': that needs native calls, which the sandbox does not allow`,
  );
}

export const portableBackend: Backend = {
  openRoot: () => new PortableFolder("/"),
  status,
  openLinkFreeFile: openKernelFile,

  userId() {
    const isKnown = Deno.permissions.querySync({ name: "sys", kind: "uid" }).state === "granted";
    return isKnown ? Deno.uid() ?? undefined : undefined;
  },

  volumeStatus(path) {
    const volume = attempt("examine the volume of", path, nodeCalls().statfsSync);
    return {
      totalBytes: volume.blocks * volume.bsize,
      freeBytes: volume.bfree * volume.bsize,
      availableBytes: volume.bavail * volume.bsize,
      totalFiles: volume.files,
      freeFiles: volume.ffree,
    };
  },
};
