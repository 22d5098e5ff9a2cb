/** Giving new content to a file that nothing can be renamed over. */
import { fromBytes, sameBytes } from "../../base/bytes.ts";
import { Failure, SystemError } from "../../base/errors.ts";
import { joinPath } from "../../base/paths.ts";
import type { DiskFile, DiskFolder } from "./disk_folder.ts";
import type { NewMetadata } from "./file_system.ts";
import { isKernelPath, isSameSetting } from "./kernel_file.ts";
import { readAll } from "./read_all.ts";

const CHUNK_BYTES = 256 * 1024;
/** Up to this size, the old content is held in memory, to be put back if the write fails. */
const LARGEST_HELD_BYTES = 64 << 20;

export function changeOwner(file: DiskFile, uid: number | undefined, gid: number | undefined): void {
  if (uid === undefined && gid === undefined) return;
  const now = file.status();
  const newUid = uid === undefined || uid === now.uid ? -1 : uid;
  const newGid = gid === undefined || gid === now.gid ? -1 : gid;
  if (newUid !== -1 || newGid !== -1) file.chown(newUid, newGid);
}

function copyRange(from: DiskFile, to: DiskFile, start: number, end: number): void {
  const buffer = new Uint8Array(CHUNK_BYTES);
  for (let at = start, count = 1; at < end && count > 0; at += count) {
    count = from.read(buffer.subarray(0, Math.min(CHUNK_BYTES, end - at)), at);
    to.write(buffer.subarray(0, count), at);
  }
}

export class InPlaceWrite {
  /** The old content is no longer whole. */
  hasReplaced = false;
  private readonly path: string;

  constructor(private readonly folder: DiskFolder, private readonly name: string) {
    this.path = joinPath(folder.path, name);
  }

  take(content: DiskFile, wanted: NewMetadata): void {
    if (isKernelPath(this.path)) this.setKernelValue(content);
    else this.overwrite(content, wanted);
  }

  private read(): Uint8Array {
    using file = this.folder.openFile(this.name);
    return readAll(file);
  }

  /** The kernel takes a value in one write, and may round it or ignore it without a word. */
  private setKernelValue(content: DiskFile): void {
    const value = new Uint8Array(content.status().size);
    content.read(value, 0);
    using target = this.folder.openToWrite(this.name, "update");
    target.write(value);
    this.hasReplaced = true;
    const shown = this.read();
    if (!isSameSetting(shown, value)) {
      throw new Failure(`after the write, the kernel has '${fromBytes(shown).trim()}' in '${this.path}'`);
    }
  }

  /** Growth is written first, so that a full disk spoils nothing. */
  private overwrite(content: DiskFile, wanted: NewMetadata): void {
    using target = this.folder.openToWrite(this.name, "update");
    const old = target.status(), { size } = content.status();
    const held = old.size <= LARGEST_HELD_BYTES ? this.read() : undefined;
    try {
      copyRange(content, target, old.size, size);
      this.hasReplaced = true;
      copyRange(content, target, 0, Math.min(old.size, size));
      target.resize(size);
    } catch (error) {
      this.putBack(target, old.size, held);
      throw error;
    }
    changeOwner(target, wanted.uid, wanted.gid);
    const mode = wanted.mode ?? old.mode;
    if (target.status().mode !== mode) target.chmod(mode);
    if (wanted.times) target.setTimes(wanted.times);
    target.sync();
  }

  private putBack(target: DiskFile, size: number, held: Uint8Array | undefined): void {
    try {
      if (this.hasReplaced && held) target.write(held, 0);
      target.resize(size);
      if (held) this.hasReplaced = !sameBytes(this.read(), held);
    } catch (error) {
      // The failure that led here matters more.
      if (!(error instanceof SystemError)) throw error;
    }
  }
}
