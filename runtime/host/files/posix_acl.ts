/** POSIX ACLs, as Linux stores them in extended attributes. */

export const ACCESS_ACL = "system.posix_acl_access";
export const DEFAULT_ACL = "system.posix_acl_default";

const VERSION = 2;
const HEADER_BYTES = 4;
const ENTRY_BYTES = 8;
const NO_ID = 0xffffffff;
/** In the order that the kernel demands; a tag's number is 1 << its index. */
const TAGS = ["owner", "user", "owningGroup", "group", "mask", "other"] as const;

export type AclTag = typeof TAGS[number];

export interface AclEntry {
  readonly tag: AclTag;
  /** For "user" and "group" only. */
  readonly id?: number;
  /** 4 read, 2 write, 1 execute. */
  readonly permissions: number;
}

export function decodeAcl(bytes: Uint8Array): AclEntry[] {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const entries: AclEntry[] = [];
  for (let at = HEADER_BYTES; at + ENTRY_BYTES <= bytes.length; at += ENTRY_BYTES) {
    const tag = TAGS[Math.log2(view.getUint16(at, true))];
    const permissions = view.getUint16(at + 2, true);
    const isNamed = tag === "user" || tag === "group";
    entries.push(isNamed ? { tag, id: view.getUint32(at + 4, true), permissions } : { tag, permissions });
  }
  return entries;
}

export function sortedAcl(entries: readonly AclEntry[]): AclEntry[] {
  return entries.toSorted((a, b) => TAGS.indexOf(a.tag) - TAGS.indexOf(b.tag) || (a.id ?? 0) - (b.id ?? 0));
}

export function encodeAcl(entries: readonly AclEntry[]): Uint8Array {
  const view = new DataView(new ArrayBuffer(HEADER_BYTES + entries.length * ENTRY_BYTES));
  view.setUint32(0, VERSION, true);
  sortedAcl(entries).forEach(({ tag, id, permissions }, index) => {
    const at = HEADER_BYTES + index * ENTRY_BYTES;
    view.setUint16(at, 1 << TAGS.indexOf(tag), true);
    view.setUint16(at + 2, permissions, true);
    view.setUint32(at + 4, id ?? NO_ID, true);
  });
  return new Uint8Array(view.buffer);
}

/** Where each class's bits lie in a mode. The mask, when there is one, stands in for the group. */
function modeShifts(entries: readonly AclEntry[]): Partial<Record<AclTag, number>> {
  return { owner: 6, [entries.some(({ tag }) => tag === "mask") ? "mask" : "owningGroup"]: 3, other: 0 };
}

/** The ACL after a `chmod`; by default, that of a file which stores none. */
export function aclWithMode(mode: number, entries?: readonly AclEntry[]): AclEntry[] {
  entries ??= (["owner", "owningGroup", "other"] as const).map((tag) => ({ tag, permissions: 0 }));
  const shifts = modeShifts(entries);
  return entries.map((entry) => {
    const shift = shifts[entry.tag];
    return shift === undefined ? entry : { ...entry, permissions: mode >> shift & 7 };
  });
}

/** The nine permission bits that an access ACL implies. */
export function modeOfAcl(entries: readonly AclEntry[]): number {
  const shifts = modeShifts(entries);
  return entries.reduce((mode, { tag, permissions }) => {
    const shift = shifts[tag];
    return shift === undefined ? mode : mode | permissions << shift;
  }, 0);
}
