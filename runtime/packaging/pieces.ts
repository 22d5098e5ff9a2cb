/**
 * Bundles the programs into pieces that `loader.ts` can load synchronously.
 *
 * esbuild splits the code into chunks, with a cut at each `onDemand(name)`. Each chunk is turned from a module
 * into a function, and a piece is a script that holds a chunk together with those that it needs.
 */
import * as esbuild from "esbuild";
import { dirname, resolve } from "node:path";
import { addIfNew } from "../base/sets.ts";
import { asFunction, type Chunk, chunkName } from "./chunk_function.ts";

const OUT = "/pieces";
/** Every program loads it, so no later piece repeats it. */
const COMMON_CODE = "runtime/session/session.ts";
/** Marks a module at which a piece begins. */
const START = "start:";

function importPathOf(source: string, name: string, path: string): string {
  const found = new RegExp(`import \\{[^}]*\\b${name}\\b[^}]*\\} from "([^"]+)"`).exec(source)?.[1];
  if (found === undefined) throw new Error(`${path}: onDemand(${name}) does not name an import`);
  return found;
}

const cutAtOnDemand: esbuild.Plugin = {
  name: "on-demand",
  setup: (build) =>
    build.onLoad({ filter: /\.ts$/, namespace: "file" }, ({ path }) => {
      const source = Deno.readTextFileSync(path);
      const exportsStart = /\/cli\/cf-\w+\.ts$/.test(path) ? "export { start };" : "";
      if (path.endsWith("/on_demand.ts")) return undefined;
      const cut = (_: string, name: string) =>
        `(import(${
          JSON.stringify(START + resolve(dirname(path), importPathOf(source, name, path)))
        }).${name})`;
      return { loader: "ts", contents: source.replace(/\bonDemand\(\s*(\w+),?\s*\)/g, cut) + exportsStart };
    }),
};

/** esbuild groups modules by the starts that reach them. As all reach the common code, that stays one chunk. */
const startWithCommonCode: esbuild.Plugin = {
  name: "start",
  setup(build) {
    build.onResolve({ filter: new RegExp(`^${START}`) }, ({ path }) => ({
      path: path.slice(START.length),
      namespace: "start",
    }));
    build.onLoad({ filter: /./, namespace: "start" }, ({ path }) => ({
      contents: `import "./${COMMON_CODE}"; export * from ${JSON.stringify(path)};`,
      resolveDir: Deno.cwd(),
    }));
  },
};

function closureOf(name: string, chunks: ReadonlyMap<string, Chunk>, found = new Set<string>()): Set<string> {
  if (addIfNew(found, name)) {
    for (const need of chunks.get(name)!.needs) closureOf(need, chunks, found);
  }
  return found;
}

/** Gives the scripts by name. Each program, by its name, makes a piece that holds all that it needs at first. */
export async function buildPieces(entries: Readonly<Record<string, string>>): Promise<Map<string, string>> {
  const { outputFiles, metafile } = await esbuild.build({
    entryPoints: Object.entries({ ...entries, common: COMMON_CODE })
      .map(([name, path]) => ({ in: START + resolve(path), out: name })),
    bundle: true,
    splitting: true,
    minify: true,
    format: "esm",
    platform: "node",
    target: "esnext",
    define: { "import.meta.main": "false" },
    plugins: [cutAtOnDemand, startWithCommonCode],
    outdir: OUT,
    write: false,
    metafile: true,
    logLevel: "warning",
  });
  const chunks = new Map(outputFiles.map(({ path, text }) => [chunkName(path), asFunction(text)]));
  const common = closureOf("common", chunks);
  const starts = Object.entries(metafile.outputs).filter(([, { entryPoint }]) => entryPoint)
    .map(([path]) => chunkName(path)).filter((name) => name !== "common");
  return new Map(starts.map((start) => {
    const members = [...closureOf(start, chunks)].filter((name) => start in entries || !common.has(name));
    return [
      start,
      `({${members.map((name) => `${JSON.stringify(name)}:${chunks.get(name)!.code}`).join(",\n")}})`,
    ];
  }));
}
