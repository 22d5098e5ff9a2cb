import { RUNTIME_PREFIXES } from "../host/self/environment.ts";
import { LIB } from "./layout.ts";
import { permissionsOf } from "./permissions.ts";
import { programNames } from "./programs.ts";
import { run } from "./steps.ts";
import type { Tree } from "./tree.ts";

export function shellQuoted(text: string): string {
  return `'${text.replaceAll("'", `'\\''`)}'`;
}

/** The scripts of bin/. They work under any prefix; a lone copy of one looks under this one. */
export function launchers(prefix: string): Tree {
  const template = Deno.readTextFileSync(`${import.meta.dirname}/launcher.sh`)
    .replace("@RUNTIME_VARIABLES@", RUNTIME_PREFIXES.map((prefix) => `${prefix}*`).join(" | "));
  return new Map(
    programNames().map((program) => [`bin/${program}`, {
      content: template.replaceAll("@PROGRAM@", program).replace("@PERMISSIONS@", permissionsOf(program))
        .replace(
          "'@LIB@'",
          () => shellQuoted(`${prefix}/${LIB}`),
        ),
      executable: true,
    }]),
  );
}

/** Any program caches the code of all. Each also has a small loader of its own, and these two start often. */
export function fillCodeCache(prefix: string): void {
  for (const program of ["cf-agent", "cf-promises"]) run(`${prefix}/bin/${program}`, ["--fill-code-cache"]);
}
