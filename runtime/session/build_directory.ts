import { fromBytes, toBytes } from "../base/bytes.ts";
import { joinPath, resolvePath } from "../base/paths.ts";
import type { Run } from "../evaluator/run.ts";

const MODES = { private: { folder: 0o700, file: 0o600 }, public: { folder: 0o755, file: 0o644 } };

/** Where a program puts the files that it generates. It is made with the first of them. */
export class BuildDirectory {
  readonly path: string;
  written = 0;

  constructor(
    private readonly context: Run,
    path: string,
    private readonly access: keyof typeof MODES,
  ) {
    this.path = resolvePath(context.realHost.currentDirectory(), path);
  }

  has(name: string): boolean {
    return this.context.realHost.files.stat(joinPath(this.path, name)) !== undefined;
  }

  read(name: string): string {
    return fromBytes(this.context.realHost.files.readFile(joinPath(this.path, name)));
  }

  write(name: string, content: string | Uint8Array): void {
    const { realHost: { files }, log } = this.context;
    const { folder, file } = MODES[this.access];
    const path = joinPath(this.path, name);
    if (this.written++ === 0) files.makeDirectories(this.path, folder);
    files.writeFile(path, typeof content === "string" ? toBytes(content) : content, file);
    log.verbose(`Wrote '${path}'`);
  }
}
