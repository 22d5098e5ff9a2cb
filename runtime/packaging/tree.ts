/** File helpers for the build. What they write has the same modes whatever the umask, since it is shipped. */
import { dirname } from "../base/paths.ts";

/** In order of name, and without unit tests. */
export function* filesBelow(folder: string): Generator<string> {
  for (const entry of [...Deno.readDirSync(folder)].sort((a, b) => a.name < b.name ? -1 : 1)) {
    const path = `${folder}/${entry.name}`;
    if (entry.isDirectory) yield* filesBelow(path);
    else if (!entry.name.endsWith("_test.ts")) yield path;
  }
}

export function stem(path: string): string {
  return path.replace(/^.*\/|\.\w+$/g, "");
}

export function removeTree(path: string): void {
  try {
    Deno.removeSync(path, { recursive: true });
  } catch (error) {
    if (!(error instanceof Deno.errors.NotFound)) throw error;
  }
}

/** By renaming, so that a running program never sees half a file, and keeps the one that it has open. */
export function writeFile(path: string, content: string | Uint8Array, mode = 0o644): void {
  Deno.mkdirSync(dirname(path), { recursive: true });
  const staged = `${path}.new`;
  Deno.writeFileSync(staged, typeof content === "string" ? new TextEncoder().encode(content) : content);
  Deno.chmodSync(staged, mode);
  Deno.renameSync(staged, path);
}

export function copyFile(source: string, target: string): void {
  writeFile(target, Deno.readFileSync(source), Deno.statSync(source).mode! & 0o100 ? 0o755 : 0o644);
}

export function copyTree(source: string, target: string): void {
  for (const path of filesBelow(source)) copyFile(path, target + path.slice(source.length));
}
