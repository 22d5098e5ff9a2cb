/** An open file of the portable back end. */
import { systemError } from "../../errno.ts";
import type { DiskFile } from "../disk_folder.ts";
import type { FileStatus } from "../file_system.ts";
import { attempt, statusOf } from "./attempt.ts";

export class PortableFile implements DiskFile {
  private isOpen = true;
  /** Where a read without a position goes on, once a positioned call has moved the file's own offset. */
  private nextRead = 0;
  private wasMoved = false;

  constructor(private readonly file: Deno.FsFile, private readonly path: string) {}

  private seek(position: number): void {
    this.file.seekSync(position, Deno.SeekMode.Start);
    this.wasMoved = true;
  }

  status(): FileStatus {
    return attempt("examine", this.path, () => statusOf(this.file.statSync()));
  }

  read(buffer: Uint8Array, position?: number): number {
    return attempt("read", this.path, () => {
      if (position !== undefined || this.wasMoved) this.seek(position ?? this.nextRead);
      const count = this.file.readSync(buffer) ?? 0;
      if (position === undefined) this.nextRead += count;
      return count;
    });
  }

  write(bytes: Uint8Array, position?: number): void {
    attempt("write", this.path, () => {
      if (position !== undefined) this.seek(position);
      for (let done = 0; done < bytes.length;) done += this.file.writeSync(bytes.subarray(done));
    });
  }

  resize(size: number): void {
    attempt("resize", this.path, () => this.file.truncateSync(size));
  }

  sync(): void {
    attempt("write", this.path, () => this.file.syncSync());
  }

  chmod(mode: number): void {
    attempt("set the mode of", this.path, (path) => Deno.chmodSync(path, mode));
  }

  chown(uid: number, gid: number): void {
    attempt(
      "set the owner of",
      this.path,
      (path) => Deno.chownSync(path, uid < 0 ? null : uid, gid < 0 ? null : gid),
    );
  }

  setTimes({ atime, mtime }: { atime: number; mtime: number }): void {
    attempt("set the times of", this.path, () => this.file.utimeSync(atime, mtime));
  }

  setAttribute(attribute: string, value: Uint8Array | undefined): void {
    if (value) throw systemError("ENOTSUP", `Cannot set ${attribute} on '${this.path}'`);
  }

  lock(wait: boolean): boolean {
    return attempt("lock", this.path, () => {
      if (!wait) return this.file.tryLockSync(true);
      this.file.lockSync(true);
      return true;
    });
  }

  close(): void {
    if (this.isOpen) this.file.close();
    this.isOpen = false;
  }

  [Symbol.dispose](): void {
    this.close();
  }
}
