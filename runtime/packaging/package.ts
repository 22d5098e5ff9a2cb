/** `package.ts [FOLDER]` leaves a .tar.gz, a .deb and an .rpm in dist/, or in that folder. */
import { Failure } from "../base/errors.ts";
import { resolvePath } from "../base/paths.ts";
import { TROTH_VERSION } from "../base/version.ts";
import { Arguments } from "../cli/arguments.ts";
import { writeArchive } from "./archive.ts";
import { buildDebianPackage } from "./debian.ts";
import { CODE_CACHE, DIST, RUNTIME } from "./layout.ts";
import { buildRpmPackage } from "./rpm.ts";
import { inTemporaryFolder, isInstalled, runScript } from "./steps.ts";
import { installationFor, runtimeAt, type Target } from "./target.ts";
import { writeTree } from "./tree.ts";

const FLAGS = {
  formats: { value: "FORMATS", doc: "Some of tar, deb and rpm; by default, all whose tool is installed" },
  runtime: { value: "FILE", doc: "The Deno to ship, which decides the architecture" },
  revision: { value: "NUMBER", doc: "The revision of the .deb and the release of the .rpm" },
  quick: { doc: "Spend no time on compression" },
} as const;

async function buildArchive(stage: string, outputFolder: string, target: Target): Promise<string> {
  const name = `troth-${TROTH_VERSION}-linux-${target.architecture.machine}`;
  writeTree(`${stage}/${name}`, await installationFor(target, "/usr/local"));
  Deno.mkdirSync(`${stage}/${name}/${CODE_CACHE}`, { mode: 0o700 });
  const path = `${outputFolder}/${name}.tar.gz`;
  writeArchive(path, stage, [name], target.quick);
  return path;
}

const FORMATS = new Map([
  ["tar", { tool: "tar", build: buildArchive }],
  ["deb", { tool: "dpkg-deb", build: buildDebianPackage }],
  ["rpm", { tool: "rpmbuild", build: buildRpmPackage }],
]);

function formatsAtHand(): string[] {
  return [...FORMATS].filter(([name, { tool }]) => {
    if (isInstalled(tool)) return true;
    console.log(`No .${name} is made, since ${tool} is not installed`);
    return false;
  }).map(([name]) => name);
}

await runScript("package", async () => {
  const args = new Arguments(FLAGS, Deno.args);
  const outputFolder = resolvePath(Deno.cwd(), args.operands[0] ?? DIST);
  const revision = args.value("revision");
  if (!/^[1-9]\d*$/.test(revision ?? "1")) {
    throw new Failure(`the revision is a number from 1, not '${revision}'`);
  }
  const formats = (args.has("formats") ? args.list("formats") : formatsAtHand()).map((name) => {
    const format = FORMATS.get(name);
    if (!format) throw new Failure(`'${name}' is not one of ${[...FORMATS.keys()].join(", ")}`);
    return format;
  });
  const runtime = runtimeAt(args.value("runtime") ?? `${DIST}/${RUNTIME}`);
  const target = { ...runtime, revision, quick: args.has("quick") };
  Deno.mkdirSync(outputFolder, { recursive: true });
  for (const { build } of formats) {
    await inTemporaryFolder(async (folder) =>
      console.log(await build(`${folder}/stage`, outputFolder, target))
    );
  }
});
