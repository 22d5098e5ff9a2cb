/** Where paths really lead, for those that need not exist. */
import { basename, dirname, isAbsolute, joinPath, resolvePath } from "../../base/paths.ts";
import { type FileReader, type Location, pathOf } from "./file_system.ts";
import { identityOf } from "./identity.ts";

const MOST_LINKS = 40;

/** An absolute path without its links, as far as it exists. */
export function physicalPath(files: FileReader, path: string): string {
  if (path === "/" || files.stat(path)) return files.realPath(path);
  return resolvePath(physicalPath(files, dirname(path)), basename(path));
}

/** The same for all spellings of one name in one folder, but not for the hard links of a file. */
export function placeOf(files: FileReader, location: Location): string {
  const path = pathOf(location), folder = files.stat(dirname(path));
  return folder?.inode ? `${identityOf(folder)}/${basename(path)}` : path;
}

/** The `placeOf` each name that is passed in following an absolute path. Without any of them, it leads nowhere. */
export function placesOnTheWay(files: FileReader, path: string): Set<string> {
  const places = new Set<string>(), pending = path.split("/").reverse();
  for (let folder = "/", links = 0; pending.length > 0 && links <= MOST_LINKS;) {
    const name = pending.pop()!;
    if (name === "..") folder = dirname(folder);
    if (name === ".." || name === "." || name === "") continue;
    const next = joinPath(folder, name);
    places.add(placeOf(files, next));
    if (files.lstat(next)?.kind === "symlink") {
      const target = files.readLink(next);
      pending.push(...target.split("/").reverse());
      if (isAbsolute(target)) folder = "/";
      links++;
    } else folder = next;
  }
  return places;
}
