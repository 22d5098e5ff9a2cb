/** Trees of files, read and written whole. Modes do not follow the umask or the checkout, since they are shipped. */
import { dirname } from "../base/paths.ts";

export interface TreeFile {
  readonly content: string | Uint8Array;
  readonly executable?: boolean;
}

/** Files by their path below the root of an installation. */
export type Tree = Map<string, TreeFile>;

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

/** What `look` gives, or undefined when the file that it wants is not there. */
export function ifPresent<Result>(look: () => Result): Result | undefined {
  try {
    return look();
  } catch (error) {
    if (error instanceof Deno.errors.NotFound) return undefined;
    throw error;
  }
}

export function removeTree(path: string): void {
  ifPresent(() => Deno.removeSync(path, { recursive: true }));
}

export function readFile(path: string): TreeFile {
  return { content: Deno.readFileSync(path), executable: (Deno.statSync(path).mode! & 0o100) !== 0 };
}

/** The files below `folder`, as they will stand below `place`. */
export function readTree(folder: string, place: string): Tree {
  return new Map([...filesBelow(folder)].map((path) => [place + path.slice(folder.length), readFile(path)]));
}

export function bytesOf({ content }: TreeFile): Uint8Array {
  return typeof content === "string" ? new TextEncoder().encode(content) : content;
}

/** By renaming, so that a running program never sees half a file, and keeps the one that it has open. */
export function writeTree(root: string, tree: Tree): void {
  const umask = Deno.umask(0o022);
  for (const [name, file] of tree) {
    const staged = `${root}/${name}.new`;
    Deno.mkdirSync(dirname(staged), { recursive: true });
    removeTree(staged);
    Deno.writeFileSync(staged, bytesOf(file), { createNew: true, mode: file.executable ? 0o755 : 0o644 });
    Deno.renameSync(staged, `${root}/${name}`);
  }
  Deno.umask(umask);
}
