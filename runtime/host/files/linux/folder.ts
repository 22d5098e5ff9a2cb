/** An open directory of the Linux back end: every call is relative to its descriptor. */
import { onDemand } from "../../../base/on_demand.ts";
import { fromBytes } from "../../../base/bytes.ts";
import type { SystemError } from "../../../base/errors.ts";
import { systemError } from "../../errno.ts";
import { cString, lastErrorCode } from "../../libc.ts";
import { ABSENCE, type BackendStagedFile, type SpecialKind } from "../backend.ts";
import * as disk from "../disk_folder.ts";
import type { FileKind, FileStatus, NewMetadata } from "../file_system.ts";
import { flagValue, IMMUTABLE_FLAG } from "../immutability.ts";
import { isDescriptorFolder } from "../resolve.ts";
import { DiskStagedFile } from "../staging.ts";
import * as c from "./calls.ts";
import { FILE_FLAGS, LinuxFile, NamelessLinuxFile, NO_ATTRIBUTE } from "./file.ts";
import { readNames } from "./listing.ts";
import { giveLabel } from "./security_labels.ts";
import { statusAt, TYPE_NUMBERS } from "./status.ts";

export const FOLDER_FLAGS = c.O_PATH | c.O_DIRECTORY | c.O_NOFOLLOW | c.O_CLOEXEC;
const WRITE_FLAGS: Record<disk.WriteAccess, number> = {
  create: c.O_RDWR | c.O_CREAT | c.O_EXCL,
  update: c.O_WRONLY,
  append: c.O_WRONLY | c.O_APPEND,
};
const SET_GROUP_ID = 0o2000;
const F_DUPFD_CLOEXEC = 1030;
const LEASE_POLL_MS = 10;
/** By default the kernel itself breaks a lease after 45 seconds. */
const LONGEST_LEASE_WAIT_MS = 60_000;

let procIsMounted: boolean | undefined;

function hasProc(): boolean {
  return procIsMounted ??= statusAt(c.AT_FDCWD, "/proc/self/fd", 0) !== undefined;
}

export class LinuxFolder extends disk.DiskFolderBase implements disk.DiskFolder {
  private flagsOfFiles: number | undefined;

  /** With `isUnread`, the descriptor is open for reading, which spares the first listing one of its own. */
  constructor(private descriptor: number, path: string, private isUnread = false) {
    super(path);
  }

  /** For folders whose path is fixed and trusted. */
  static open(path: string): LinuxFolder {
    const descriptor = c.reading().openat(c.AT_FDCWD, c.cName(path), FOLDER_FLAGS & ~c.O_NOFOLLOW, 0);
    if (descriptor < 0) throw systemError(lastErrorCode(), `Cannot open '${path}'`);
    return new LinuxFolder(descriptor, path);
  }

  private failure(verb: string, name: string): SystemError {
    return systemError(lastErrorCode(), `Cannot ${verb} '${this.pathTo(name)}'`);
  }

  private check(result: number, verb: string, name: string): number {
    if (result < 0) throw this.failure(verb, name);
    return result;
  }

  private open(name: string, flags: number, verb = "open"): number {
    for (let waited = 0;; waited += LEASE_POLL_MS) {
      const descriptor = c.reading().openat(this.descriptor, c.cName(name), flags, 0o600);
      if (descriptor >= 0 || lastErrorCode() !== "EAGAIN" || waited >= LONGEST_LEASE_WAIT_MS) {
        return this.check(descriptor, verb, name);
      }
      // The attempt has asked a lease's holder to let go. A blocking open would wait for that, but also for a FIFO.
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, LEASE_POLL_MS);
    }
  }

  /** The attribute calls have no `at` form, but a path through the descriptor is as firm. */
  private firmPath(name: string): Uint8Array<ArrayBuffer> {
    return cString(hasProc() ? `/proc/self/fd/${this.descriptor}/${name}` : this.pathTo(name));
  }

  forEachName(visit: (name: string, kind: FileKind) => void): void {
    const listing = this.isUnread ? this.descriptor : this.open(".", c.O_DIRECTORY | c.O_CLOEXEC, "list");
    this.isUnread = false;
    try {
      const finished = readNames(listing, (name, recordedKind) => {
        const kind = recordedKind ?? this.lstat(name)?.kind;
        if (kind) visit(name, kind);
      });
      if (!finished) throw this.failure("list", ".");
    } finally {
      if (listing !== this.descriptor) c.reading().close(listing);
    }
  }

  lstat(name: string): FileStatus | undefined {
    const status = name === "."
      ? statusAt(this.descriptor, "", c.AT_EMPTY_PATH)
      : statusAt(this.descriptor, name, c.AT_SYMLINK_NOFOLLOW);
    if (status || ABSENCE.includes(lastErrorCode())) return status;
    throw this.failure("examine", name);
  }

  readLink(name: string): string {
    const target = c.scratch();
    const length = c.readlinkat()(this.descriptor, c.cName(name), target, c.wide(target.length));
    return fromBytes(target.subarray(0, this.check(length, "read the link", name)));
  }

  openFolder(name: string): LinuxFolder {
    const readable = c.reading().openat(this.descriptor, c.cName(name), FOLDER_FLAGS & ~c.O_PATH, 0);
    // A folder may let us through without letting us read it.
    return new LinuxFolder(
      readable < 0 ? this.open(name, FOLDER_FLAGS) : readable,
      this.pathTo(name),
      readable >= 0,
    );
  }

  duplicate(): number | undefined {
    const descriptor = c.fcntl()(this.descriptor, F_DUPFD_CLOEXEC, 0);
    return descriptor < 0 ? undefined : descriptor;
  }

  private fileFlags(): number {
    return this.flagsOfFiles ??= isDescriptorFolder(this.path) ? c.O_NOCTTY | c.O_CLOEXEC : FILE_FLAGS;
  }

  openFile(name: string): LinuxFile {
    return new LinuxFile(this.open(name, this.fileFlags()), this.pathTo(name));
  }

  openToWrite(name: string, access: disk.WriteAccess): LinuxFile {
    const verb = access === "create" ? "create" : "write";
    return new LinuxFile(this.open(name, this.fileFlags() | WRITE_FLAGS[access], verb), this.pathTo(name));
  }

  createNameless(name: string): disk.NamelessFile | undefined {
    if (!hasProc()) return undefined;
    const descriptor = c.reading().openat(
      this.descriptor,
      c.cName("."),
      c.O_TMPFILE | c.O_RDWR | c.O_CLOEXEC,
      0o600,
    );
    if (descriptor >= 0) return new NamelessLinuxFile(descriptor, this.pathTo(name), this.descriptor);
    if (["ENOTSUP", "EISDIR", "EINVAL"].includes(lastErrorCode())) return undefined;
    throw this.failure("write", name);
  }

  listAttributes(name: string): string[] {
    const names = c.scratch();
    const length = c.llistxattr()(this.firmPath(name), names, c.wide(names.length));
    if (length < 0 && NO_ATTRIBUTE.includes(lastErrorCode())) return [];
    return fromBytes(names.subarray(0, this.check(length, "examine", name))).split("\0").slice(0, -1);
  }

  getAttribute(name: string, attribute: string): Uint8Array | undefined {
    if (attribute === IMMUTABLE_FLAG) {
      using file = this.openFile(name);
      return flagValue(file.isImmutable());
    }
    const value = c.scratch();
    const length = c.lgetxattr()(this.firmPath(name), c.cName(attribute), value, c.wide(value.length));
    if (length < 0 && NO_ATTRIBUTE.includes(lastErrorCode())) return undefined;
    return value.slice(0, this.check(length, `read ${attribute} of`, name));
  }

  setAttribute(name: string, attribute: string, value: Uint8Array | undefined): void {
    if (attribute === IMMUTABLE_FLAG) {
      using file = this.openFile(name);
      return file.setImmutable(value !== undefined);
    }
    const result = value
      ? c.lsetxattr()(this.firmPath(name), c.cName(attribute), c.asBuffer(value), c.wide(value.length), 0)
      : c.lremovexattr()(this.firmPath(name), c.cName(attribute));
    if (result < 0 && !value && NO_ATTRIBUTE.includes(lastErrorCode())) return;
    this.check(result, `set ${attribute} on`, name);
  }

  stageFile(name: string, mode: number): BackendStagedFile {
    return new (onDemand(DiskStagedFile))(this, name, mode, () => LinuxFolder.open("/tmp"));
  }

  makeDirectory(name: string, mode: number): void {
    this.check(c.mkdirat()(this.descriptor, c.cName(name), mode), "make the directory", name);
    this.finishNew(name, "directory", mode);
  }

  makeSpecialFile(name: string, kind: SpecialKind, mode: number, device: number): void {
    const typedMode = TYPE_NUMBERS[kind] << 12 | mode;
    this.check(c.mknodat(this.descriptor, c.cName(name), typedMode, device), "create", name);
    this.finishNew(name, kind, mode);
  }

  override labelNewFile(name: string, file: disk.DiskFile): void {
    giveLabel(this.pathTo(name), "file", (attribute, label) => file.setAttribute(attribute, label));
  }

  /** Labels it, and undoes the umask. */
  private finishNew(name: string, kind: FileKind, mode: number): void {
    const made = this.lstat(name);
    if (made?.kind !== kind) return;
    giveLabel(this.pathTo(name), kind, (attribute, label) => this.setAttribute(name, attribute, label));
    const wanted = mode | made.mode & SET_GROUP_ID;
    if (made.mode !== wanted) this.chmod(name, wanted);
  }

  symlink(target: string, name: string): void {
    this.check(c.symlinkat()(cString(target), this.descriptor, c.cName(name)), "make the link", name);
  }

  hardLink(name: string, to: LinuxFolder, newName: string): void {
    const result = c.linkat()(this.descriptor, c.cName(name), to.descriptor, cString(newName), 0);
    to.check(result, `link '${this.pathTo(name)}' as`, newName);
  }

  rename(name: string, to: LinuxFolder, newName: string): void {
    const result = c.renameat()(this.descriptor, c.cName(name), to.descriptor, cString(newName));
    to.check(result, `move '${this.pathTo(name)}' to`, newName);
  }

  remove(name: string): void {
    if (c.unlinkat()(this.descriptor, c.cName(name), 0) === 0) return;
    if (lastErrorCode() !== "EISDIR") throw this.failure("remove", name);
    this.check(c.unlinkat()(this.descriptor, c.cName(name), c.AT_REMOVEDIR), "remove", name);
  }

  chmod(name: string, mode: number): void {
    if (c.fchmodat()(this.descriptor, c.cName(name), mode, c.AT_SYMLINK_NOFOLLOW) === 0) return;
    if (lastErrorCode() !== "ENOTSUP") throw this.failure("set the mode of", name);
    if (this.chmodThroughProc(name, mode)) return;
    // A link, which the open refuses; or no /proc, when only an open file is safe from a swap.
    using file = this.openFile(name);
    file.chmod(mode);
  }

  /** For glibc before 2.32. It reaches what cannot be opened: a socket, a device, a file of mode 000. */
  private chmodThroughProc(name: string, mode: number): boolean {
    const held = c.reading().openat(this.descriptor, c.cName(name), c.O_PATH | c.O_NOFOLLOW | c.O_CLOEXEC, 0);
    if (held < 0) return false;
    const kind = statusAt(held, "", c.AT_EMPTY_PATH)?.kind ?? "symlink";
    const isSet = kind !== "symlink" &&
      c.fchmodat()(c.AT_FDCWD, c.cName(`/proc/self/fd/${held}`), mode, 0) === 0;
    c.reading().close(held);
    return isSet;
  }

  chown(name: string, uid: number, gid: number): void {
    const result = c.fchownat()(this.descriptor, c.cName(name), uid >>> 0, gid >>> 0, c.AT_SYMLINK_NOFOLLOW);
    this.check(result, "set the owner of", name);
  }

  setTimes(name: string, times: NewMetadata["times"]): void {
    const result = c.utimensat()(
      this.descriptor,
      c.cName(name),
      times ? c.timespecs(times) : null,
      c.AT_SYMLINK_NOFOLLOW,
    );
    this.check(result, "set the times of", name);
  }

  /** A drop box that we may write to but not read cannot be flushed. */
  private openToFlush(): LinuxFile | undefined {
    const descriptor = c.reading().openat(this.descriptor, c.cName("."), c.O_DIRECTORY | c.O_CLOEXEC, 0);
    return descriptor < 0 ? undefined : new LinuxFile(descriptor, this.path);
  }

  sync(): void {
    using directory = this.openToFlush();
    directory?.sync();
  }

  syncVolume(): boolean {
    using directory = this.openToFlush();
    return directory?.syncVolume() ?? false;
  }

  [Symbol.dispose](): void {
    if (this.descriptor >= 0) c.reading().close(this.descriptor);
    this.descriptor = -1;
  }
}
