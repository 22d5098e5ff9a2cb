/** Where the other programs of this installation are. */
import { encodeText } from "../base/bytes.ts";
import { resolvePath } from "../base/paths.ts";

/** The command that starts one of them: a single executable, unless this code runs from the sources. */
export function ownProgram(name: string): string[] {
  const here = encodeText(Deno.realPathSync(import.meta.dirname!));
  return import.meta.url.endsWith(".ts")
    ? [encodeText(Deno.execPath()), "run", "-A", "--no-check", resolvePath(here, `../cli/${name}.ts`)]
    : [resolvePath(here, `../../bin/${name}`)];
}
