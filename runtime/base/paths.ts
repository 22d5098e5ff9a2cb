/** POSIX path text. `node:path` would add to every start-up. */

export function isAbsolute(path: string): boolean {
  return path.startsWith("/");
}

export function joinPath(folder: string, name: string, inner?: string): string {
  const path = folder.endsWith("/") ? folder + name : `${folder}/${name}`;
  return inner === undefined ? path : joinPath(path, inner);
}

export function withoutTrailingSlashes(path: string): string {
  let end = path.length;
  while (end > 1 && path[end - 1] === "/") end--;
  return path.slice(0, end);
}

export function dirname(path: string): string {
  const trimmed = withoutTrailingSlashes(path);
  const slash = trimmed.lastIndexOf("/");
  return slash < 0 ? "." : withoutTrailingSlashes(trimmed.slice(0, slash + 1));
}

export function basename(path: string): string {
  const trimmed = withoutTrailingSlashes(path);
  return trimmed === "/" ? trimmed : trimmed.slice(trimmed.lastIndexOf("/") + 1);
}

/** The absolute form of `path` seen from `folder`, without `.`, `..` or doubled slashes. Links are not read. */
export function resolvePath(folder: string, path: string): string {
  const names: string[] = [];
  for (const name of (isAbsolute(path) ? path : `${folder}/${path}`).split("/")) {
    if (name === "..") names.pop();
    else if (name !== "" && name !== ".") names.push(name);
  }
  return `/${names.join("/")}`;
}
