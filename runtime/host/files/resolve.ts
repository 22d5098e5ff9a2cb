/** Turns a path into an open folder and a name, one step at a time, so that each link on the way is judged. */
import { hasCode, SystemError } from "../../base/errors.ts";
import { dirname, isAbsolute, joinPath } from "../../base/paths.ts";
import { systemError } from "../errno.ts";
import { currentDirectory } from "../self/working_directory.ts";
import type { Backend, Folder } from "./backend.ts";

const MOST_LINKS = 40;
const NEEDS_TIDYING = /\/\/|\/\.\.?(?:\/|$)|.\/$/s;
const DESCRIPTOR_FOLDER = /^\/proc\/\d+\/fd$/;

export interface ForeignLink {
  readonly path: string;
  readonly uid: number;
}

export interface Resolution {
  /** Whether a link that is the last name is followed. */
  readonly follow: boolean;
  /** Told of each link that belongs to another user, before it is followed. */
  readonly onForeignLink?: (link: ForeignLink) => void;
  /** When given, missing folders on the way are made with this mode. */
  readonly makeMode?: number;
}

/** The caller closes the folder. */
export interface Place {
  readonly folder: Folder;
  readonly name: string;
}

export function refuseLink({ path, uid }: ForeignLink): never {
  throw new SystemError(
    "EACCES",
    `Will not follow the link '${path}': it belongs to another user (uid ${uid})`,
  );
}

export function isPlainPath(path: string): boolean {
  return isAbsolute(path) && !NEEDS_TIDYING.test(path);
}

/** The links in /proc/PID/fd, such as /dev/stdin leads to, may name no path: only the kernel can follow them. */
export function isDescriptorFolder(path: string): boolean {
  return DESCRIPTOR_FOLDER.test(path);
}

function namesOf(path: string): string[] {
  return path.split("/").filter((name) => name !== "" && name !== ".");
}

export function resolve(backend: Backend, path: string, how: Resolution): Place {
  if (path === "") throw systemError("ENOENT", "Cannot use an empty path");
  const absolute = isAbsolute(path) ? path : joinPath(currentDirectory(), path);
  const walk = new Walk(backend, absolute, how);
  try {
    return walk.toLastName();
  } catch (error) {
    walk.folder[Symbol.dispose]();
    throw error;
  }
}

class Walk {
  folder: Folder;
  /** The names still to pass, the next one last. */
  private readonly pending: string[];
  private links = 0;

  constructor(
    private readonly backend: Backend,
    private readonly path: string,
    private readonly how: Resolution,
  ) {
    const parent = isPlainPath(path) ? backend.openLinkFreeFolder?.(dirname(path)) : undefined;
    this.folder = parent ?? backend.openRoot();
    this.pending = namesOf(parent ? path.slice(path.lastIndexOf("/")) : path).reverse();
  }

  toLastName(): Place {
    for (let name = this.pending.pop(); name !== undefined; name = this.pending.pop()) {
      if (name === "..") this.goOnWith(dirname(this.folder.path));
      else if (this.pending.length > 0) this.enter(name);
      else if (!this.how.follow || !this.passLink(name)) return { folder: this.folder, name };
    }
    return { folder: this.folder, name: "." };
  }

  private moveTo(folder: Folder): void {
    this.folder[Symbol.dispose]();
    this.folder = folder;
  }

  private goOnWith(path: string): void {
    if (isAbsolute(path)) this.moveTo(this.backend.openRoot());
    this.pending.push(...namesOf(path).reverse());
  }

  private enter(name: string): void {
    try {
      this.moveTo(this.folder.openFolder(name));
    } catch (error) {
      if (hasCode(error, "ENOENT") && this.how.makeMode !== undefined) {
        ensureFolder(this.folder, name, this.how.makeMode);
        this.moveTo(this.folder.openFolder(name));
      } else if (!hasCode(error, "ENOTDIR") || !this.passLink(name)) {
        throw error instanceof SystemError ? systemError(error.code, `Cannot reach '${this.path}'`) : error;
      }
    }
  }

  /** Goes on with the link's target; false when the name is not a link. */
  private passLink(name: string): boolean {
    const link = this.folder.lstat(name);
    if (link?.kind !== "symlink") return false;
    if (++this.links > MOST_LINKS) throw systemError("ELOOP", `Cannot reach '${this.path}'`);
    const target = this.folder.readLink(name);
    // The target counts only if it was read from the link whose owner we saw.
    const again = this.folder.lstat(name);
    if (again?.inode !== link.inode || again.uid !== link.uid || again.kind !== "symlink") {
      this.pending.push(name);
      return true;
    }
    if (this.how.onForeignLink && !this.trusts(link.uid)) {
      this.how.onForeignLink({ path: joinPath(this.folder.path, name), uid: link.uid });
    }
    if (!isAbsolute(target) && isDescriptorFolder(this.folder.path)) return false;
    this.goOnWith(target);
    return true;
  }

  private trusts(owner: number): boolean {
    if (owner === 0 || owner === (this.backend.userId() ?? owner)) return true;
    // Inside a user namespace, root's links appear under the same stand-in id as "/" does.
    using root = this.backend.openRoot();
    return owner === root.lstat(".")?.uid;
  }
}

/** Makes a folder, unless another process just has. */
export function ensureFolder(parent: Folder, name: string, mode: number): void {
  try {
    parent.makeDirectory(name, mode);
  } catch (error) {
    if (!hasCode(error, "EEXIST") || parent.lstat(name)?.kind !== "directory") throw error;
  }
}
