import assert from "node:assert/strict";
import { fileURLToPath } from "node:url";
import { Scratch } from "../../tests/support/scratch.ts";
import { archiveOf } from "./piece_archive.ts";

Deno.test("loader: a changed piece of the same name and length is not taken from the code cache", () => {
  using s = new Scratch();
  const loader = Deno.readTextFileSync(fileURLToPath(import.meta.resolve("./loader.ts")))
    .replace("declare const PROGRAM: string;", 'const PROGRAM = "main";')
    .replace(/(?<=from ")\.\/[^"]+/g, (specifier) => import.meta.resolve(specifier));
  const args = ["run", "-A", "--no-config", "--v8-flags=--no-lazy", s.write("loader.ts", loader)];
  for (const word of ["old", "new"]) {
    const script = `({ main: () => ({ start: () => console.log("${word}") }) })`.padEnd(50_000);
    s.write("pieces.archive", archiveOf(new Map([["main", script]])));
    const { stdout } = new Deno.Command(Deno.execPath(), { args, env: { DENO_DIR: s.path("cache") } })
      .outputSync();
    assert.equal(new TextDecoder().decode(stdout), `${word}\n`);
  }
});
