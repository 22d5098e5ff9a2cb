/** The Debian package. */
import { createHash } from "node:crypto";
import { TROTH_VERSION } from "../base/version.ts";
import { DOCS, NOTICES, RUNTIME } from "./layout.ts";
import { run } from "./steps.ts";
import * as common from "./system_package.ts";
import type { Target } from "./target.ts";
import { bytesOf, type Tree, writeTree } from "./tree.ts";

const LINTIAN_OVERRIDES = `# The runtime is shipped as Deno's makers build it.
troth: embedded-library * [usr/${RUNTIME}]
`;

const COPYRIGHT = `Troth is shipped with the Deno runtime and with libraries from npm. Their
copyright notices and licences are in /usr/${NOTICES}.

On Debian, the Apache License 2.0 is also in /usr/share/common-licenses/Apache-2.0.
`;

function versionOf({ revision }: Target): string {
  return revision ? `${TROTH_VERSION}-${revision}` : TROTH_VERSION;
}

function control(target: Target, files: Tree): string {
  const kilobytes = [...files.values()].reduce(
    (sum, file) => sum + Math.ceil(bytesOf(file).length / 1024),
    0,
  );
  return `Package: troth
Version: ${versionOf(target)}
Architecture: ${target.architecture.debian}
Maintainer: ${common.maintainer()}
Installed-Size: ${kilobytes}
Depends: libc6 (>= ${common.OLDEST_GLIBC}), libcrypt1 | libc6 (<< 2.29), libgcc-s1 | libgcc1, libssl3 | libssl1.1 (>= 1.1.1)
Conflicts: cfengine3, cfengine-community, cfengine-nova
Section: admin
Priority: optional
Description: ${common.SUMMARY}
${common.DESCRIPTION.replace(/^/gm, " ")}
`;
}

function changelog(target: Target): string {
  return `troth (${versionOf(target)}) unstable; urgency=medium

  * Troth ${TROTH_VERSION}, on Deno ${Deno.version.deno}.

 -- ${common.maintainer()}  ${new Date().toUTCString().replace("GMT", "+0000")}
`;
}

function controlFiles(target: Target, files: Tree): Tree {
  const sums = [...files].map(([name, file]) =>
    `${createHash("md5").update(bytesOf(file)).digest("hex")}  ${name}\n`
  );
  const tree: Tree = new Map([
    ["control", { content: control(target, files) }],
    ["md5sums", { content: sums.join("") }],
  ]);
  for (const script of ["postinst", "prerm", "postrm"] as const) {
    tree.set(script, { content: common.maintainerScript(script, files), executable: true });
  }
  return tree;
}

async function debianFiles(target: Target): Promise<Tree> {
  const files = await common.packagedFiles(target);
  files.set(`usr/${DOCS}/copyright`, { content: COPYRIGHT });
  const changelogName = target.revision ? "changelog.Debian.gz" : "changelog.gz";
  return files.set(`usr/${DOCS}/${changelogName}`, common.compressed(changelog(target)))
    .set("usr/share/lintian/overrides/troth", { content: LINTIAN_OVERRIDES });
}

/** Assembles it in the empty folder `stage`, and gives the path of the package. */
export async function buildDebianPackage(
  stage: string,
  outputFolder: string,
  target: Target,
): Promise<string> {
  const files = await debianFiles(target);
  common.writeRoot(stage, files);
  writeTree(`${stage}/DEBIAN`, controlFiles(target, files));
  const path = `${outputFolder}/troth_${versionOf(target)}_${target.architecture.debian}.deb`;
  const compression = target.quick ? ["-Znone"] : ["-Zxz", "-z3"];
  run("dpkg-deb", ["--root-owner-group", ...compression, "--build", stage, path]);
  return path;
}
