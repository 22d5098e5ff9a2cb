/**
 * Runs tests that change the machine as root in a disposable copy of it: file changes vanish, and it has its
 * own processes, mounts, host name and network (loopback only). What it starts ends with it.
 */
import assert from "node:assert/strict";
import { fileURLToPath } from "node:url";

const SETUP = fileURLToPath(new URL("./isolate.sh", import.meta.url));
const PROJECT = fileURLToPath(new URL("../..", import.meta.url));
const NAMESPACES = ["--mount", "--pid", "--net", "--uts", "--ipc", "--fork", "--kill-child"];

export interface IsolatedResult {
  readonly code: number;
  readonly stdout: string;
  readonly stderr: string;
}

function isolate(argv: string[], env: Record<string, string> = {}): IsolatedResult {
  const stage = Deno.makeTempDirSync({ prefix: "troth-isolated-" });
  const visible = [
    "/",
    "/usr",
    "/var",
    PROJECT,
    Deno.cwd(),
    Deno.execPath(),
    stage + "/..",
    Deno.env.get("HOME"),
  ];
  try {
    const { code, stdout, stderr } = new Deno.Command("unshare", {
      args: [...NAMESPACES, "/bin/sh", SETUP, ...argv],
      env: { NO_COLOR: "1", ...env, TROTH_STAGE: stage, TROTH_VISIBLE: visible.filter(Boolean).join("\n") },
      stdin: "null",
    }).outputSync();
    return { code, stdout: new TextDecoder().decode(stdout), stderr: new TextDecoder().decode(stderr) };
  } finally {
    Deno.removeSync(stage);
  }
}

const inside = Deno.env.has("TROTH_ISOLATED");
let possible: boolean | undefined;

export function canIsolate(): boolean {
  try {
    return possible ??= inside || (Deno.uid() === 0 && isolate(["true"]).code === 0);
  } catch {
    return possible = false;
  }
}

/** Runs a shell script in a fresh copy of the machine. Guard the test with `ignore: !canIsolate()`. */
export function runIsolated(script: string, env?: Record<string, string>): IsolatedResult {
  return isolate(["/bin/sh", "-c", script], env);
}

/**
 * A test whose body itself runs in a fresh copy of the machine: `isolatedTest(import.meta, name, body)`. A `wrapper`
 * is a command that prepares the copy and then runs its arguments.
 */
export function isolatedTest(
  module: ImportMeta,
  name: string,
  body: () => void | Promise<void>,
  wrapper: string[] = [],
): void {
  if (inside) return Deno.test({ name, fn: body, ignore: Deno.env.get("TROTH_ISOLATED_TEST") !== name });
  if (!canIsolate()) return Deno.test.ignore(`${name} (skipped: needs root, namespaces and overlayfs)`, body);
  Deno.test(name, () => {
    const argv = [Deno.execPath(), "test", "-A", "--no-check", "--filter", name, fileURLToPath(module.url)];
    const { code, stdout, stderr } = isolate([...wrapper, ...argv], { TROTH_ISOLATED_TEST: name });
    assert.ok(code === 0 && /\b1 passed/.test(stdout), stdout + stderr);
  });
}
