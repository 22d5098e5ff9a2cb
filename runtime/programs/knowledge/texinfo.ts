/** The reference manual in Texinfo: the outline, with the fragments that people have written put in. */
import { encodeText, fromBytes, toBytes } from "../../base/bytes.ts";
import { joinPath } from "../../base/paths.ts";
import { TROTH_VERSION } from "../../base/version.ts";
import type { FileSystem } from "../../host/files/file_system.ts";
import type { Entry } from "./reference.ts";

/** Gives a fragment's Texinfo; nothing while it holds only comments. */
export type FragmentReader = (name: string) => string;

const TITLE = `Troth ${TROTH_VERSION} reference`;
const HEADINGS = ["chapter", "section", "subsection", "subsubsection"];
/** Chapters and sections are nodes, and so pages of their own. */
const NODE_LEVELS = 2;

/** A fragment that is missing is created as a placeholder, so that writers see what they can fill in. */
export function fragmentsIn(files: FileSystem, directory: string): FragmentReader {
  files.makeDirectories(directory, 0o755);
  return (name) => {
    const path = joinPath(directory, `${name}.texinfo`);
    // Appended, since an atomic write of each of some thousand files would wait for the disk each time.
    if (!files.stat(path)) files.appendFile(path, toBytes(`@c Texinfo for ${name} goes here.\n`), 0o644);
    const text = fromBytes(files.readFile(path));
    return /^[ \t]*(?!@c\b|@comment\b)\S/m.test(text) ? text : "";
  };
}

function escaped(text: string): string {
  return encodeText(text).replace(/[@{}]/g, "@$&");
}

function prose(text: string): string {
  return escaped(text).replace(/`([^`]+)`/g, "@code{$1}");
}

function menu(entries: readonly Entry[]): string {
  return entries.length === 0 ? "" : `@menu\n${entries.map(({ name }) => `* ${name}::\n`).join("")}@end menu`;
}

function fragmentBlock(name: string, read: FragmentReader): string {
  const text = read(name);
  const label = name.endsWith("_example") ? "Example" : name.endsWith("_notes") ? "Notes" : "";
  return text && label ? `@strong{${label}:}\n\n${text}` : text;
}

function blocksOf(entry: Entry, depth: number, read: FragmentReader): string[] {
  const { name, doc = "", facts = [], examples = [], fragments = [], parts = [] } = entry;
  return [
    `${depth < NODE_LEVELS ? `@node ${name}\n` : ""}@${HEADINGS[depth]} ${escaped(name)}`,
    depth > 0 && fragments.length > 0 ? `@cindex ${escaped(name)}` : "",
    prose(doc),
    facts.map(([label, value]) => `@strong{${label}:} @code{${escaped(value)}}`).join("@*\n"),
    examples.length > 0 ? `@example\n${examples.map(escaped).join("\n")}\n@end example` : "",
    ...fragments.map((fragment) => fragmentBlock(fragment, read)),
    depth + 1 < NODE_LEVELS ? menu(parts) : "",
    ...parts.flatMap((part) => blocksOf(part, depth + 1, read)),
  ];
}

export function texinfoManual(chapters: readonly Entry[], read: FragmentReader): string {
  const blocks = [
    `\\input texinfo\n@setfilename cf3-Reference.info\n@documentencoding UTF-8\n@settitle ${TITLE}`,
    `@titlepage\n@title ${TITLE}\n@end titlepage\n@contents`,
    `@node Top\n@top ${TITLE}`,
    "The policy language of CFEngine 3, generated from the tables that validate policy.",
    menu([...chapters, { name: "Index" }]),
    ...chapters.flatMap((chapter) => blocksOf(chapter, 0, read)),
    "@node Index\n@unnumbered Index\n@printindex cp",
    "@bye\n",
  ];
  return blocks.filter(Boolean).join("\n\n");
}
