/** Finds mount points before Linux 5.8, whose `statx` does not mark them. A removal must not cross a bind mount. */
import { cString } from "../../libc.ts";
import { readSystemFile } from "../../system_files.ts";
import { O_CLOEXEC, O_DIRECTORY, O_PATH, reading } from "./calls.ts";

type CString = Uint8Array<ArrayBuffer>;

function withFolder<Result>(descriptor: number, name: CString, look: (held: number) => Result) {
  const held = reading().openat(descriptor, name, O_PATH | O_DIRECTORY | O_CLOEXEC, 0);
  if (held < 0) return undefined;
  try {
    return look(held);
  } finally {
    reading().close(held);
  }
}

function mountOf(held: number): string | undefined {
  return /^mnt_id:\s*(\d+)/m.exec(readSystemFile(`/proc/self/fdinfo/${held}`) ?? "")?.[1];
}

/** Whether a folder is on another mount than its parent; false if that cannot be told. No name means `descriptor`. */
export function startsMount(descriptor: number, name: CString): boolean {
  return withFolder(descriptor, name[0] === 0 ? cString(".") : name, (folder) => {
    const above = withFolder(folder, cString(".."), mountOf);
    return above !== undefined && above !== mountOf(folder);
  }) ?? false;
}
