/** Access control entries as policy writes them, and their effect on a POSIX ACL. */
import { Failure } from "../../../base/errors.ts";
import type { AclEntry, AclTag } from "../../../host/files/posix_acl.ts";

export interface Ace {
  readonly tag: AclTag;
  /** The name or id, for "user" and "group". */
  readonly account?: string;
  /** Such as "rw", or "+rx,-w". */
  readonly rights: string;
  readonly denies: boolean;
}

const ACE = /^(?:(user|group):([^:]+)|(all|mask)):([^:]*)(?::(allow|deny))?$/;
const NATIVE_ENTRY = /^(?:(u|user|g|group):([^:]*)|(o|other|m|mask):?):([rwx-]{1,3})$/;
const RIGHTS = /^[-+=]?[rwx]*(?:\([rwx]*\))?$/;

function aceFor(kind: string, account: string | undefined, rights: string, denies = false): Ace {
  const isOwn = account === "*" || account === "";
  if (kind[0] === "u") {
    return isOwn ? { tag: "owner", rights, denies } : { tag: "user", account, rights, denies };
  }
  if (kind[0] !== "g") return { tag: kind[0] === "m" ? "mask" : "other", rights, denies };
  return isOwn ? { tag: "owningGroup", rights, denies } : { tag: "group", account, rights, denies };
}

/** 3.21's form: "user:bob:+rw", "group:*:r", "all:", "mask:rx". */
export function parseAce(text: string): Ace {
  const [, kind, account, plainKind, rights, verdict] = ACE.exec(text) ?? [];
  if (rights === undefined) {
    throw new Failure(`'${text}' is not an access control entry such as "user:bob:rw"`);
  }
  return aceFor(kind ?? plainKind, account, rights, verdict === "deny");
}

/** The form that setfacl writes, "user::rw-", or else 3.21's. */
export function parseNativeEntry(text: string): Ace {
  const [, kind, account, plainKind, rights] = NATIVE_ENTRY.exec(text) ?? [];
  // A leading "-" is a blank in "-w-" and "--x", but 3.21's removal in "-w".
  if (rights === undefined || (rights[0] === "-" && rights.length === 2)) return parseAce(text);
  return aceFor(kind ?? plainKind, account, rights.replaceAll("-", ""));
}

function applyRights(rights: string, permissions: number): number {
  for (const step of rights.split(",")) {
    if (!RIGHTS.test(step)) throw new Failure(`'${step}' is not a POSIX permission such as "rw" or "+x"`);
    const bits = (step.includes("r") ? 4 : 0) | (step.includes("w") ? 2 : 0) | (step.includes("x") ? 1 : 0);
    permissions = step[0] === "+" ? permissions | bits : step[0] === "-" ? permissions & ~bits : bits;
  }
  return permissions;
}

export function withAce(acl: readonly AclEntry[], ace: Ace, id: number | undefined): AclEntry[] {
  if (ace.denies) throw new Failure("a POSIX ACL cannot deny");
  const old = acl.find((entry) => entry.tag === ace.tag && entry.id === id);
  const permissions = applyRights(ace.rights, old?.permissions ?? 0);
  return [...acl.filter((entry) => entry !== old), { tag: ace.tag, id, permissions }];
}

/** With the narrowest mask that takes nothing from any entry. */
export function withFittingMask(acl: readonly AclEntry[]): AclEntry[] {
  const masked = acl.filter(({ tag }) => tag === "user" || tag === "group" || tag === "owningGroup");
  const permissions = masked.reduce((bits, entry) => bits | entry.permissions, 0);
  return [...acl.filter(({ tag }) => tag !== "mask"), { tag: "mask", permissions }];
}

export function requireBaseEntries(acl: readonly AclEntry[]): void {
  for (const [tag, written] of [["owner", "user:*"], ["owningGroup", "group:*"], ["other", "all"]]) {
    if (!acl.some((entry) => entry.tag === tag)) throw new Failure(`it would have no entry for '${written}'`);
  }
}

/** The short form that setfacl reads. */
export function aclText(acl: readonly AclEntry[]): string {
  const names = {
    owner: "user",
    user: "user",
    owningGroup: "group",
    group: "group",
    mask: "mask",
    other: "other",
  };
  const rights = (bits: number) =>
    [..."rwx"].map((letter, index) => bits & 4 >> index ? letter : "-").join("");
  return acl.map(({ tag, id, permissions }) => `${names[tag]}:${id ?? ""}:${rights(permissions)}`).join(",");
}
