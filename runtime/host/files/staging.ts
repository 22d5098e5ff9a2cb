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
import { isSameFile } from "./identity.ts";
import { changeOwner, InPlaceWrite } from "./in_place.ts";
import { ACCESS_ACL } from "./posix_acl.ts";
import type { SharedFlush } from "./shared_flush.ts";

const COPY_CHUNK = 256 * 1024;
const HOLE_BYTES = 4096;
const LONGEST_STEM = 200;
const MOST_WRITERS = 1000;
/** Signatures of the old content, which the kernel would hold against the new. */
const CONTENT_BOUND_ATTRIBUTES = ["security.ima", "security.evm"];

/** How a folder refuses new files: it is read-only, another's, immutable, or the kernel's. */
const CLOSED_FOLDER = ["EROFS", "EACCES", "EPERM", "ENOENT"];

let copyBuffer: Uint8Array<ArrayBuffer> | undefined;

export function stagingName(name: string): string {
  return `.${name.slice(0, LONGEST_STEM)}.troth-new`;
}

export class DiskStagedFile implements BackendStagedFile {
  /** The file's own folder, unless that takes no new files. */
  private workshop: DiskFolder;
  private readonly file: DiskFile;
  private nameless: NamelessFile | undefined;
  private stagingName: string | undefined;
  private size = 0;
  private prepared: { old: FileStatus | undefined; flush: SharedFlush } | undefined;
  private inPlace: InPlaceWrite | undefined;
  private isRenamed = false;

  /** `folder` must stay open as long as this is. */
  constructor(
    private readonly folder: DiskFolder,
    private readonly name: string,
    private readonly mode: number,
    openScratch: () => DiskFolder,
  ) {
    this.workshop = folder;
    try {
      this.file = this.beginSomewhere(openScratch);
    } catch (error) {
      this.closeWorkshop();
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

  append(source: OpenFile, { sparse = true }: FileStatus): void {
    const buffer = copyBuffer ??= new Uint8Array(COPY_CHUNK), base = this.size;
    let data = sparse ? source.dataFrom?.(0) : undefined;
    if (!data) {
      for (let count; (count = source.read(buffer)) > 0;) this.write(buffer.subarray(0, count), sparse);
      return;
    }
    for (let at = 0, count = 1; count > 0; at += count) {
      if (at >= data.end) data = source.dataFrom?.(at) ?? { start: at, end: Infinity };
      at = Math.max(at, data.start);
      count = source.read(buffer, at);
      this.size = base + at;
      this.write(buffer.subarray(0, count), true);
    }
  }

  reveal(): string {
    this.prepared = undefined;
    return joinPath(this.workshop.path, this.named());
  }

  prepare(metadata: NewMetadata = {}, flush: SharedFlush): void {
    if (this.writesInPlace) return;
    const old = this.occupant();
    this.dress(old, metadata);
    flush.add(this.folder);
    this.prepared = { old, flush };
  }

  commit(metadata: NewMetadata = {}): void {
    if (this.prepared && !this.prepared.old && this.nameless) {
      // The link tells for itself whether the name is still free.
      this.flushContent(this.prepared.flush);
      if ((this.isRenamed = this.takeFreeName())) return;
    }
    const old = this.occupant();
    if (this.writesInPlace) return this.writeInPlace(metadata);
    const prepared = this.prepared && isUntouched(this.prepared.old, old) ? this.prepared : undefined;
    if (!prepared) this.dress(old, metadata);
    this.flushContent(prepared?.flush);
    try {
      if (old || !this.takeFreeName()) this.renameOver();
    } catch (error) {
      if (!hasCode(error, "EBUSY")) throw error;
      return this.writeInPlace(metadata);
    }
    this.isRenamed = true;
    if (!prepared) this.folder.sync();
  }

  get writesInPlace(): boolean {
    return this.workshop !== this.folder;
  }

  hasReplaced(): boolean {
    return this.isRenamed || this.inPlace?.hasReplaced === true;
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
      this.closeWorkshop();
    }
  }

  [Symbol.dispose](): void {
    this.close();
  }

  private closeWorkshop(): void {
    if (this.workshop !== this.folder) this.workshop[Symbol.dispose]();
  }

  /** The regular file that is to be replaced. */
  private occupant(): FileStatus | undefined {
    const found = this.folder.lstat(this.name);
    if (found?.kind === "file") return found;
    if (found) refuseUnlessReplaceable(found, joinPath(this.folder.path, this.name));
    return undefined;
  }

  private flushContent(shared: SharedFlush | undefined): void {
    if (shared?.hasFlushed(this.folder)) this.file.confirmWritten?.();
    else this.file.sync();
  }

  /** A new file needs no name on the way. */
  private takeFreeName(): boolean {
    if (!this.nameless || this.stagingName !== undefined) return false;
    try {
      this.nameless.linkAs(this.name);
      return true;
    } catch (error) {
      if (!hasCode(error, "EEXIST")) throw error;
      return false;
    }
  }

  private renameOver(): void {
    this.folder.rename(this.named(), this.folder, this.name);
    this.stagingName = undefined;
  }

  private writeInPlace(metadata: NewMetadata): void {
    this.inPlace = new InPlaceWrite(this.folder, this.name);
    this.inPlace.take(this.file, metadata);
  }

  private beginSomewhere(openScratch: () => DiskFolder): DiskFile {
    try {
      return this.begin();
    } catch (error) {
      const old = hasCode(error, ...CLOSED_FOLDER) ? this.folder.lstat(this.name) : undefined;
      // A write in place would reach the file's other names too.
      if (old?.kind !== "file" || (old.links > 1 && !old.isMountPoint)) throw error;
      try {
        this.folder.openToWrite(this.name, "update").close();
        this.workshop = openScratch();
        return this.begin();
      } catch (second) {
        throw hasCode(error, "ENOENT") ? second : error;
      }
    }
  }

  private begin(): DiskFile {
    this.nameless = this.workshop.createNameless(this.name);
    if (this.nameless) return this.nameless;
    return this.claimName((name) => {
      const file = this.workshop.openToWrite(name, "create");
      if (holds(this.workshop, name, file)) return file;
      file.close();
      throw systemError("EEXIST", `Cannot keep '${name}'`);
    });
  }

  private named(): string {
    return this.stagingName ?? this.claimName((name) => {
      this.nameless?.lock(true);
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
    else this.folder.labelNewFile?.(this.name, this.file);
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
}

function isUntouched(before: FileStatus | undefined, now: FileStatus | undefined): boolean {
  if (!before || !now) return before === now;
  return isSameFile(before, now) && before.mode === now.mode && before.uid === now.uid &&
    before.gid === now.gid;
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
