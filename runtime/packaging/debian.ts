/** The Debian package. */
import { createHash } from "node:crypto";
import { gzipSync } from "node:zlib";
import { basename } from "../base/paths.ts";
import { TROTH_VERSION } from "../base/version.ts";
import { installation } from "./installation.ts";
import { CODE_CACHE, DOCS, NOTICES } from "./layout.ts";
import { run } from "./steps.ts";
import { bytesOf, type Tree, writeTree } from "./tree.ts";

/** The cache changes at run time, so it cannot be under /usr. */
const CACHE = "/var/cache/troth";

function control(architecture: string, files: Tree): string {
  const kilobytes = [...files.values()].reduce(
    (sum, file) => sum + Math.ceil(bytesOf(file).length / 1024),
    0,
  );
  return `Package: troth
Version: ${TROTH_VERSION}
Architecture: ${architecture}
Maintainer: ${Deno.env.get("MAINTAINER") || "Troth maintainers <root@localhost>"}
Installed-Size: ${kilobytes}
Depends: libc6 (>= 2.34), libcrypt1, libgcc-s1, libssl3
Conflicts: cfengine3, cfengine-community, cfengine-nova
Section: admin
Priority: optional
Description: configuration management that runs CFEngine 3 policy
 Troth runs CFEngine 3.21 policy unchanged and talks to CFEngine hosts. Its
 programs keep their cf-* names. The package holds its own Deno runtime, and
 enables and starts no service.
`;
}

function controlFiles(architecture: string, files: Tree): Tree {
  const units = [...files.keys()].filter((name) => name.endsWith(".service")).map(basename).join(" ");
  const sums = [...files].map(([name, file]) =>
    `${createHash("md5").update(bytesOf(file)).digest("hex")}  ${name}\n`
  );
  const tree: Tree = new Map([
    ["control", { content: control(architecture, files) }],
    ["md5sums", { content: sums.join("") }],
  ]);
  for (const script of ["postinst", "prerm", "postrm"]) {
    const template = Deno.readTextFileSync(`${import.meta.dirname}/debian/${script}`);
    tree.set(script, {
      content: template.replaceAll("@UNITS@", units).replaceAll("@CACHE@", CACHE),
      executable: true,
    });
  }
  return tree;
}

async function packagedFiles(): Promise<Tree> {
  const files: Tree = new Map();
  for (const [name, file] of await installation("/usr")) {
    if (name.startsWith("share/man/")) files.set(`usr/${name}.gz`, { content: gzipSync(bytesOf(file)) });
    else files.set(`usr/${name === NOTICES ? `${DOCS}/copyright` : name}`, file);
  }
  return files;
}

/** Assembles it in the empty folder `stage`, and gives the path of the package. */
export async function buildDebianPackage(
  stage: string,
  outputFolder: string,
  quick: boolean,
): Promise<string> {
  const architecture = run("dpkg", ["--print-architecture"]).trim();
  const files = await packagedFiles();
  writeTree(stage, files);
  writeTree(`${stage}/DEBIAN`, controlFiles(architecture, files));
  Deno.symlinkSync(CACHE, `${stage}/usr/${CODE_CACHE}`);
  const path = `${outputFolder}/troth_${TROTH_VERSION}_${architecture}.deb`;
  const compression = quick ? ["-Znone"] : ["-Zxz", "-z3"];
  run("dpkg-deb", ["--root-owner-group", ...compression, "--build", stage, path]);
  return path;
}
