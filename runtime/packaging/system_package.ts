/** What the Debian and RPM packages have in common. */
import { gzipSync } from "node:zlib";
import { basename } from "../base/paths.ts";
import { CODE_CACHE } from "./layout.ts";
import { installationFor, type Target } from "./target.ts";
import { bytesOf, type Tree, writeTree } from "./tree.ts";

/** The cache changes at run time, so it cannot be under /usr. */
const CACHE = "/var/cache/troth";

export const OLDEST_GLIBC = "2.28";
export const SUMMARY = "configuration management that runs CFEngine 3 policy";
export const DESCRIPTION = `Troth runs CFEngine 3 policy unchanged and talks to CFEngine hosts. Its
programs keep their cf-* names. The package holds its own Deno runtime, and
enables and starts no service.`;

/** `.invalid` is reserved for an address that reaches nobody. */
export function maintainer(): string {
  return Deno.env.get("MAINTAINER") || "Troth maintainers <maintainers@troth.invalid>";
}

export function compressed(content: string | Uint8Array) {
  return { content: gzipSync(content, { level: 9 }) };
}

/** By their paths below the root. */
export async function packagedFiles(target: Target): Promise<Tree> {
  const files: Tree = new Map();
  for (const [name, file] of await installationFor(target, "/usr")) {
    if (name.startsWith("share/man/")) files.set(`usr/${name}.gz`, compressed(bytesOf(file)));
    else files.set(`usr/${name}`, file);
  }
  return files;
}

export function writeRoot(root: string, files: Tree): void {
  writeTree(root, files);
  Deno.symlinkSync(CACHE, `${root}/usr/${CODE_CACHE}`);
}

/** It takes the arguments that dpkg gives. */
export function maintainerScript(name: "postinst" | "prerm" | "postrm", files: Tree): string {
  const units = [...files.keys()].filter((name) => name.endsWith(".service")).map(basename).join(" ");
  return Deno.readTextFileSync(`${import.meta.dirname}/debian/${name}`)
    .replaceAll("@UNITS@", units).replaceAll("@CACHE@", CACHE);
}
