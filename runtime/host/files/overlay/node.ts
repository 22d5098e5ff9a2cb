/** The files of an overlay. A node records only how it differs from the base, which answers for the rest. */
import { joinPath } from "../../../base/paths.ts";
import type { FileKind, FileReader, FileStatus } from "../file_system.ts";
import { identityOf } from "../identity.ts";
import type { Piece } from "./content.ts";

/** Above what real volumes hand out, and still exact as a number. */
const FIRST_INODE = 2 ** 52;
const SET_GROUP_ID = 0o2000;

export function now(): number {
  return Math.floor(Date.now() / 1000);
}

export class Layer {
  private nextInode = FIRST_INODE;
  /** The changed files of the base that have several names, by device and inode, so that all names show the change. */
  readonly shared = new Map<string, Node>();
  private identity: { uid: number; gid: number } | undefined;

  constructor(readonly base: FileReader) {}

  /** Whom new files belong to. */
  owner(): { uid: number; gid: number } {
    const id = (kind: "uid" | "gid") =>
      Deno.permissions.querySync({ name: "sys", kind }).state === "granted" ? Deno[kind]() ?? 0 : 0;
    return this.identity ??= { uid: id("uid"), gid: id("gid") };
  }

  newInode(): number {
    return this.nextInode++;
  }
}

export class Node {
  /** All of the status, for a node without an origin. */
  private changed: Partial<FileStatus> = {};
  /** Null marks a name as removed. */
  readonly children = new Map<string, Node | null>();
  readonly attributes = new Map<string, Uint8Array | undefined>();
  content: Piece[] | undefined;
  target: string | undefined;

  /** `origin` is where the node is in the base. */
  constructor(readonly layer: Layer, readonly origin?: string) {}

  status(): FileStatus | undefined {
    if (this.origin === undefined) return this.changed as FileStatus;
    const status = this.layer.base.lstat(this.origin);
    return status && { ...status, ...this.changed };
  }

  change(fields: Partial<FileStatus>): void {
    const key = this.changed.ctime === undefined ? this.sharingKey() : undefined;
    if (key !== undefined) this.layer.shared.set(key, this);
    this.changed = { ...this.changed, ctime: now(), ...fields };
  }

  /** A node for the name, which is remembered only once it is put in `children`. */
  child(name: string): Node | undefined {
    if (name === ".") return this;
    const known = this.children.get(name);
    if (known === null || (!known && this.origin === undefined)) return undefined;
    const node = known ?? new Node(this.layer, joinPath(this.origin!, name));
    const key = this.layer.shared.size > 0 ? node.sharingKey() : undefined;
    return (key !== undefined && this.layer.shared.get(key)) || node;
  }

  private sharingKey(): string | undefined {
    const status = this.origin === undefined ? undefined : this.layer.base.lstat(this.origin);
    return status && status.kind !== "directory" && status.links > 1 ? identityOf(status) : undefined;
  }

  /** A node such as this directory would give a new file. It has no name yet. */
  spawn(kind: FileKind, mode: number): Node {
    const { mode: ownMode = 0, gid: ownGroup = 0, device = 0 } = this.status() ?? {};
    const inherited = ownMode & SET_GROUP_ID;
    const { uid, gid } = this.layer.owner();
    const node = new Node(this.layer);
    node.change({
      kind,
      mode: kind === "directory" ? mode | inherited : mode,
      uid,
      gid: inherited ? ownGroup : gid,
      size: 0,
      links: 1,
      device,
      inode: this.layer.newInode(),
      atime: now(),
      mtime: now(),
    });
    return node;
  }

  forEachChild(visit: (name: string, kind: FileKind) => void): void {
    if (this.origin !== undefined) {
      using directory = this.layer.base.openDirectory(this.origin);
      for (const { name, kind } of directory.entries()) if (!this.children.has(name)) visit(name, kind);
    }
    for (const [name, node] of this.children) {
      const kind = node?.status()?.kind;
      if (kind) visit(name, kind);
    }
  }

  /** The base is not asked about a link, since it would answer for the link's target. */
  private attributeOrigin(): string | undefined {
    return this.status()?.kind === "symlink" ? undefined : this.origin;
  }

  attributeNames(): string[] {
    const origin = this.attributeOrigin();
    const inBase = origin === undefined ? [] : this.layer.base.listAttributes(origin);
    return [...new Set([...inBase, ...this.attributes.keys()])].filter((name) => this.attribute(name));
  }

  attribute(name: string): Uint8Array | undefined {
    const origin = this.attributeOrigin();
    if (this.attributes.has(name) || origin === undefined) return this.attributes.get(name);
    return this.layer.base.getAttribute(origin, name);
  }
}
