/** Where the other programs of this installation are. */
import { encodeText } from "../base/bytes.ts";
import { dirname, joinPath, resolvePath } from "../base/paths.ts";

/** The command that starts one of them: a single executable, unless this code runs from the sources. */
export function ownProgram(name: string): string[] {
  const runtime = encodeText(Deno.execPath());
  if (Deno.build.standalone) return [joinPath(dirname(runtime), name)];
  const here = encodeText(Deno.realPathSync(import.meta.dirname!));
  return import.meta.url.endsWith(".ts")
    ? [runtime, "run", "-A", "--no-check", resolvePath(here, `../cli/${name}.ts`)]
    : [resolvePath(here, `../../bin/${name}`)];
}
