/** `install.ts install|uninstall`, with PREFIX and DESTDIR in the environment. */
import { Failure } from "../base/errors.ts";
import { dirname, resolvePath } from "../base/paths.ts";
import { installation } from "./installation.ts";
import { fillCodeCache } from "./launchers.ts";
import { CODE_CACHE, LIB } from "./layout.ts";
import { runScript } from "./steps.ts";
import { ifPresent, removeTree, writeTree } from "./tree.ts";

/** Lists the installed files, so that those and no others are replaced or removed. */
const MANIFEST = `${LIB}/installed-files`;

function installedFiles(root: string): string[] {
  return ifPresent(() => Deno.readTextFileSync(`${root}/${MANIFEST}`))?.split("\n").filter(Boolean) ?? [];
}

/** Takes Troth's own folders too once they are empty, but not the shared ones such as bin. */
function removeFiles(root: string, names: readonly string[]): void {
  for (const name of names) {
    ifPresent(() => Deno.removeSync(`${root}/${name}`));
    for (let folder = dirname(name); folder.split("/").includes("troth"); folder = dirname(folder)) {
      if (ifPresent(() => [...Deno.readDirSync(`${root}/${folder}`)])?.length) break;
      ifPresent(() => Deno.removeSync(`${root}/${folder}`));
    }
  }
}

async function install(root: string, prefix: string): Promise<void> {
  const tree = await installation(prefix);
  const earlier = installedFiles(root);
  const names = [...tree.keys()];
  const foreign = names.find((name) =>
    !earlier.includes(name) && ifPresent(() => Deno.lstatSync(`${root}/${name}`))
  );
  if (foreign) {
    throw new Failure(
      `${root}/${foreign} was not put there by make install: remove it, or choose another PREFIX`,
    );
  }
  const writeManifest = (listed: string[]) =>
    writeTree(root, new Map([[MANIFEST, { content: `${[...new Set(listed)].join("\n")}\n` }]]));
  // First, so that an installation that is cut short can be repeated or removed.
  writeManifest([...earlier, ...names]);
  writeTree(root, tree);
  removeFiles(root, earlier.filter((name) => !tree.has(name)));
  writeManifest(names);
  removeTree(`${root}/${CODE_CACHE}`);
  Deno.mkdirSync(`${root}/${CODE_CACHE}`, { mode: 0o700 });
  if (root === prefix) fillCodeCache(root);
  console.log(`Installed Troth: the programs are in ${root}/bin`);
}

function uninstall(root: string): void {
  const names = installedFiles(root);
  if (names.length === 0) throw new Failure(`make install has put nothing in ${root}: give the same PREFIX`);
  removeTree(`${root}/${CODE_CACHE}`);
  removeFiles(root, [...names, MANIFEST]);
  console.log(`Removed Troth from ${root}`);
}

/** Some shells leave the tilde in `PREFIX=~/troth`. */
function folderIn(variable: string): string {
  const path = Deno.env.get(variable)?.replace(/^~(?=\/|$)/, () => Deno.env.get("HOME") ?? "~");
  return path ? resolvePath(Deno.cwd(), path).replace(/^\/$/, "") : "";
}

await runScript(Deno.args[0], () => {
  const prefix = folderIn("PREFIX");
  const root = folderIn("DESTDIR") + prefix;
  return Deno.args[0] === "uninstall" ? uninstall(root) : install(root, prefix);
});
