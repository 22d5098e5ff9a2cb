/** `deno task reference` */
import { runScript } from "../steps.ts";
import { removeTree, writeTree } from "../tree.ts";
import { REFERENCE, referencePages } from "./pages.ts";

await runScript("reference", async () => {
  const pages = await referencePages();
  removeTree(REFERENCE);
  writeTree(REFERENCE, new Map([...pages].map(([name, content]) => [name, { content }])));
});
