/** The label that SELinux's policy has for a new file. The kernel would only hand down its folder's. */
import { toBytes } from "../../../base/bytes.ts";
import { hasCode } from "../../../base/errors.ts";
import { canCallLibc, cString, lazyLibrary, readCString } from "../../libc.ts";
import type { FileKind } from "../file_system.ts";
import { statusAt, TYPE_NUMBERS } from "./status.ts";
import { AT_FDCWD } from "./calls.ts";

export const SECURITY_LABEL = "security.selinux";
const SELABEL_CTX_FILE = 0;

const libselinux = lazyLibrary("libselinux.so.1", {
  selabel_open: { parameters: ["u32", "pointer", "u32"], result: "pointer" },
  selabel_lookup_raw: { parameters: ["pointer", "buffer", "buffer", "i32"], result: "i32" },
  freecon: { parameters: ["pointer"], result: "void" },
});

/** Null on a host without SELinux. */
let fileContexts: Deno.PointerValue | undefined;

function labelFor(path: string, kind: FileKind): Uint8Array | undefined {
  if (fileContexts === undefined) {
    const isEnabled = canCallLibc() && statusAt(AT_FDCWD, "/sys/fs/selinux/enforce", 0);
    fileContexts = isEnabled ? libselinux().selabel_open(SELABEL_CTX_FILE, null, 0) : null;
  }
  if (fileContexts === null) return undefined;
  const found = new BigUint64Array(1);
  // It also fails where the policy leaves the label to the kernel, as below /tmp.
  if (libselinux().selabel_lookup_raw(fileContexts, found, cString(path), TYPE_NUMBERS[kind] << 12) < 0) {
    return undefined;
  }
  const pointer = Deno.UnsafePointer.create(found[0]), label = readCString(pointer);
  libselinux().freecon(pointer);
  return toBytes(`${label}\0`);
}

/** Gives `set` the label for what is about to be at `path`, if there is one. */
export function giveLabel(
  path: string,
  kind: FileKind,
  set: (attribute: string, label: Uint8Array) => void,
): void {
  const label = labelFor(path, kind);
  try {
    if (label) set(SECURITY_LABEL, label);
  } catch (error) {
    // The volume has one label for all, or the policy lets this process choose none.
    if (!hasCode(error, "ENOTSUP", "EACCES", "EPERM")) throw error;
  }
}
