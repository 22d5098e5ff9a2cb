/** Accounts through libc, and so through whatever nsswitch.conf names: files, LDAP, SSSD. */
import { Unanswered } from "../../base/errors.ts";
import { errorCode, errorText } from "../errno.ts";
import { cString, lazyLibc, readCString } from "../libc.ts";
import { readCStrings } from "../c_arrays.ts";
import type { AccountSource, Group, User } from "./source.ts";

const libc = lazyLibc({
  getpwnam_r: { parameters: ["buffer", "buffer", "buffer", "usize", "buffer"], result: "i32" },
  getpwuid_r: { parameters: ["u32", "buffer", "buffer", "usize", "buffer"], result: "i32" },
  getgrnam_r: { parameters: ["buffer", "buffer", "buffer", "usize", "buffer"], result: "i32" },
  getgrgid_r: { parameters: ["u32", "buffer", "buffer", "usize", "buffer"], result: "i32" },
});

const rareLibc = lazyLibc({
  setpwent: { parameters: [], result: "void" },
  getpwent: { parameters: [], result: "pointer" },
  endpwent: { parameters: [], result: "void" },
  setgrent: { parameters: [], result: "void" },
  getgrent: { parameters: [], result: "pointer" },
  endgrent: { parameters: [], result: "void" },
  getgrouplist: { parameters: ["buffer", "u32", "buffer", "buffer"], result: "i32" },
  innetgr: { parameters: ["buffer", "buffer", "buffer", "buffer"], result: "i32" },
});

const ERANGE = 34;
/** Beside 0, these are how services say "no such entry": ENOENT, ESRCH, EBADF and EPERM. */
const NOT_FOUND = [0, 2, 3, 9, 1];

type Bytes = Uint8Array<ArrayBuffer>;
type Decode<Entry> = (struct: Deno.UnsafePointerView) => Entry;
type Query = (struct: Bytes, strings: Bytes, size: bigint, found: BigUint64Array<ArrayBuffer>) => number;

/** Holds the strings of the last answer while they are decoded. */
let strings: Bytes | undefined;

const decodeUser: Decode<User> = (struct) => ({
  name: readCString(struct.getPointer(0)),
  uid: struct.getUint32(16),
  gid: struct.getUint32(20),
  description: readCString(struct.getPointer(24)),
  home: readCString(struct.getPointer(32)),
  shell: readCString(struct.getPointer(40)),
});

const decodeGroup: Decode<Group> = (struct) => ({
  name: readCString(struct.getPointer(0)),
  gid: struct.getUint32(16),
  members: readCStrings(struct.getPointer(24)),
});

function lookUp<Entry>(what: string, decode: Decode<Entry>, query: Query): Entry | undefined {
  const found = new BigUint64Array(1);
  const structBytes = 64;
  strings ??= new Uint8Array(4096);
  while (true) {
    const room = strings.subarray(structBytes);
    const errno = query(strings, room, BigInt(room.length), found);
    if (NOT_FOUND.includes(errno)) break;
    if (errno !== ERANGE) {
      throw new Unanswered(`The name service could not look up ${what}: ${errorText(errorCode(errno))}`);
    }
    strings = new Uint8Array(strings.length * 4);
  }
  const pointer = Deno.UnsafePointer.create(found[0]);
  return pointer === null ? undefined : decode(new Deno.UnsafePointerView(pointer));
}

function enumerate<Entry>(database: "pw" | "gr", decode: Decode<Entry>): Entry[] {
  const entries: Entry[] = [];
  rareLibc()[`set${database}ent`]();
  for (let pointer; (pointer = rareLibc()[`get${database}ent`]()) !== null;) {
    entries.push(decode(new Deno.UnsafePointerView(pointer)));
  }
  rareLibc()[`end${database}ent`]();
  return entries;
}

function groupsOf(user: User): number[] {
  const count = Int32Array.of(32);
  while (true) {
    const ids = new Uint32Array(count[0]);
    if (rareLibc().getgrouplist(cString(user.name), user.gid, ids, count) >= 0) {
      return [...ids.subarray(0, count[0])];
    }
  }
}

function optional(text: string | undefined): Bytes | null {
  return text === undefined ? null : cString(text);
}

export const nameServices: AccountSource = {
  userByName: (name) =>
    lookUp(`user '${name}'`, decodeUser, (...rest) => libc().getpwnam_r(cString(name), ...rest)),
  userById: (uid) => lookUp(`user ${uid}`, decodeUser, (...rest) => libc().getpwuid_r(uid, ...rest)),
  groupByName: (name) =>
    lookUp(`group '${name}'`, decodeGroup, (...rest) => libc().getgrnam_r(cString(name), ...rest)),
  groupById: (gid) => lookUp(`group ${gid}`, decodeGroup, (...rest) => libc().getgrgid_r(gid, ...rest)),
  users: () => enumerate("pw", decodeUser),
  groups: () => enumerate("gr", decodeGroup),
  groupsOf,
  inNetgroup: (netgroup, { host, user }) =>
    rareLibc().innetgr(cString(netgroup), optional(host), optional(user), null) === 1,
};
