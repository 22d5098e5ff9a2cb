/** The whole of dist's cf-*.js. It loads a program's pieces (see pieces.ts) as they are needed, and starts it. */
import defer * as sqlite from "node:sqlite";
import type { Program, start } from "../cli/program.ts";
import { foldCacheLog } from "./cache_upkeep.ts";
import { askForHugePages } from "./huge_pages.ts";
import { INDEX_BYTES, type PieceIndex } from "./piece_index.ts";

type Chunk = (load: (name: string) => unknown, meta: ImportMeta) => unknown;
type Evaluate = (source: string, specifier: string) => [result: unknown, error: { thrown: unknown } | null];

/** Set by the build. */
declare const PROGRAM: string;

// Deno's own way to run a script is the only synchronous one that uses V8's code cache. The runtime is pinned.
const { internal } = Deno as unknown as { internal: symbol };
const { evalContext } =
  (Deno as unknown as Record<symbol, { core: { evalContext: Evaluate } }>)[internal].core;

const chunks = new Map<string, Chunk>();
const exportsByName = new Map<string, unknown>([["node:sqlite", sqlite]]);

// It stays open, so a run that outlives an upgrade goes on with its own version.
const archive = Deno.openSync(`${import.meta.dirname}/pieces.archive`);
const decoder = new TextDecoder();
const index: PieceIndex = JSON.parse(readText(0, INDEX_BYTES));

function readText(offset: number, length: number): string {
  const bytes = new Uint8Array(length);
  archive.seekSync(offset, Deno.SeekMode.Start);
  for (let filled = 0; filled < length;) filled += archive.readSync(bytes.subarray(filled)) ?? length;
  return decoder.decode(bytes);
}

function readPiece(name: string): void {
  const [offset, length, stamp] = index[name];
  const [piece, error] = evalContext(readText(offset, length), `troth:///${name}.${stamp}.js`);
  if (error) throw error.thrown;
  for (const [member, chunk] of Object.entries(piece as Record<string, Chunk>)) {
    if (!chunks.has(member)) chunks.set(member, chunk);
  }
}

function load(name: string): unknown {
  if (exportsByName.has(name)) return exportsByName.get(name);
  if (name.startsWith("node:")) return globalThis.process.getBuiltinModule(name);
  if (!chunks.has(name)) readPiece(name);
  return exportsByName.set(name, chunks.get(name)!(load, import.meta)).get(name);
}

function cacheFolder(): string {
  try {
    return Deno.env.get("DENO_DIR") ?? "";
  } catch {
    // Its name is not UTF-8.
    return "";
  }
}

// Only the launcher's heap and cache are ours to tend.
if (Deno.env.has("TROTH_STARTED_AS")) {
  askForHugePages();
  foldCacheLog(cacheFolder());
}

if (Deno.args[0] === "--fill-code-cache") {
  Object.keys(index).forEach(readPiece);
  // Deno caches its own modules too, as they are first loaded.
  for (const name of ["node:module", "node:crypto"]) load(name);
  new sqlite.DatabaseSync(":memory:").close();
  try {
    Deno.removeSync(Deno.env.get("TROTH_MARK") ?? "");
  } catch { /* There is no cache. */ }
} else {
  const entry = load(PROGRAM) as { program: Program<string>; start: typeof start };
  // Not awaited, so that Deno finishes with this module and caches its code.
  entry.start(entry.program);
}
