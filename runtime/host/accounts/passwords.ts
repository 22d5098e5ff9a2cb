/** The password hashes of local accounts. */
import { fromBytes } from "../../base/bytes.ts";
import type { FileReader } from "../files/file_system.ts";
import { canCallLibc, cString, lazyLibrary, readCString } from "../libc.ts";

const libcrypt = lazyLibrary("libcrypt.so.1", {
  crypt: { parameters: ["buffer", "buffer"], result: "pointer" },
});

/** The user's password field, with the `!` in front that locks it. */
export function passwordField(files: FileReader, name: string): string {
  for (const path of ["/etc/shadow", "/etc/passwd"]) {
    const lines = files.stat(path) ? fromBytes(files.readFile(path)).split("\n") : [];
    const line = lines.find((line) => line.startsWith(`${name}:`));
    if (line !== undefined) return line.split(":")[1];
  }
  return "";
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
