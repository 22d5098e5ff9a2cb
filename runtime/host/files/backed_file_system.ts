/** The one `FileSystem`: it resolves each location safely, and leaves the act itself to a back end. */
import { hasCode } from "../../base/errors.ts";
import { basename, dirname, joinPath } from "../../base/paths.ts";
import { systemError } from "../errno.ts";
import { ABSENCE, type Backend, type BackendStagedFile, type Folder, type SpecialKind } from "./backend.ts";
import {
  type Entry,
  type FileStatus,
  type FileSystem,
  type Location,
  type NewMetadata,
  type OpenDirectory,
  type OpenFile,
  pathOf,
  type StagedFile,
  type VolumeStatus,
} from "./file_system.ts";
import { FolderHandle, folderOf } from "./open_directory.ts";
import { readAll } from "./read_all.ts";
import {
  ensureFolder,
  type ForeignLink,
  isPlainPath,
  refuseLink,
  type Resolution,
  resolve,
} from "./resolve.ts";
import { refuseIfRewritten } from "./rewriting.ts";

const PRIVATE_MODE = 0o600;

const LOOK: Resolution = { follow: true };
const LOOK_AT_NAME: Resolution = { follow: false };
const CHANGE: Resolution = { follow: true, onForeignLink: refuseLink };
const CHANGE_NAME: Resolution = { follow: false, onForeignLink: refuseLink };

export class BackedFileSystem implements FileSystem {
  constructor(private readonly backend: Backend) {}

  private at<Result>(
    location: Location,
    how: Resolution,
    act: (folder: Folder, name: string) => Result,
  ): Result {
    if (typeof location !== "string") return act(folderOf(location), location.name);
    const place = resolve(this.backend, location, how);
    using folder = place.folder;
    return act(folder, place.name);
  }

  private status(path: string, follow: boolean): FileStatus | undefined {
    if (this.backend.status) return this.backend.status(path, follow);
    const mustBeDirectory = path.endsWith("/") || path.endsWith("/.");
    try {
      const how = follow || mustBeDirectory ? LOOK : LOOK_AT_NAME;
      const status = this.at(path, how, (folder, name) => folder.lstat(name));
      return mustBeDirectory && status?.kind !== "directory" ? undefined : status;
    } catch (error) {
      if (hasCode(error, ...ABSENCE)) return undefined;
      throw error;
    }
  }

  stat(location: Location): FileStatus | undefined {
    if (typeof location === "string") return this.status(location, true);
    const status = this.lstat(location);
    return status?.kind === "symlink" ? this.status(location.path, true) : status;
  }

  lstat(location: Location): FileStatus | undefined {
    return typeof location === "string"
      ? this.status(location, false)
      : folderOf(location).lstat(location.name);
  }

  readFile(location: Location, maxBytes?: number): Uint8Array {
    using file = this.openFile(location);
    return readAll(file, maxBytes);
  }

  openFile(location: Location): OpenFile {
    if (typeof location !== "string") return folderOf(location).openFile(location.name);
    const direct = isPlainPath(location) && this.backend.openLinkFreeFile?.(location);
    if (direct) return direct;
    const foreignLinks: ForeignLink[] = [];
    const how: Resolution = { follow: true, onForeignLink: (link) => foreignLinks.push(link) };
    const file = this.at(location, how, (folder, name) => folder.openFile(name));
    const leak = foreignLinks.find((link) => link.uid !== file.status().uid);
    if (!leak) return file;
    file.close();
    return refuseLink(leak);
  }

  private copyInto(staged: BackendStagedFile, source: Location, isLog = false): void {
    const file = this.openFile(source);
    try {
      const status = file.status();
      // Whatever an earlier look showed, a FIFO or a device may be there by now.
      if (status.kind !== "file") {
        throw systemError("EINVAL", `Cannot copy '${pathOf(source)}', which is not a regular file`);
      }
      staged.append(file, status);
      if (!isLog) refuseIfRewritten(file, status, pathOf(source));
    } finally {
      file.close();
    }
  }

  readLink(location: Location): string {
    return this.at(location, LOOK_AT_NAME, (folder, name) => folder.readLink(name));
  }

  realPath(path: string): string {
    return this.at(path, LOOK, (folder, name) => {
      if (!folder.lstat(name)) throw systemError("ENOENT", `Cannot reach '${path}'`);
      return name === "." ? folder.path : joinPath(folder.path, name);
    });
  }

  list(path: string): string[] {
    using folder = this.at(path, LOOK, (parent, name) => parent.openFolder(name));
    const names: string[] = [];
    folder.forEachName((name) => names.push(name));
    return names;
  }

  openDirectory(location: Location): OpenDirectory {
    return new FolderHandle(
      this.at(location, CHANGE, (folder, name) => folder.openFolder(name)),
      pathOf(location),
    );
  }

  locate(path: string, follow: boolean): Entry {
    const { folder, name } = resolve(this.backend, path, follow ? CHANGE : CHANGE_NAME);
    // Messages keep the caller's spelling of the folder, unless a link led out of it.
    const keepsSpelling = !follow && name === basename(path);
    return new FolderHandle(folder, keepsSpelling ? dirname(path) : folder.path).entry(name);
  }

  listAttributes(location: Location): string[] {
    return this.at(location, LOOK, (folder, name) => folder.listAttributes(name));
  }

  getAttribute(location: Location, attribute: string): Uint8Array | undefined {
    return this.at(location, LOOK, (folder, name) => folder.getAttribute(name, attribute));
  }

  volumeStatus(path: string): VolumeStatus {
    return this.backend.volumeStatus(path);
  }

  writeFile(location: Location, content: Uint8Array, mode?: number): void {
    using staged = this.stageFile(location, mode);
    staged.write(content);
    staged.commit();
  }

  stageFile(location: Location, mode = PRIVATE_MODE): StagedFile {
    const entry = typeof location === "string" ? this.locate(location, true) : location;
    const ownFolder = entry === location ? undefined : entry.directory;
    let staged: BackendStagedFile;
    try {
      staged = folderOf(entry).stageFile(entry.name, mode);
    } catch (error) {
      ownFolder?.close();
      throw error;
    }
    const close = () => {
      staged.close();
      ownFolder?.close();
    };
    return {
      write: (bytes, sparse) => staged.write(bytes, sparse),
      copyFrom: (source, isLog) => this.copyInto(staged, source, isLog),
      reveal: () => staged.reveal(),
      prepare: (metadata, flush) => staged.prepare(metadata, flush),
      commit: (metadata) => staged.commit(metadata),
      writesInPlace: staged.writesInPlace,
      hasReplaced: () => staged.hasReplaced(),
      close,
      [Symbol.dispose]: close,
    };
  }

  appendFile(location: Location, content: Uint8Array, mode = PRIVATE_MODE): void {
    this.at(location, CHANGE, (folder, name) => folder.appendFile(name, content, mode));
  }

  createFile(location: Location, mode: number): void {
    this.at(location, CHANGE_NAME, (folder, name) => folder.createFile(name, mode));
  }

  truncate(location: Location): void {
    this.at(location, CHANGE, (folder, name) => folder.truncate(name));
  }

  makeDirectories(location: Location, mode: number): void {
    if (this.stat(location)?.kind === "directory") return;
    this.at(location, { ...CHANGE, makeMode: mode }, (folder, name) => ensureFolder(folder, name, mode));
  }

  makeSpecialFile(location: Location, kind: SpecialKind, mode: number, device = 0): void {
    this.at(location, CHANGE_NAME, (folder, name) => folder.makeSpecialFile(name, kind, mode, device));
  }

  remove(location: Location): void {
    this.at(location, CHANGE_NAME, (folder, name) => {
      if (pathOf(location).endsWith("/") && (folder.lstat(name)?.kind ?? "directory") !== "directory") {
        throw systemError("ENOTDIR", `Cannot remove '${pathOf(location)}'`);
      }
      folder.remove(name);
    });
  }

  rename(from: Location, to: Location): void {
    this.at(from, CHANGE_NAME, (folder, name) => {
      this.at(to, CHANGE_NAME, (newFolder, newName) => folder.rename(name, newFolder, newName));
    });
  }

  symlink(target: string, location: Location): void {
    this.at(location, CHANGE_NAME, (folder, name) => folder.symlink(target, name));
  }

  hardLink(existing: Location, location: Location): void {
    this.at(existing, CHANGE_NAME, (folder, name) => {
      this.at(location, CHANGE_NAME, (newFolder, newName) => folder.hardLink(name, newFolder, newName));
    });
  }

  chmod(location: Location, mode: number): void {
    this.at(location, CHANGE, (folder, name) => folder.chmod(name, mode));
  }

  chown(location: Location, uid: number, gid: number): void {
    this.at(location, CHANGE, (folder, name) => folder.chown(name, uid, gid));
  }

  setTimes(location: Location, times?: NewMetadata["times"]): void {
    this.at(location, CHANGE, (folder, name) => folder.setTimes(name, times));
  }

  setAttribute(location: Location, attribute: string, value: Uint8Array | undefined): void {
    this.at(location, CHANGE, (folder, name) => folder.setAttribute(name, attribute, value));
  }

  lock(path: string, wait: boolean): Disposable | undefined {
    return this.at(path, CHANGE, (folder, name) => folder.lock(name, wait));
  }
}
