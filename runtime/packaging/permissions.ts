/** Deno's permission flags for each program. docs/security.md says what they are worth. */

/** FFI is for libcrypto, and for reaching files without following another user's links. */
const FILES_AND_KEYS = "--allow-read --allow-write --allow-env --allow-sys --allow-ffi";

/** Any other program evaluates policy, whose functions may run commands and reach the network. */
const NARROWED: Readonly<Record<string, string>> = {
  "cf-key": FILES_AND_KEYS,
  "cf-secret": FILES_AND_KEYS,
  "cf-net": `${FILES_AND_KEYS} --allow-net`,
};

export function permissionsOf(program: string): string {
  return NARROWED[program] ?? "-A";
}
