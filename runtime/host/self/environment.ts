/**
 * The environment as the user gave it, in byte strings. The variables that would steer Deno, Node or V8 are kept
 * out of the process's own, since they are read at any time; policy and commands see them all the same.
 */
import { decodeText, encodeText } from "../../base/bytes.ts";
import { canCallLibc, cString, lazyLibc, readCString } from "../libc.ts";

const libc = lazyLibc({
  getenv: { parameters: ["buffer"], result: "pointer" },
  unsetenv: { parameters: ["buffer"], result: "i32" },
  setenv: { parameters: ["buffer", "buffer", "i32"], result: "i32" },
});

/** How the names begin that the runtime and its libraries read. The launcher is built from this list. */
export const RUNTIME_PREFIXES = (
  "DENO_ NODE_ NPM_CONFIG_ npm_config_ JSR_ OTEL_ V8_ ICU_ UV_ RUST_ TOKIO_ RAYON_ SQLITE_ SSLKEYLOGFILE FORCE_COLOR"
).split(" ");

const withheld = new Map<string, string>();

/** Undefined when it is unset, or Deno's permissions refuse it. */
export function environmentVariable(name: string): string | undefined {
  if (withheld.has(name)) return withheld.get(name);
  if (name === "" || name.includes("=") || name.includes("\0")) return undefined;
  if (canCallLibc()) {
    const value = libc().getenv(cString(name));
    return value === null ? undefined : readCString(value);
  }
  try {
    const value = Deno.env.get(decodeText(name));
    return value && encodeText(value);
  } catch {
    // It is refused, or not UTF-8.
    return undefined;
  }
}

export function setEnvironmentVariable(name: string, value: string): void {
  if (RUNTIME_PREFIXES.some((prefix) => name.startsWith(prefix))) withheld.set(name, value);
  else if (canCallLibc()) libc().setenv(cString(name), cString(value), 1);
  else Deno.env.set(decodeText(name), decodeText(value));
}

export function unsetEnvironmentVariable(name: string): void {
  withheld.delete(name);
  if (canCallLibc()) libc().unsetenv(cString(name));
  else Deno.env.delete(decodeText(name));
}

/** What a command needs on top of the process's own environment, with `added` for it alone. */
export function variablesForCommand(added: Readonly<Record<string, string>> = {}): Record<string, string> {
  return { ...Object.fromEntries(withheld), ...added };
}
