/** A single-file executable: unpacker.sh, and an archive of the build for it to unpack. */
import { createHash } from "node:crypto";
import { writeArchive } from "./archive.ts";
import { builtFiles } from "./installation.ts";
import { launchers, shellQuoted } from "./launchers.ts";
import { CODE_CACHE } from "./layout.ts";
import { run } from "./steps.ts";
import { writeTree } from "./tree.ts";

const COMPILE_FLAGS = [
  // Its place would be the temporary folder, where another user could plant code.
  "--no-code-cache",
  "--no-config",
  "--no-lock",
  "--no-remote",
  "--no-check",
  "--no-prompt",
  "-A",
];

export class SingleFiles {
  readonly #archive: Uint8Array;
  readonly #template: string;

  /** `stage` is an empty folder that lasts as long as this does. */
  constructor(private readonly stage: string, quick: boolean) {
    const files = new Map([...builtFiles(), ...launchers("/usr/local")]);
    writeTree(`${stage}/root`, files);
    Deno.mkdirSync(`${stage}/root/${CODE_CACHE}`, { mode: 0o700 });
    writeArchive(`${stage}/payload.tar.gz`, `${stage}/root`, ["bin", "lib", "share"], quick);
    this.#archive = Deno.readFileSync(`${stage}/payload.tar.gz`);
    this.#template = Deno.readTextFileSync(`${import.meta.dirname}/unpacker.sh`)
      .replace("@BUILD@", createHash("sha256").update(this.#archive).digest("hex").slice(0, 16))
      .replace("@FILES@", () => [...files.keys()].map(shellQuoted).join(" "));
  }

  /** `payload` is a command that prints the archive. */
  #unpacker(program: string, payload: string): string {
    return this.#template.replaceAll("@PROGRAM@", program).replace("@PAYLOAD@", () => payload);
  }

  writeSelfUnpacking(program: string, path: string): void {
    const script = this.#unpacker(program, `tail -c ${this.#archive.length} -- "$0"`);
    Deno.writeTextFileSync(path, script);
    Deno.writeFileSync(path, this.#archive, { append: true });
    Deno.chmodSync(path, 0o755);
  }

  /** Deno takes its base binary from DENORT_BIN, or downloads it. */
  writeCompiled(program: string, path: string): void {
    const unpacker = this.#unpacker(program, 'TROTH_PRINT_PAYLOAD=1 "$0"');
    Deno.writeTextFileSync(`${this.stage}/unpacker.sh`, unpacker);
    Deno.copyFileSync(`${import.meta.dirname}/carrier.ts`, `${this.stage}/carrier.ts`);
    const included = ["--include=unpacker.sh", "--include=payload.tar.gz"];
    run(Deno.execPath(), ["compile", ...COMPILE_FLAGS, ...included, `--output=${path}`, "carrier.ts"], {
      cwd: this.stage,
    });
  }
}
