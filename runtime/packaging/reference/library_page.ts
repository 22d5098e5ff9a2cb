/** The standard library, from the comment above each body and bundle. Its own helpers are named `stdlib_…`. */
import { parsePolicy } from "../../language/parser.ts";
import type { Block } from "../../language/syntax_tree.ts";
import { filesBelow } from "../tree.ts";
import { type Blocks, code, table } from "./markdown.ts";

const LIBRARY = `${import.meta.dirname}/../../../policies/lib`;

export interface LibraryItem {
  readonly kind: string;
  readonly name: string;
  readonly parameters: readonly string[];
  readonly doc: string;
}

export interface LibraryFile {
  readonly path: string;
  readonly doc: string;
  readonly items: readonly LibraryItem[];
}

function uncommented(comment = ""): string {
  return comment.replace(/^# ?/gm, "").trim().replace(/\s*\n/g, " ");
}

function itemOf({ kind, type, name, parameters, file, start }: Block & { kind: string }): LibraryItem {
  const comment = /(?:^#.*\n)+(?![^])/m.exec(file.text.slice(0, start))?.[0];
  return { kind: `${kind} ${type.text}`, name: name.text, parameters, doc: uncommented(comment) };
}

export function libraryFiles(): LibraryFile[] {
  return [...filesBelow(LIBRARY)].map((path) => {
    const text = Deno.readTextFileSync(path);
    const { bundles, bodies } = parsePolicy({ path, absolutePath: path, text }, []);
    return {
      path: path.slice(LIBRARY.length + 1),
      doc: uncommented(/^(?:# .*\n)+/.exec(text)?.[0]),
      items: [...bundles, ...bodies].sort((a, b) => a.start - b.start).map(itemOf)
        .filter(({ name }) => name !== "control" && !name.startsWith("stdlib_")),
    };
  });
}

function itemRow({ kind, name, parameters, doc }: LibraryItem): string[] {
  return [kind, code(parameters.length > 0 ? `${name}(${parameters.join(", ")})` : name), doc];
}

export function libraryPage(): Blocks {
  return [
    "# The standard library",
    "See [the library](../library.md) for how to load and use it.",
    ...libraryFiles().filter(({ items }) => items.length > 0).flatMap(({ path, doc, items }) => [
      `## ${path}`,
      doc,
      ...table(["Kind", "Name", "Meaning"], items.map(itemRow)),
    ]),
  ];
}
