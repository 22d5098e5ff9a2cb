import { basename, dirname, joinPath, resolvePath } from "../../base/paths.ts";
import { systemError } from "../errno.ts";
import type { FileReader } from "./file_system.ts";

const MOST_LINKS = 40;

/** Where a file made at this absolute path would be. Unlike for `realPath`, nothing need exist there. */
export function withoutLinks(files: FileReader, path: string, linksPassed = 0): string {
  if (linksPassed > MOST_LINKS) throw systemError("ELOOP", `Cannot reach '${path}'`);
  if (files.stat(path)) return files.realPath(path);
  const folder = withoutLinks(files, dirname(path), linksPassed);
  const place = joinPath(folder, basename(path));
  return files.lstat(place)?.kind === "symlink"
    ? withoutLinks(files, resolvePath(folder, files.readLink(place)), linksPassed + 1)
    : place;
}
