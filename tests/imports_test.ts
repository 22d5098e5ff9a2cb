/** Imports point one way; see docs/architecture.md. */
import assert from "node:assert/strict";
import { dirname, resolvePath } from "../runtime/base/paths.ts";
import { filesBelow } from "../runtime/packaging/tree.ts";
import { PROJECT } from "./support/packaging.ts";

/** From the top. A folder may import from its own layer and those below, but never in a circle. */
const LAYERS = [
  ["packaging"],
  ["cli"],
  ["programs"],
  ["session"],
  ["promises", "functions"],
  ["peers"],
  ["evaluator"],
  ["controls"],
  ["language"],
  ["net", "state", "output"],
  ["host"],
  ["wasm-core"],
  ["base", "policies"],
];

function folderOf(path) {
  const [top, second] = path.split("/");
  return top === "runtime" ? second : top;
}

function depthOf(folder) {
  return LAYERS.findIndex((layer) => layer.includes(folder));
}

/** Imports of types count too. */
function importsOf(path) {
  const source = Deno.readTextFileSync(`${PROJECT}/${path}`);
  return [...source.matchAll(/\b(?:from |import ?\(?)"(\.[^"]+)"/g)].map(([, specifier]) => ({
    importer: path,
    imported: resolvePath(`/${dirname(path)}`, specifier).slice(1),
  }));
}

const imports = ["runtime", "wasm-core"]
  .flatMap((folder) => [...filesBelow(`${PROJECT}/${folder}`)])
  .filter((path) => path.endsWith(".ts"))
  .flatMap((path) => importsOf(path.slice(PROJECT.length + 1)))
  .filter(({ importer, imported }) => folderOf(importer) !== folderOf(imported));

function foldersReachedFrom(folder, reached = new Set()) {
  for (const { importer, imported } of imports) {
    if (folderOf(importer) !== folder || reached.has(folderOf(imported))) continue;
    foldersReachedFrom(folderOf(imported), reached.add(folderOf(imported)));
  }
  return reached;
}

Deno.test("imports: none points at a higher layer, or outside the product", () => {
  assert.ok(
    imports.some(({ importer, imported }) =>
      folderOf(importer) === "cli" && folderOf(imported) === "programs"
    ),
  );
  const wrong = imports.filter(({ importer, imported }) =>
    !/^(?:runtime|wasm-core|policies)\//.test(imported) ||
    depthOf(folderOf(imported)) < depthOf(folderOf(importer))
  );
  assert.deepEqual(wrong, []);
});

Deno.test("imports: no folders import each other in a circle", () => {
  const withinLayers = imports.filter(({ importer, imported }) =>
    depthOf(folderOf(imported)) === depthOf(folderOf(importer))
  );
  const circular = withinLayers.filter(({ importer, imported }) =>
    foldersReachedFrom(folderOf(imported)).has(folderOf(importer))
  );
  assert.deepEqual(circular, []);
});
