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

const sources = ["runtime", "wasm-core"]
  .flatMap((folder) => [...filesBelow(`${PROJECT}/${folder}`)])
  .filter((path) => path.endsWith(".ts"))
  .map((path) => path.slice(PROJECT.length + 1));
const allImports = sources.flatMap(importsOf);
const imports = allImports.filter(({ importer, imported }) => folderOf(importer) !== folderOf(imported));
const isTest = (path) => path.endsWith("_test.ts");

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

Deno.test("imports: no files import each other in a circle", () => {
  const graph = Map.groupBy(allImports, ({ importer }) => importer);
  const done = new Set();
  const circles = [];
  function visit(path, trail) {
    if (trail.includes(path)) return circles.push([...trail.slice(trail.indexOf(path)), path].join(" > "));
    if (done.has(path)) return;
    for (const { imported } of graph.get(path) ?? []) visit(imported, [...trail, path]);
    done.add(path);
  }
  for (const path of sources) visit(path, []);
  assert.deepEqual(circles, []);
});

Deno.test("imports: promise types and functions do not import each other", () => {
  const isBetween = ({ importer, imported }) =>
    [importer, imported].every((path) => /^runtime\/(promises|functions)\//.test(path));
  assert.deepEqual(imports.filter(isBetween), []);
});

/** What could write, or tell the run's mode. The types keep these from a check; this keeps it from fetching them. */
const BEHIND_THE_DOOR =
  /^runtime\/(evaluator\/(run|open_run|bundles|judgement|function_calls|keeping\/(?!outcome\.ts).*)|host\/(rehearsal|libc|files\/(open|overlay|staging|steps\/(?!steps\.ts).*)|processes\/open|databases\/blocking_sql))\.ts$/;
const WAYS_ROUND =
  /\bDeno\.|\bopenHost\b|\bnew State\b|\bimport \{[^}]*\bsignal\b|\bas (unknown|any|Host|FileSystem|State)\b/;

Deno.test("imports: promise types and functions have no way round the door", () => {
  const isCheck = (path) => /^runtime\/(promises|functions|peers)\//.test(path) && !isTest(path);
  const sourceOf = (path) => Deno.readTextFileSync(`${PROJECT}/${path}`);
  const takesValues = ({ importer, imported }) =>
    !new RegExp(`import type [^;]*/${imported.split("/").at(-1)}";`).test(sourceOf(importer)) ||
    imported.includes("/evaluator/");
  assert.deepEqual(
    allImports.filter((edge) =>
      isCheck(edge.importer) && BEHIND_THE_DOOR.test(edge.imported) && takesValues(edge)
    ),
    [],
  );
  assert.deepEqual(sources.filter((path) => isCheck(path) && WAYS_ROUND.test(sourceOf(path))), []);
});
