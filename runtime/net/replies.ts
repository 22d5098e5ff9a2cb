/** What a server answers, and its spelling in frames. */
import type { FileKind, FileStatus } from "../host/files/file_system.ts";
import { ConnectionFailure } from "./errors.ts";

export const REFUSED = "BAD: Unspecified server refusal (see verbose server output)";
export const ILLEGAL = "BAD: Request denied";
export const CHANGED = "BAD: File changed while copying";
export const END = "---cfXen/gine/cfXen/gine---";
export const DIFFERENT = "CFD_TRUE";
export const SAME = "CFD_FALSE";

/** A link that leads somewhere is reported as its target, so only a dangling one has the kind "symlink". */
export interface RemoteStatus extends FileStatus {
  /** Empty unless it is a link. */
  readonly linkTarget: string;
  readonly sparse: boolean;
}

const KINDS: readonly FileKind[] = ["file", "symlink", "directory", "fifo", "block", "char", "socket"];
const STATUS_FIELDS = 13;
const LISTING_FRAME_BYTES = 3840;

export function isBad(payload: string): boolean {
  return payload.startsWith("BAD:");
}

/** The two payloads of a stat reply. */
export function formatStatus(status: FileStatus, linkTarget: string): [string, string] {
  const { kind, mode, uid, gid, size, atime, mtime, ctime, sparse, inode, links, device } = status;
  const linkMode = kind === "symlink" ? mode : 0;
  // Clients read the inode as a signed 32-bit number.
  return [
    `OK: ${KINDS.indexOf(kind)} ${mode} ${linkMode} ${uid} ${gid} ${size} ${atime} ${mtime} ${ctime} ` +
    `${sparse ? 1 : 0} ${inode | 0} ${links} ${device}`,
    `OK:${linkTarget}`,
  ];
}

export function parseStatus(numbers: string, link: string): RemoteStatus {
  const fields = /^OK:(?: -?[0-9]{1,20})+ ?$/.test(numbers) ? numbers.slice(4).split(" ").map(Number) : [];
  const [type, mode, linkMode, uid, gid, size, atime, mtime, ctime, sparse, inode, links, device] = fields;
  const valid = fields.length >= STATUS_FIELDS && type in KINDS && size >= 0 && Number.isSafeInteger(size);
  if (!valid || !link.startsWith("OK:")) {
    throw new ConnectionFailure("the server sent a malformed file status");
  }
  return {
    kind: linkMode === 0 ? KINDS[type] : "symlink",
    mode: mode & 0o7777,
    uid,
    gid,
    size,
    atime,
    mtime,
    ctime,
    sparse: sparse !== 0,
    inode,
    links,
    device,
    linkTarget: link.slice("OK:".length),
  };
}

/** The payloads of a listing, in order. */
export function formatListing(names: readonly string[]): string[] {
  const payloads: string[] = [];
  let payload = "";
  for (const name of [".", "..", ...names]) {
    if (payload.length + name.length >= LISTING_FRAME_BYTES) {
      payloads.push(`${payload}\0`);
      payload = "";
    }
    payload += `${name}\0`;
  }
  return [...payloads, `${payload}${END}\0\0`];
}

/** Adds one payload's names to `names`, and says whether it was the last. No name can lead elsewhere. */
export function parseListing(payload: string, names: string[]): boolean {
  for (const name of payload.split("\0")) {
    if (name === END) return true;
    if (name.includes("/")) throw new ConnectionFailure(`the server listed '${name}', which is no file name`);
    if (name !== "" && name !== "." && name !== "..") names.push(name);
  }
  return false;
}
