/**
 * Atomic replacement: the new content is written apart, flushed, and renamed over the old.
 *
 * Where it can be, it is written without a name, so a kill leaves nothing. The name that it needs for the
 * rename is predictable and locked while in use, so the next writer can tell a leftover and remove it.
 */
import { hasCode, SystemError } from "../../base/errors.ts";
import { joinPath } from "../../base/paths.ts";
import { systemError } from "../errno.ts";
import { type BackendStagedFile, refuseUnlessReplaceable } from "./backend.ts";
import type { DiskFile, DiskFolder, NamelessFile } from "./disk_folder.ts";
import type { FileStatus, NewMetadata, OpenFile } from "./file_system.ts";
import { ACCESS_ACL } from "./posix_acl.ts";

const COPY_CHUNK = 256 * 1024;
const HOLE_BYTES = 4096;
const LONGEST_STEM = 200;
const MOST_WRITERS = 1000;
/** Signatures of the old content, which the kernel would hold against the new. */
const CONTENT_BOUND_ATTRIBUTES = ["security.ima", "security.evm"];

let copyBuffer: Uint8Array<ArrayBuffer> | undefined;

export function stagingName(name: string): string {
  return `.${name.slice(0, LONGEST_STEM)}.troth-new`;
}

export class DiskStagedFile implements BackendStagedFile {
  private readonly folder: DiskFolder;
  /** The file's own folder, unless that is read-only around a bind-mounted file. */
  private workshop: DiskFolder;
  private readonly file: DiskFile;
  private nameless: NamelessFile | undefined;
  private stagingName: string | undefined;
  private size = 0;

  constructor(
    folder: DiskFolder,
    private readonly name: string,
    private readonly mode: number,
    openScratch: () => DiskFolder,
  ) {
    this.workshop = this.folder = folder.openFolder(".");
    try {
      this.file = this.beginSomewhere(openScratch);
    } catch (error) {
      this.closeFolders();
      throw error;
    }
  }

  write(bytes: Uint8Array, sparse = false): void {
    let written = 0;
    const writeUpTo = (end: number) => this.file.write(bytes.subarray(written, end), this.size + written);
    for (let at = 0; sparse && at < bytes.length; at += HOLE_BYTES) {
      if (!isBlank(bytes, at, Math.min(at + HOLE_BYTES, bytes.length))) continue;
      writeUpTo(at);
      written = at + HOLE_BYTES;
    }
    writeUpTo(bytes.length);
    this.size += bytes.length;
    if (written >= bytes.length) this.file.resize(this.size);
  }

  append(opened: OpenFile): void {
    using source = opened;
    const buffer = copyBuffer ??= new Uint8Array(COPY_CHUNK), { sparse = true } = source.status();
    for (let count; (count = source.read(buffer)) > 0;) this.write(buffer.subarray(0, count), sparse);
  }

  reveal(): string {
    return joinPath(this.workshop.path, this.named());
  }

  commit(metadata: NewMetadata = {}): void {
    const found = this.folder.lstat(this.name);
    refuseUnlessReplaceable(found, joinPath(this.folder.path, this.name));
    const old = found?.kind === "file" ? found : undefined;
    if (this.workshop !== this.folder) return this.overwriteInPlace(metadata);
    this.dress(old, metadata);
    this.file.sync();
    try {
      this.folder.rename(this.named(), this.folder, this.name);
    } catch (error) {
      if (!hasCode(error, "EBUSY")) throw error;
      return this.overwriteInPlace(metadata);
    }
    this.stagingName = undefined;
    this.folder.sync();
  }

  close(): void {
    try {
      if (this.stagingName !== undefined) this.workshop.remove(this.stagingName);
    } catch (error) {
      // The next writer removes it; the failure that led here matters more.
      if (!(error instanceof SystemError)) throw error;
    } finally {
      this.stagingName = undefined;
      this.file.close();
      this.closeFolders();
    }
  }

  [Symbol.dispose](): void {
    this.close();
  }

  private closeFolders(): void {
    this.workshop[Symbol.dispose]();
    this.folder[Symbol.dispose]();
  }

  private beginSomewhere(openScratch: () => DiskFolder): DiskFile {
    try {
      return this.begin();
    } catch (error) {
      if (!hasCode(error, "EROFS") || !this.folder.lstat(this.name)) throw error;
      this.folder.openToWrite(this.name, "update").close();
      this.workshop = openScratch();
      return this.begin();
    }
  }

  private begin(): DiskFile {
    this.nameless = this.workshop.createNameless(this.name);
    if (this.nameless) {
      this.nameless.lock(true);
      return this.nameless;
    }
    return this.claimName((name) => {
      const file = this.workshop.openToWrite(name, "create");
      if (holds(this.workshop, name, file)) return file;
      file.close();
      throw systemError("EEXIST", `Cannot keep '${name}'`);
    });
  }

  private named(): string {
    return this.stagingName ?? this.claimName((name) => {
      this.nameless?.linkAs(name);
      return name;
    });
  }

  private claimName<Result>(claim: (name: string) => Result): Result {
    for (let writer = 0; writer < MOST_WRITERS; writer++) {
      const name = stagingName(this.name) + (writer || "");
      removeLeftover(this.workshop, name);
      try {
        const result = claim(name);
        this.stagingName = name;
        return result;
      } catch (error) {
        if (!hasCode(error, "EEXIST")) throw error;
      }
    }
    throw systemError("EEXIST", `Cannot find a free name beside '${joinPath(this.folder.path, this.name)}'`);
  }

  /** Ownership goes first, since changing it clears set-id bits and capabilities. */
  private dress(old: FileStatus | undefined, wanted: NewMetadata): void {
    changeOwner(this.file, wanted.uid ?? old?.uid, wanted.gid ?? old?.gid);
    if (old) this.copyAttributes();
    this.file.chmod(wanted.mode ?? old?.mode ?? this.mode);
    if (wanted.times) this.file.setTimes(wanted.times);
  }

  private copyAttributes(): void {
    // The folder's default ACL must not grant what the old file did not.
    this.file.setAttribute(ACCESS_ACL, undefined);
    for (const attribute of this.folder.listAttributes(this.name)) {
      if (CONTENT_BOUND_ATTRIBUTES.includes(attribute)) continue;
      try {
        this.file.setAttribute(attribute, this.folder.getAttribute(this.name, attribute));
      } catch (error) {
        // A volume with one fixed security label lists it, yet lets nobody set it.
        if (!hasCode(error, "ENOTSUP")) throw error;
      }
    }
  }

  /** A mount point cannot be renamed over. Growth is written first, so that a full disk spoils nothing. */
  private overwriteInPlace(wanted: NewMetadata): void {
    using target = this.folder.openToWrite(this.name, "update");
    const old = target.status();
    try {
      copyRange(this.file, target, old.size, this.size);
    } catch (error) {
      target.resize(old.size);
      throw error;
    }
    copyRange(this.file, target, 0, Math.min(old.size, this.size));
    target.resize(this.size);
    changeOwner(target, wanted.uid, wanted.gid);
    const mode = wanted.mode ?? old.mode;
    if (target.status().mode !== mode) target.chmod(mode);
    if (wanted.times) target.setTimes(wanted.times);
    target.sync();
  }
}

function isBlank(bytes: Uint8Array, start: number, end: number): boolean {
  for (let at = start; at < end; at++) if (bytes[at] !== 0) return false;
  return true;
}

/** Locks the file, and confirms that the name still leads to it. */
function holds(folder: DiskFolder, name: string, file: DiskFile): boolean {
  return file.lock(false) && folder.lstat(name)?.inode === file.status().inode;
}

function removeLeftover(folder: DiskFolder, name: string): void {
  if (folder.lstat(name)?.kind !== "file") return;
  try {
    using file = folder.openFile(name);
    if (holds(folder, name, file)) folder.remove(name);
  } catch (error) {
    // Not ours to remove: another name will do.
    if (!(error instanceof SystemError)) throw error;
  }
}

function changeOwner(file: DiskFile, uid: number | undefined, gid: number | undefined): void {
  const now = file.status();
  const newUid = uid === undefined || uid === now.uid ? -1 : uid;
  const newGid = gid === undefined || gid === now.gid ? -1 : gid;
  if (newUid !== -1 || newGid !== -1) file.chown(newUid, newGid);
}

function copyRange(from: DiskFile, to: DiskFile, start: number, end: number): void {
  const buffer = copyBuffer ??= new Uint8Array(COPY_CHUNK);
  for (let at = start, count = 1; at < end && count > 0; at += count) {
    count = from.read(buffer.subarray(0, Math.min(COPY_CHUNK, end - at)), at);
    to.write(buffer.subarray(0, count), at);
  }
}
