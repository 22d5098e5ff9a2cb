/** The loader leans on parts of Deno that are not documented, so the build makes sure that they still work. */
import { DatabaseSync } from "node:sqlite";
import { Failure, messageOf } from "../base/errors.ts";

function changed(what: string): Failure {
  return new Failure(`Deno ${Deno.version.deno} ${what}: adapt runtime/packaging/loader.ts to it`);
}

export function requireScriptEvaluation(): void {
  const core = Reflect.get(Deno, Reflect.get(Deno, "internal"))?.core;
  if (JSON.stringify(core?.evalContext?.("1 + 1", "troth:///check.js")) !== "[2,null]") {
    throw changed("has no core.evalContext that gives a result and an error");
  }
}

/** Call it once the cache has been filled. */
export function requireCachedPieces(cacheFolder: string): void {
  let piece: unknown;
  try {
    using cache = new DatabaseSync(`${cacheFolder}/v8_code_cache_v2`, { readOnly: true });
    piece = cache.prepare("SELECT 1 FROM codecache WHERE specifier LIKE 'troth:%'").get();
  } catch (error) {
    throw changed(`keeps its code cache in another way (${messageOf(error)})`);
  }
  if (!piece) throw changed("does not cache the code of pieces");
}
