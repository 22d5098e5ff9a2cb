/** When two names mean the same mount point, or the same source. */
import { SystemError } from "../../base/errors.ts";
import { basename, dirname, isAbsolute, joinPath } from "../../base/paths.ts";
import type { FileReader } from "../../host/files/file_system.ts";
import { type Mount, readMounts } from "../../host/storage/mount_table.ts";

/** SERVER:PATH, however its type spells that. */
export function plainSource(source: string): string {
  return source.replace(/^(?:panfs:)?\/\/([^/]*)/, "$1:").replace(/\/+$/, "");
}

export function sameSource(a: Mount, b: Mount): boolean {
  return plainSource(a.source) === plainSource(b.source);
}

/** As the kernel lists it. A path that is listed is not looked at, since a dead server would hang that. */
export function realMountPoint(path: string, files: FileReader): string {
  if (!isAbsolute(path) || path === "/" || readMounts().some(({ target }) => target === path)) return path;
  try {
    return files.stat(path)
      ? files.realPath(path)
      : joinPath(realMountPoint(dirname(path), files), basename(path));
  } catch (error) {
    if (error instanceof SystemError) return path;
    throw error;
  }
}

export function mountedOn(path: string, files: FileReader): Mount | undefined {
  const real = realMountPoint(path, files);
  return readMounts().findLast(({ target }) => target === real);
}
