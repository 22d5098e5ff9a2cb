/** The password hashes of local accounts. */
import { fromBytes } from "../../base/bytes.ts";
import type { FileReader } from "../files/file_system.ts";
import { canCallLibc, cString, lazyLibrary, readCString } from "../libc.ts";

const CRYPT = { crypt: { parameters: ["buffer", "buffer"], result: "pointer" } } as const;
const olderLibcrypt = lazyLibrary("libcrypt.so.1", CRYPT),
  newerLibcrypt = lazyLibrary("libcrypt.so.2", CRYPT);

/** Debian and SUSE have only the older name, and a minimal RHEL, Fedora or Arch only the newer. */
function libcrypt() {
  try {
    return newerLibcrypt();
  } catch {
    return olderLibcrypt();
  }
}

/** What lets a user log in, or bars that. */
export interface Access {
  /** The password's hash, after a `!` for each time that it was locked. */
  readonly field: string;
  /** The day of expiry, counted from 1970: null for never, and undefined without an entry in /etc/shadow. */
  readonly expiry: number | null | undefined;
}

function entryOf(files: FileReader, path: string, name: string): string[] | undefined {
  const lines = files.stat(path) ? fromBytes(files.readFile(path)).split("\n") : [];
  return lines.find((line) => line.startsWith(`${name}:`))?.split(":");
}

export function accessOf(files: FileReader, name: string): Access {
  const shadow = entryOf(files, "/etc/shadow", name);
  if (shadow) return { field: shadow[1], expiry: Number(shadow[7]) > 0 ? Number(shadow[7]) : null };
  return { field: entryOf(files, "/etc/passwd", name)?.[1] ?? "", expiry: undefined };
}

export function withoutLock(field: string): string {
  return field.replace(/^!+/, "");
}

export function isPasswordOf(hash: string, password: string): boolean {
  const result = libcrypt().crypt(cString(password), cString(hash));
  // For a hash that it cannot use, crypt gives nothing or a text that starts with a star.
  return result !== null && !hash.startsWith("*") && readCString(result) === hash;
}

/** For a dry run's model of the accounts. Its salt is fixed, so it must never be stored. */
export function hashOf(password: string): string {
  const result = canCallLibc()
    ? libcrypt().crypt(cString(password), cString("$6$rounds=1000$foreseen$"))
    : null;
  return result === null ? "*" : readCString(result);
}
