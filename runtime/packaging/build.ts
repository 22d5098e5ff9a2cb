/** Builds dist/: a launcher per program in bin/, and the bundles, WASM and runtime in lib/troth/. */
import * as esbuild from "esbuild";
import { archiveOf } from "./piece_archive.ts";
import { buildPieces } from "./pieces.ts";
import { copyTree, filesBelow, removeTree, stem } from "./tree.ts";

const BIN = "dist/bin";
const LIB = "dist/lib/troth";
const POLICIES = "dist/share/troth/policies";

const COMMON: esbuild.BuildOptions = {
  bundle: true,
  platform: "node",
  target: "esnext",
  logLevel: "warning",
  minifyWhitespace: true,
  minifySyntax: true,
};

async function bundlePrograms(paths: string[]): Promise<void> {
  const pieces = await buildPieces(Object.fromEntries(paths.map((path) => [stem(path), path])));
  // By renaming, since running programs read from the old one.
  Deno.writeTextFileSync(`${LIB}/pieces.new`, archiveOf(pieces));
  Deno.renameSync(`${LIB}/pieces.new`, `${LIB}/pieces.archive`);
  await Promise.all(
    paths.map(stem).map((program) =>
      esbuild.build({
        ...COMMON,
        entryPoints: ["runtime/packaging/loader.ts"],
        define: { PROGRAM: JSON.stringify(program) },
        format: "esm",
        outfile: `${LIB}/${program}.js`,
      })
    ),
  );
}

/** Bundles each library that `loadLibrary` names to where its `require` will look. */
async function bundleLibraries(modules: string[]): Promise<void> {
  const source = modules.map((path) => Deno.readTextFileSync(path)).join("\n");
  const names = new Set([...source.matchAll(/\bloadLibrary(?:<[^;]*?>)?\(\s*"([^"]+)"/g)].map((m) => m[1]));
  await Promise.all(
    [...names].filter((name) => !name.startsWith("node:")).map((name) =>
      esbuild.build({
        ...COMMON,
        stdin: { contents: `module.exports = require(${JSON.stringify(name)});`, resolveDir: Deno.cwd() },
        format: "cjs",
        outfile: `${LIB}/node_modules/${name}/index.js`,
      })
    ),
  );
}

/** Copies each file that `readLibraryFile` names to where it will look. */
function copyLibraryFiles(modules: string[]): void {
  const source = modules.map((path) => Deno.readTextFileSync(path)).join("\n");
  for (const [, name] of source.matchAll(/\breadLibraryFile\(\s*"([^"]+)"/g)) {
    const target = `${LIB}/node_modules/${name}`;
    Deno.mkdirSync(target.slice(0, target.lastIndexOf("/")), { recursive: true });
    Deno.copyFileSync(`node_modules/${name}`, target);
  }
}

function placeRuntime(): void {
  const target = `${LIB}/deno`;
  try {
    Deno.removeSync(target);
  } catch { /* The first build has none. */ }
  try {
    Deno.linkSync(Deno.execPath(), target);
  } catch {
    Deno.copyFileSync(Deno.execPath(), target);
  }
}

function writeLauncher(program: string): void {
  const script = Deno.readTextFileSync("runtime/packaging/launcher.sh")
    .replaceAll("@PROGRAM@", program)
    .replace("@LIB@", () => Deno.realPathSync(LIB).replaceAll("'", `'\\''`));
  Deno.writeTextFileSync(`${BIN}/${program}`, script, { mode: 0o755 });
}

async function warmCodeCache(program: string): Promise<void> {
  const { success, stderr } = await new Deno.Command(`${BIN}/${program}`, { args: ["--fill-code-cache"] })
    .output();
  if (!success) throw new Error(`${program} does not start:\n${new TextDecoder().decode(stderr)}`);
}

const files = [...filesBelow("runtime"), ...filesBelow("wasm-core")];
const modules = files.filter((path) => path.endsWith(".ts"));
const programs = modules.filter((path) => path.startsWith("runtime/cli/cf-"));
const workers = modules.filter((path) => path.endsWith("_worker.ts"));

Deno.umask(0o022);
Deno.mkdirSync(BIN, { recursive: true });
Deno.mkdirSync(`${LIB}/cache`, { recursive: true });
Deno.chmodSync(`${LIB}/cache`, 0o700);
await bundlePrograms(programs);
await esbuild.build({
  ...COMMON,
  entryPoints: Object.fromEntries(workers.map((path) => [stem(path), path])),
  format: "esm",
  outdir: LIB,
});
await bundleLibraries(modules);
copyLibraryFiles(modules);
await esbuild.stop();
for (const path of files.filter((path) => path.endsWith(".wasm"))) {
  Deno.copyFileSync(path, `${LIB}/${stem(path)}.wasm`);
}
placeRuntime();
removeTree(POLICIES);
copyTree("policies", POLICIES);
programs.map(stem).forEach(writeLauncher);
for (const program of ["cf-agent", "cf-promises"]) await warmCodeCache(program);
