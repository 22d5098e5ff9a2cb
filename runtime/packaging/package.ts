/** `package.ts [--quick] [FOLDER]` leaves a .tar.gz and a .deb in dist/, or in that folder. */
import { TROTH_VERSION } from "../base/version.ts";
import { Arguments } from "../cli/arguments.ts";
import { buildDebianPackage } from "./debian.ts";
import { installation } from "./installation.ts";
import { CODE_CACHE, DIST } from "./layout.ts";
import { inTemporaryFolder, run, runScript } from "./steps.ts";
import { writeTree } from "./tree.ts";

const FLAGS = { quick: { doc: "Spend no time on compression" } } as const;

async function buildArchive(stage: string, outputFolder: string, quick: boolean): Promise<string> {
  const name = `troth-${TROTH_VERSION}-${Deno.build.os}-${Deno.build.arch}`;
  writeTree(`${stage}/${name}`, await installation("/usr/local"));
  Deno.mkdirSync(`${stage}/${name}/${CODE_CACHE}`, { mode: 0o700 });
  const path = `${outputFolder}/${name}.tar.gz`;
  const rootOwned = ["--owner=0", "--group=0", "--numeric-owner"];
  run("tar", [...rootOwned, "--sort=name", "-I", quick ? "gzip -1" : "gzip", "-cf", path, "-C", stage, name]);
  return path;
}

await runScript("package", async () => {
  const args = new Arguments(FLAGS, Deno.args);
  const [outputFolder = DIST] = args.operands;
  for (const build of [buildArchive, buildDebianPackage]) {
    await inTemporaryFolder(async (folder) => {
      console.log(await build(`${folder}/stage`, outputFolder, args.has("quick")));
    });
  }
});
