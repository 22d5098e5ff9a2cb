/** Builds dist/: a launcher per program in bin/, the code and runtime in lib/troth/, and the policies in share/. */
import { Bundles } from "./bundles.ts";
import { fillCodeCache, launchers } from "./launchers.ts";
import { CODE_CACHE, DIST, NOTICES, POLICIES, RUNTIME } from "./layout.ts";
import { thirdPartyNotices } from "./notices.ts";
import { requireCachedPieces, requireScriptEvaluation } from "./runtime_check.ts";
import { runScript } from "./steps.ts";
import { filesBelow, readFile, readTree, removeTree, type Tree, writeTree } from "./tree.ts";

/** What an earlier build left would otherwise be shipped. */
function removeAllBut(tree: Tree): void {
  for (const path of ["bin", "lib", "share"].flatMap((folder) => [...filesBelow(`${DIST}/${folder}`)])) {
    const name = path.slice(DIST.length + 1);
    if (!tree.has(name) && name !== RUNTIME) Deno.removeSync(path);
  }
}

function placeRuntime(): void {
  removeTree(`${DIST}/${RUNTIME}`);
  try {
    Deno.linkSync(Deno.execPath(), `${DIST}/${RUNTIME}`);
  } catch {
    writeTree(DIST, new Map([[RUNTIME, readFile(Deno.execPath())]]));
  }
}

await runScript("build", async () => {
  requireScriptEvaluation();
  const bundles = await Bundles.build();
  const tree: Tree = new Map([
    ...bundles.tree,
    ...launchers(`${Deno.cwd()}/${DIST}`),
    ...readTree("policies", POLICIES),
    [NOTICES, { content: thirdPartyNotices(bundles.borrowed) }],
  ]);
  writeTree(DIST, tree);
  removeTree(`${DIST}/${CODE_CACHE}`);
  removeAllBut(tree);
  placeRuntime();
  Deno.mkdirSync(`${DIST}/${CODE_CACHE}`, { recursive: true, mode: 0o700 });
  fillCodeCache(DIST);
  requireCachedPieces(`${DIST}/${CODE_CACHE}`);
});
