/** The code of lib/troth: the pieces, a loader for each program, the workers and the libraries. */
import * as esbuild from "esbuild";
import { LIB } from "./layout.ts";
import { archiveOf } from "./piece_archive.ts";
import { buildPieces } from "./pieces.ts";
import { programNames } from "./programs.ts";
import { filesBelow, readFile, stem, type Tree } from "./tree.ts";

export class Bundles {
  readonly tree: Tree = new Map();
  /** The files of npm packages that went in. */
  readonly borrowed: string[] = [];

  /** Gives the bundles of the sources in the working directory. */
  static async build(): Promise<Bundles> {
    const files = [...filesBelow("runtime"), ...filesBelow("wasm-core")];
    const source = files.filter((path) => path.endsWith(".ts")).map((path) => Deno.readTextFileSync(path))
      .join("\n");
    const namesIn = (call: RegExp) => [...new Set([...source.matchAll(call)].map(([, name]) => name))];
    const bundles = new Bundles();
    await Promise.all([
      bundles.addPieces(),
      ...programNames().map((program) => bundles.addLoader(program)),
      ...files.filter((path) => path.endsWith("_worker.ts")).map((path) => bundles.addWorker(path)),
      ...namesIn(/\bloadLibrary(?:<[^;]*?>)?\(\s*"(?!node:)([^"]+)"/g).map((name) =>
        bundles.addLibrary(name)
      ),
    ]);
    await esbuild.stop();
    for (const name of namesIn(/\breadLibraryFile\(\s*"([^"]+)"/g)) bundles.addLibraryFile(name);
    for (const path of files.filter((path) => path.endsWith(".wasm"))) {
      bundles.tree.set(`${LIB}/${stem(path)}.wasm`, readFile(path));
    }
    return bundles;
  }

  private async addPieces(): Promise<void> {
    const entries = Object.fromEntries(programNames().map((name) => [name, `runtime/cli/${name}.ts`]));
    this.tree.set(`${LIB}/pieces.archive`, { content: archiveOf(await buildPieces(entries)) });
  }

  private addLoader(program: string): Promise<void> {
    return this.add(`${program}.js`, {
      entryPoints: ["runtime/packaging/loader.ts"],
      define: { PROGRAM: JSON.stringify(program) },
      format: "esm",
    });
  }

  private addWorker(path: string): Promise<void> {
    return this.add(`${stem(path)}.js`, { entryPoints: [path], format: "esm" });
  }

  /** It goes where the `require` of `loadLibrary` will look. */
  private addLibrary(name: string): Promise<void> {
    return this.add(`node_modules/${name}/index.js`, {
      stdin: { contents: `module.exports = require(${JSON.stringify(name)});`, resolveDir: Deno.cwd() },
      format: "cjs",
    });
  }

  private addLibraryFile(name: string): void {
    const path = `node_modules/${name}`;
    this.tree.set(`${LIB}/${path}`, readFile(path));
    this.borrowed.push(path);
  }

  private async add(name: string, options: esbuild.BuildOptions): Promise<void> {
    const { outputFiles, metafile } = await esbuild.build({
      ...options,
      bundle: true,
      platform: "node",
      target: "esnext",
      logLevel: "warning",
      minifyWhitespace: true,
      minifySyntax: true,
      write: false,
      metafile: true,
    });
    this.tree.set(`${LIB}/${name}`, { content: outputFiles[0].contents });
    this.borrowed.push(...Object.keys(metafile.inputs).filter((path) => path.includes("node_modules/")));
  }
}
