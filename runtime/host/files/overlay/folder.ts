/** A directory of an overlay, which fails where the kernel would, permissions and space aside. */
import { SystemError } from "../../../base/errors.ts";
import { joinPath } from "../../../base/paths.ts";
import { systemError } from "../../errno.ts";
import {
  type BackendStagedFile,
  type Folder,
  refuseUnlessReplaceable,
  type SpecialKind,
} from "../backend.ts";
import type { FileKind, FileStatus, NewMetadata, OpenFile } from "../file_system.ts";
import { isSameFile } from "../identity.ts";
import { IMMUTABLE_FLAG } from "../immutability.ts";
import { ACCESS_ACL, aclWithMode, decodeAcl, DEFAULT_ACL, encodeAcl, modeOfAcl } from "../posix_acl.ts";
import { isDescriptorFolder } from "../resolve.ts";
import { BaseReader, type Piece, PieceReader, sizeOf } from "./content.ts";
import { type Node, now } from "./node.ts";
import { OverlayStagedFile } from "./staged_file.ts";

const LONGEST_NAME = 255;
const SET_USER_ID = 0o4000;
const SET_GROUP_ID = 0o2000;
const GROUP_EXECUTE = 0o010;

interface Found {
  readonly node: Node;
  readonly status: FileStatus;
}

export class OverlayFolder implements Folder {
  constructor(private readonly node: Node, readonly path: string) {}

  private pathTo(name: string): string {
    return name === "." ? this.path : joinPath(this.path, name);
  }

  private failure(code: string, verb: string, name: string): SystemError {
    return systemError(code, `Cannot ${verb} '${this.pathTo(name)}'`);
  }

  private find(name: string, verb: string): Found {
    const node = this.node.child(name);
    const status = node?.status();
    if (!node || !status) throw this.failure("ENOENT", verb, name);
    return { node, status };
  }

  /** Finds a node in order to change it. */
  private keep(name: string, verb: string): Found {
    const found = this.find(name, verb);
    if (name !== ".") this.node.children.set(name, found.node);
    return found;
  }

  private refuseIfImmutable(name: string, verb: string): void {
    if (isImmutable(this.find(name, verb))) throw this.failure("EPERM", verb, name);
  }

  private keepMutable(name: string, verb: string): Found {
    this.refuseIfImmutable(name, verb);
    return this.keep(name, verb);
  }

  private keepFile(name: string): Found {
    const found = this.keepMutable(name, "write");
    if (found.status.kind === "directory") throw this.failure("EISDIR", "write", name);
    if (found.status.kind === "symlink") throw this.failure("ELOOP", "write", name);
    return found;
  }

  private put(name: string, node: Node | null): void {
    if (name.length > LONGEST_NAME) throw this.failure("ENAMETOOLONG", "create", name);
    this.node.children.set(name, node);
    this.node.change({ mtime: now() });
  }

  private spawn(kind: FileKind, mode: number): Node {
    const node = this.node.spawn(kind, mode);
    const inherited = kind === "symlink" ? undefined : this.node.attribute(DEFAULT_ACL);
    if (inherited) setAccessAcl(node, encodeAcl(aclWithMode(mode, decodeAcl(inherited))));
    if (inherited && kind === "directory") node.attributes.set(DEFAULT_ACL, inherited);
    return node;
  }

  private add(name: string, node: Node): Node {
    if (this.lstat(name)) throw this.failure("EEXIST", "create", name);
    this.put(name, node);
    return node;
  }

  forEachName(visit: (name: string, kind: FileKind) => void): void {
    this.node.forEachChild(visit);
  }

  lstat(name: string): FileStatus | undefined {
    return this.node.child(name)?.status();
  }

  readLink(name: string): string {
    const { node, status } = this.find(name, "read the link");
    if (status.kind !== "symlink") throw this.failure("EINVAL", "read the link", name);
    return node.target ?? node.layer.base.readLink(node.origin!);
  }

  openFolder(name: string): OverlayFolder {
    const { node, status } = this.keep(name, "open");
    if (status.kind !== "directory") throw this.failure("ENOTDIR", "open", name);
    return new OverlayFolder(node, this.pathTo(name));
  }

  openFile(name: string): OpenFile {
    const { node, status } = this.find(name, "open");
    if (status.kind === "symlink" && !isDescriptorFolder(this.path)) {
      throw this.failure("ELOOP", "open", name);
    }
    const { base } = node.layer;
    if (node.origin !== undefined && !node.content) {
      return new BaseReader(base.openFile(node.origin), status, node.origin);
    }
    if (status.kind === "directory") throw this.failure("EISDIR", "read", name);
    return new PieceReader(base, node.content ?? [], status, this.pathTo(name));
  }

  listAttributes(name: string): string[] {
    return this.find(name, "examine").node.attributeNames();
  }

  getAttribute(name: string, attribute: string): Uint8Array | undefined {
    return this.find(name, "examine").node.attribute(attribute);
  }

  setAttribute(name: string, attribute: string, value: Uint8Array | undefined): void {
    const verb = `set ${attribute} on`;
    const { node } = attribute === IMMUTABLE_FLAG ? this.keep(name, verb) : this.keepMutable(name, verb);
    if (value && attribute === ACCESS_ACL) setAccessAcl(node, value);
    else node.attributes.set(attribute, value?.slice());
    node.change({});
  }

  stageFile(name: string, mode: number): BackendStagedFile {
    return new OverlayStagedFile(this.pathTo(name), (content, wanted) => {
      const node = this.spawn("file", mode);
      refuseUnlessReplaceable(this.lstat(name), this.pathTo(name));
      if (this.lstat(name)?.kind === "file") takeMetadata(this.keepMutable(name, "write"), node);
      if (this.lstat(name)) this.remove(name);
      setContent(node, content);
      this.put(name, node);
      this.chown(name, wanted.uid ?? -1, wanted.gid ?? -1, true);
      if (wanted.mode !== undefined) this.chmod(name, wanted.mode);
      if (wanted.times) this.setTimes(name, wanted.times);
    });
  }

  appendFile(name: string, content: Uint8Array, mode: number): void {
    if (!this.lstat(name)) this.createFile(name, mode);
    const { node, status } = this.keepFile(name);
    const old = node.content ?? [{ size: status.size, origin: node.origin }];
    setContent(node, [...old, { size: content.length, bytes: content.slice() }]);
  }

  createFile(name: string, mode: number): void {
    this.add(name, this.spawn("file", mode));
  }

  truncate(name: string): void {
    setContent(this.keepFile(name).node, []);
  }

  makeDirectory(name: string, mode: number): void {
    this.add(name, this.spawn("directory", mode));
  }

  makeSpecialFile(name: string, kind: SpecialKind, mode: number, specialDevice: number): void {
    this.add(name, this.spawn(kind, mode)).change({ specialDevice });
  }

  symlink(target: string, name: string): void {
    const node = this.add(name, this.spawn("symlink", 0o777));
    node.target = target;
    node.change({ size: target.length });
  }

  hardLink(name: string, to: OverlayFolder, newName: string): void {
    const { node, status } = this.keepMutable(name, "link");
    if (status.kind === "directory") throw this.failure("EPERM", "link", name);
    if (this.crossesVolumes(to)) throw this.failure("EXDEV", "link", name);
    to.add(newName, node).change({ links: status.links + 1 });
  }

  private crossesVolumes(to: OverlayFolder): boolean {
    return this.lstat(".")?.device !== to.lstat(".")?.device;
  }

  rename(name: string, to: OverlayFolder, newName: string): void {
    const { node, status } = this.find(name, "move");
    const occupant = to.lstat(newName);
    if (isSameFile(occupant, status)) return;
    const refusal = (code: string) => to.failure(code, `move '${this.pathTo(name)}' to`, newName);
    if (this.crossesVolumes(to)) throw refusal("EXDEV");
    if (`${to.path}/`.startsWith(`${this.pathTo(name)}/`)) throw refusal("EINVAL");
    if (occupant && (occupant.kind === "directory") !== (status.kind === "directory")) {
      throw refusal(occupant.kind === "directory" ? "EISDIR" : "ENOTDIR");
    }
    this.refuseIfImmutable(name, "move");
    if (occupant) to.remove(newName);
    to.put(newName, node);
    this.put(name, null);
  }

  remove(name: string): void {
    const { node, status } = this.find(name, "remove");
    if (name === ".") throw this.failure("EINVAL", "remove", name);
    this.refuseIfImmutable(name, "remove");
    if (status.kind === "directory") {
      node.forEachChild(() => {
        throw this.failure("ENOTEMPTY", "remove", name);
      });
    }
    node.change({ links: status.links - 1 });
    this.put(name, null);
  }

  chmod(name: string, mode: number): void {
    const { node, status } = this.keepMutable(name, "set the mode of");
    if (status.kind === "symlink") throw this.failure("ELOOP", "set the mode of", name);
    node.change({ mode });
    const acl = node.attribute(ACCESS_ACL);
    if (acl) setAccessAcl(node, encodeAcl(aclWithMode(mode, decodeAcl(acl))));
  }

  chown(name: string, uid: number, gid: number, keepsSetId = false): void {
    const { node, status } = this.keepMutable(name, "set the owner of");
    const setId = SET_USER_ID | (status.mode & GROUP_EXECUTE ? SET_GROUP_ID : 0);
    const mode = keepsSetId || status.kind === "directory" ? status.mode : status.mode & ~setId;
    node.change({ uid: uid < 0 ? status.uid : uid, gid: gid < 0 ? status.gid : gid, mode });
  }

  setTimes(name: string, times: NewMetadata["times"]): void {
    this.keepMutable(name, "set the times of").node.change({
      atime: times?.atime ?? now(),
      mtime: times?.mtime ?? now(),
    });
  }

  /** Nothing else can see the overlay, so there is nobody to keep out. */
  lock(): Disposable {
    return { [Symbol.dispose]() {} };
  }

  [Symbol.dispose](): void {}
}

/** The flag is read from the open file, so one that cannot be opened is taken to lack it. */
function isImmutable({ node, status }: Found): boolean {
  try {
    return status.kind === "file" && node.attribute(IMMUTABLE_FLAG) !== undefined;
  } catch (error) {
    if (error instanceof SystemError) return false;
    throw error;
  }
}

function setContent(node: Node, content: Piece[]): void {
  node.content = content;
  node.change({ size: sizeOf(content), mtime: now() });
}

function takeMetadata({ node: old, status: { mode, uid, gid } }: Found, node: Node): void {
  node.change({ mode, uid, gid });
  node.attributes.clear();
  for (const name of old.attributeNames()) node.attributes.set(name, old.attribute(name));
}

/** As in the kernel, the ACL sets the mode, and is not stored when the mode says it all. */
function setAccessAcl(node: Node, value: Uint8Array): void {
  const entries = decodeAcl(value);
  node.change({ mode: (node.status()?.mode ?? 0) & 0o7000 | modeOfAcl(entries) });
  node.attributes.set(ACCESS_ACL, entries.length > 3 ? value.slice() : undefined);
}
