interface Require {
  (name: string): unknown;
  resolve(name: string): string;
}

let require: Require | undefined;

function requireHere(): Require {
  return require ??= globalThis.process.getBuiltinModule("node:module").createRequire(import.meta.url);
}

/**
 * Loads an npm library or a `node:` module at the moment that it is needed. Evaluation is synchronous and
 * cannot await an import, and a static import would slow every start. The build finds these calls, so
 * `name` must be a literal.
 */
export function loadLibrary<Library>(name: string): Library {
  return requireHere()(name) as Library;
}

/** Reads a file that an npm library ships, such as a font. `name` must be a literal, as for `loadLibrary`. */
export function readLibraryFile(name: string): Uint8Array<ArrayBuffer> {
  return Deno.readFileSync(requireHere().resolve(name));
}

/** Where the worker `name` (a `*_worker.ts` beside the calling module) is, in the sources or in a build. */
export function workerUrl(name: string, callerUrl: string): URL {
  return new URL(`./${name}.${callerUrl.endsWith(".ts") ? "ts" : "js"}`, callerUrl);
}
