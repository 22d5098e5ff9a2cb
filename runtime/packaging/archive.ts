import { run } from "./steps.ts";

/** Writes a .tar.gz of `names` in `folder`, all owned by root. */
export function writeArchive(path: string, folder: string, names: string[], quick: boolean): void {
  const rootOwned = ["--owner=0", "--group=0", "--numeric-owner"];
  const compressor = quick ? "gzip -1" : "gzip";
  run("tar", [...rootOwned, "--sort=name", "-I", compressor, "-cf", path, "-C", folder, ...names]);
}
