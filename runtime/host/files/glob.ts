/** Finds paths by shell pattern: `*`, `?`, `[...]`, `{a,b}` and `**`. */
import { SystemError } from "../../base/errors.ts";
import type { FileReader } from "./file_system.ts";

/** As in CFEngine, `**` stands for one to six levels of `*`, which also bounds loops of links. */
const MOST_LEVELS = 6;
const HAS_WILDCARD = /[*?[\\]/;
const INNERMOST_BRACES = /(?<!\\)\{([^{}]*,[^{}]*)\}/;
const TOKEN = /\\.|\[[!^]?\]?(?:\[:\w+:\]|[^\]])*\]|./gs;
const BRACKET_ITEM = /\[:(\w+):\]|(\\.|.)(?:-(\\.|.))?/gs;

/** "walk" and "marked" are the ways of later releases of CFEngine. */
export type GlobStyle = "shell" | "walk" | "marked";

const NAMED_SETS: Record<string, string> = {
  alnum: "0-9A-Za-z",
  alpha: "A-Za-z",
  blank: " \\t",
  cntrl: "\\0-\\x1f\\x7f",
  digit: "0-9",
  graph: "!-~",
  lower: "a-z",
  print: " -~",
  punct: "!-/:-@\\[-`{-~",
  space: " \\t-\\r",
  upper: "A-Z",
  xdigit: "0-9A-Fa-f",
};

function lastByte(text: string): number {
  return text.charCodeAt(text.length - 1);
}

function literal(token: string): string {
  return `\\x${lastByte(token).toString(16).padStart(2, "0")}`;
}

function bracketSource(token: string): string {
  const isNegated = token[1] === "!" || token[1] === "^";
  const items = token.slice(isNegated ? 2 : 1, -1).replace(BRACKET_ITEM, (_, set, low, high) => {
    if (set) return NAMED_SETS[set] ?? "";
    if (!high) return literal(low);
    return lastByte(low) <= lastByte(high) ? `${literal(low)}-${literal(high)}` : "";
  });
  return `[${isNegated ? "^" : ""}${items}]`;
}

function tokenSource(token: string): string {
  if (token === "?") return ".";
  return token.length > 2 ? bracketSource(token) : literal(token);
}

/** A test of whole text against `*`, `?` and `[...]`, to which `/` and `.` are ordinary. */
export function wildcardMatcher(pattern: string): (text: string) => boolean {
  const stretches = [""];
  for (const [token] of pattern.matchAll(TOKEN)) {
    if (token === "*") stretches.push("");
    else stretches[stretches.length - 1] += tokenSource(token);
  }
  const first = stretches.shift();
  const last = stretches.pop();
  // The earliest match of each middle stretch is as good as any, so none is tried twice.
  const middle = stretches.map((stretch, index) => `(?=(.*?${stretch}))(?:\\${index + 1})`).join("");
  const expression = new RegExp(`^${first}${middle}${last === undefined ? "" : `.*${last}`}$`, "s");
  return (text) => expression.test(text);
}

function expandBraces(pattern: string): string[] {
  const found = INNERMOST_BRACES.exec(pattern);
  if (!found) return [pattern];
  const [before, after] = [pattern.slice(0, found.index), pattern.slice(found.index + found[0].length)];
  return found[1].split(",").flatMap((choice) => expandBraces(before + choice + after));
}

function expandLevels(pattern: string): string[] {
  if (!pattern.includes("**")) return [pattern];
  return Array.from(
    { length: MOST_LEVELS },
    (_, extra) => pattern.replaceAll("**", "*" + "/*".repeat(extra)),
  );
}

/** What cannot be read matches nothing, as in a shell. */
function unlessRefused<Result>(look: () => Result): Result | undefined {
  try {
    return look();
  } catch (error) {
    if (error instanceof SystemError) return undefined;
    throw error;
  }
}

function matchingNames(
  files: FileReader,
  folders: readonly string[],
  part: string,
  style: GlobStyle,
): string[] {
  const matches = wildcardMatcher(part);
  const seesHidden = style !== "shell" || part.startsWith(".") || part.startsWith("\\.");
  return folders.flatMap((folder) =>
    (unlessRefused(() => files.list(folder || ".")) ?? [])
      .filter((name) => (seesHidden || !name.startsWith(".")) && matches(name))
      .map((name) => folder + name)
  );
}

function find(files: FileReader, pattern: string, style: GlobStyle): string[] {
  let paths = [""];
  const parts = pattern.split("/");
  parts.forEach((part, index) => {
    const folders = index === 0 ? paths : paths.map((path) => `${path}/`);
    paths = HAS_WILDCARD.test(part)
      ? matchingNames(files, folders, part, style)
      : folders.map((folder) => folder + part);
  });
  const wereListed = HAS_WILDCARD.test(parts.at(-1)!);
  return (wereListed ? paths : paths.filter((path) => unlessRefused(() => files.lstat(path)))).sort();
}

function walk(files: FileReader, pattern: string, style: GlobStyle): string[] {
  const plain = pattern.replace(/\/+/g, "/").replace(/(.)\/$/, "$1");
  return find(files, plain, style).flatMap((path) => {
    const kind = unlessRefused(() => files.stat(path))?.kind;
    if (kind === undefined) return [];
    return style === "marked" && kind === "directory" && path !== "/" ? `${path}/` : path;
  });
}

/** The paths that match, each once, and shallowest first for `**`. A shell sorts each choice of braces apart. */
export function glob(files: FileReader, pattern: string, style: GlobStyle = "shell"): string[] {
  if (style === "shell") {
    const patterns = new Set([...expandBraces(pattern), pattern].flatMap(expandLevels));
    return [...new Set([...patterns].flatMap((plain) => find(files, plain, style)))];
  }
  const found = [...new Set([pattern.replaceAll("**", ""), ...expandLevels(pattern)])]
    .flatMap((level) => expandBraces(level).flatMap((plain) => walk(files, plain, style)).sort());
  return [...new Set(found)];
}
