/** An open file of the Linux back end. */
import { systemError } from "../../errno.ts";
import { cString, lastError, lastErrorCode } from "../../libc.ts";
import type { DiskFile } from "../disk_folder.ts";
import type { FileStatus } from "../file_system.ts";
import * as c from "./calls.ts";
import { statusAt } from "./status.ts";

const LOCK_EX = 2;
const LOCK_NB = 4;
const FS_IOC_GETFLAGS = 0x80086601n;
const FS_IOC_SETFLAGS = 0x40086602n;
const FS_IMMUTABLE_FL = 0x10;
const LARGEST_TRANSFER = 1 << 30;
const SEEK_DATA = 3;
const SEEK_HOLE = 4;
const SYNC_FILE_RANGE_WAIT_BEFORE = 1;
/** The volumes on which `syncfs` does all that `fsync` would. FUSE, for one, does not pass it on. */
const WHOLLY_FLUSHED = Object.values({
  ext4: 0xef53,
  xfs: 0x58465342,
  btrfs: 0x9123683e,
  f2fs: 0xf2f52010,
  tmpfs: 0x01021994,
  overlay: 0x794c7630,
});

/** Non-blocking, since opening a FIFO would otherwise wait for its other end. */
export const FILE_FLAGS = c.O_NOFOLLOW | c.O_NONBLOCK | c.O_NOCTTY | c.O_CLOEXEC;
/** The errors that mean that a file has no such attribute. */
export const NO_ATTRIBUTE = ["ENODATA", "ENOTSUP"];

export class LinuxFile implements DiskFile {
  constructor(protected descriptor: number, private readonly path: string) {}

  protected check(result: number, verb: string): void {
    if (result < 0) throw lastError(`Cannot ${verb} '${this.path}'`);
  }

  status(): FileStatus {
    const status = statusAt(this.descriptor, "", c.AT_EMPTY_PATH);
    if (!status) throw lastError(`Cannot examine '${this.path}'`);
    return status;
  }

  read(buffer: Uint8Array, position?: number): number {
    const wanted = Math.min(buffer.length, LARGEST_TRANSFER);
    while (true) {
      const count = position === undefined
        ? c.reading().read(this.descriptor, c.asBuffer(buffer), c.wide(wanted))
        : c.pread()(this.descriptor, c.asBuffer(buffer), c.wide(wanted), c.wide(position));
      if (count >= 0) return count;
      const code = lastErrorCode();
      if (code !== "EINTR") throw systemError(code, `Cannot read '${this.path}'`);
    }
  }

  dataFrom(position: number): { start: number; end: number } | undefined {
    const start = Number(c.lseek()(this.descriptor, c.wide(position), SEEK_DATA));
    if (start < 0) {
      if (lastErrorCode() !== "ENXIO") return undefined;
      const end = Math.max(position, this.status().size);
      return { start: end, end };
    }
    const end = Number(c.lseek()(this.descriptor, c.wide(start), SEEK_HOLE));
    return { start, end: end < 0 ? Infinity : end };
  }

  write(bytes: Uint8Array, position?: number): void {
    for (let done = 0; done < bytes.length;) {
      const rest = c.asBuffer(bytes.subarray(done, done + LARGEST_TRANSFER));
      const count = position === undefined
        ? c.write()(this.descriptor, rest, c.wide(rest.length))
        : c.pwrite()(this.descriptor, rest, c.wide(rest.length), c.wide(position + done));
      if (count < 0 && lastErrorCode() === "EINTR") continue;
      this.check(count, "write");
      done += count;
    }
  }

  resize(size: number): void {
    this.check(c.ftruncate()(this.descriptor, c.wide(size)), "resize");
  }

  sync(): void {
    const result = c.fsync()(this.descriptor);
    // EINVAL: the volume has nothing to flush to.
    if (result < 0 && lastErrorCode() !== "EINVAL") this.check(result, "write");
  }

  syncVolume(): boolean {
    const fields = new Uint32Array(32);
    return c.fstatfs()(this.descriptor, fields) === 0 && WHOLLY_FLUSHED.includes(fields[0]) &&
      c.syncfs()(this.descriptor) === 0;
  }

  /** `syncfs` tells of no failure before Linux 5.8, nor of one that came before its descriptor was opened. */
  confirmWritten(): void {
    if (c.syncFileRange()(this.descriptor, 0n, 0n, SYNC_FILE_RANGE_WAIT_BEFORE) < 0) {
      if (lastErrorCode() === "ENOSYS") this.sync();
      else this.check(-1, "write");
    }
  }

  chmod(mode: number): void {
    this.check(c.fchmod()(this.descriptor, mode), "set the mode of");
  }

  chown(uid: number, gid: number): void {
    this.check(
      c.fchownat()(this.descriptor, c.cName(""), uid >>> 0, gid >>> 0, c.AT_EMPTY_PATH),
      "set the owner of",
    );
  }

  setTimes(times: { atime: number; mtime: number }): void {
    this.check(c.futimens()(this.descriptor, c.timespecs(times)), "set the times of");
  }

  setAttribute(attribute: string, value: Uint8Array | undefined): void {
    const result = value
      ? c.fsetxattr()(this.descriptor, cString(attribute), c.asBuffer(value), c.wide(value.length), 0)
      : c.fremovexattr()(this.descriptor, cString(attribute));
    if (result < 0 && !value && NO_ATTRIBUTE.includes(lastErrorCode())) return;
    this.check(result, `set ${attribute} on`);
  }

  /** False too where the volume has no such flag. */
  isImmutable(): boolean {
    const flags = new Uint32Array(2);
    return c.ioctl()(this.descriptor, FS_IOC_GETFLAGS, flags) === 0 && (flags[0] & FS_IMMUTABLE_FL) !== 0;
  }

  setImmutable(isSet: boolean): void {
    const flags = new Uint32Array(2), verb = `${isSet ? "set" : "clear"} the immutable bit on`;
    this.check(c.ioctl()(this.descriptor, FS_IOC_GETFLAGS, flags), verb);
    flags[0] = isSet ? flags[0] | FS_IMMUTABLE_FL : flags[0] & ~FS_IMMUTABLE_FL;
    this.check(c.ioctl()(this.descriptor, FS_IOC_SETFLAGS, flags), verb);
  }

  lock(wait: boolean): boolean {
    while (c.flock()(this.descriptor, wait ? LOCK_EX : LOCK_EX | LOCK_NB) < 0) {
      const code = lastErrorCode();
      if (code === "EAGAIN") return false;
      // A volume without locks cannot keep writers apart, which is no reason not to write.
      if (code !== "EINTR") break;
    }
    return true;
  }

  release(): number {
    const { descriptor } = this;
    this.descriptor = -1;
    return descriptor;
  }

  close(): void {
    if (this.descriptor >= 0) c.reading().close(this.descriptor);
    this.descriptor = -1;
  }

  [Symbol.dispose](): void {
    this.close();
  }
}

/** An O_TMPFILE, which takes a name in the folder that it was made in. */
export class NamelessLinuxFile extends LinuxFile {
  constructor(descriptor: number, path: string, private readonly folder: number) {
    super(descriptor, path);
  }

  linkAs(name: string): void {
    const self = cString(`/proc/self/fd/${this.descriptor}`);
    this.check(c.linkat()(c.AT_FDCWD, self, this.folder, c.cName(name), c.AT_SYMLINK_FOLLOW), "write");
  }
}
