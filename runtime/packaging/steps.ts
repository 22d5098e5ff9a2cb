/** What the packaging scripts share: running other programs, and ending with a plain message. */
import { Failure, messageOf } from "../base/errors.ts";
import { resolvePath } from "../base/paths.ts";
import { ifPresent } from "./tree.ts";

/** `deno task` moves to the root of the checkout, and tells where it was typed. */
export function asTyped(path: string): string {
  return resolvePath(Deno.env.get("INIT_CWD") ?? Deno.cwd(), path);
}

/** Gives what the program prints. */
export function run(program: string, args: string[], options: Deno.CommandOptions = {}): string {
  const result = ifPresent(() => new Deno.Command(program, { args, ...options }).outputSync());
  if (!result) throw new Failure(`${program} is needed, and is not installed`);
  const decoder = new TextDecoder();
  if (!result.success) throw new Failure(`${program} failed:\n${decoder.decode(result.stderr).trimEnd()}`);
  return decoder.decode(result.stdout);
}

export function isInstalled(program: string): boolean {
  return new Deno.Command("sh", { args: ["-c", 'command -v "$0"', program] }).outputSync().success;
}

export async function inTemporaryFolder(work: (folder: string) => void | Promise<void>): Promise<void> {
  const folder = Deno.makeTempDirSync({ prefix: "troth-packaging-" });
  try {
    await work(folder);
  } finally {
    Deno.removeSync(folder, { recursive: true });
  }
}

export async function runScript(name: string, main: () => void | Promise<void>): Promise<void> {
  try {
    await main();
  } catch (error) {
    console.error(`${name}: error: ${messageOf(error)}`);
    Deno.exit(1);
  }
}
