/** The Linux back end: libc through FFI. */
import { lastError, lastErrorCode } from "../../libc.ts";
import { ABSENCE, type Backend } from "../backend.ts";
import * as c from "./calls.ts";
import { FILE_FLAGS, LinuxFile } from "./file.ts";
import { FOLDER_FLAGS, LinuxFolder } from "./folder.ts";
import { statusAt } from "./status.ts";

const SYS_OPENAT2 = 437;
const RESOLVE_NO_SYMLINKS = 4;

let openHow: Uint32Array<ArrayBuffer> | undefined;

/** One call for a whole path. It fails where a link is on the way, and on kernels before 5.6. */
function openLinkFree(path: string, flags: number): number {
  const how = openHow ??= new Uint32Array(new ArrayBuffer(24));
  how[0] = flags;
  how[4] = RESOLVE_NO_SYMLINKS;
  return c.reading().openat2(c.wide(SYS_OPENAT2), c.wide(0), c.cName(path), how, c.wide(how.byteLength));
}

export const linuxBackend: Backend = {
  openRoot: () => LinuxFolder.open("/"),
  userId: () => c.geteuid()(),

  status(path, follow) {
    const status = statusAt(c.AT_FDCWD, path, follow ? 0 : c.AT_SYMLINK_NOFOLLOW);
    if (status || ABSENCE.includes(lastErrorCode())) return status;
    throw lastError(`Cannot examine '${path}'`);
  },

  openLinkFreeFolder(path) {
    const descriptor = openLinkFree(path, FOLDER_FLAGS);
    return descriptor < 0 ? undefined : new LinuxFolder(descriptor, path);
  },

  openLinkFreeFile(path) {
    const descriptor = openLinkFree(path, FILE_FLAGS);
    return descriptor < 0 ? undefined : new LinuxFile(descriptor, path);
  },

  volumeStatus(path) {
    const fields = new BigUint64Array(16);
    if (c.statvfs()(c.cName(path), fields) < 0) throw lastError(`Cannot examine the volume of '${path}'`);
    const [, blockSize, blocks, freeBlocks, availableBlocks, totalFiles, freeFiles] = Array.from(
      fields,
      Number,
    );
    return {
      totalBytes: blocks * blockSize,
      freeBytes: freeBlocks * blockSize,
      availableBytes: availableBlocks * blockSize,
      totalFiles,
      freeFiles,
    };
  },
};
