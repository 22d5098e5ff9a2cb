/** The life of a long-running program: going to the background, its pid file, and the signals that steer it. */
import { fromBytes, toBytes } from "../base/bytes.ts";
import { Failure, SystemError } from "../base/errors.ts";
import { dirname, joinPath } from "../base/paths.ts";
import type { FileSystem } from "./files/file_system.ts";
import type { Host } from "./host.ts";
import { cString, lazyLibc } from "./libc.ts";
import { ownProgram } from "./own_programs.ts";
import { spawnNative } from "./processes/native_child.ts";
import { ownLaunch } from "./self/launch.ts";
import { ERROR, OUTPUT, writeStandard } from "./self/standard_streams.ts";

const libc = lazyLibc({
  close: { parameters: ["i32"], result: "i32" },
  dup2: { parameters: ["i32", "i32"], result: "i32" },
  open: { parameters: ["buffer", "i32"], result: "i32" },
});

/** Set for the background copy of the program. */
const DETACHED = "TROTH_DETACHED";
/** The last thing that the background copy prints, once it is ready. */
const READY = "\0ready\0";
const O_RDWR = 2;

export interface DaemonOptions {
  /** Such as "cf-serverd". It names the pid file. */
  readonly name: string;
  readonly foreground: boolean;
  readonly files: FileSystem;
  readonly pidDirectory: string;
}

export interface Daemon {
  /** Aborts on TERM or INT. */
  readonly stopping: AbortSignal;
  /** Called on HUP. */
  onReload: () => void;
  /**
   * Writes the pid file and lets the starting command return. In the background, output is dropped from here on
   * and the working directory is `/`, so make paths absolute first.
   */
  ready(): void;
}

/** Holds the work directory against a second `name`, until it is disposed of. */
export function lockOutOthers(
  name: string,
  { host: { files, directories }, ignoreLocks }: { readonly host: Host; readonly ignoreLocks?: boolean },
): Disposable | undefined {
  files.makeDirectories(directories.state, 0o700);
  if (ignoreLocks) return undefined;
  const lock = files.lock(joinPath(directories.state, `${name}.lock`), false);
  if (!lock) throw new Failure(`Another ${name} is running in '${directories.work}'`);
  return lock;
}

function print(text: string): void {
  writeStandard(OUTPUT, toBytes(text));
}

/** Deno cannot fork, so the program starts again in a session of its own, and this copy relays how that goes. */
function startInBackground(name: string): number {
  if (Deno.build.os !== "linux") throw new Failure(`${name} can go to the background on Linux only: use -F`);
  const { startedAs, words } = ownLaunch();
  const argv = [...startedAs?.includes("/") ? [startedAs] : ownProgram(name), ...words];
  // Errors are not inherited: Deno keeps a copy of the descriptor, and whoever reads our output would wait for ever.
  const child = spawnNative({ argv, environment: { [DETACHED]: "1" }, stderr: "capture" }, false, true);
  for (let hasExited = false;;) {
    const { output, errorOutput, exit } = child.advance(hasExited ? 0 : Infinity);
    writeStandard(ERROR, toBytes(errorOutput));
    print(output.replace(READY, ""));
    if (output.includes(READY)) return 0;
    if (exit && !output && !errorOutput) return exit.exitCode ?? 128 + (exit.signal ?? 0);
    hasExited = exit !== undefined;
  }
}

function leaveTerminal(): void {
  print(READY);
  const nowhere = libc().open(cString("/dev/null"), O_RDWR);
  libc().dup2(nowhere, 1);
  libc().dup2(nowhere, 2);
  libc().close(nowhere);
  Deno.chdir("/");
}

type PidFileOptions = Omit<DaemonOptions, "foreground">;

function pidFileOf({ name, pidDirectory }: PidFileOptions): string {
  return joinPath(pidDirectory, `${name}.pid`);
}

/** It stays if a successor has written it since. */
export function removePidFile(options: PidFileOptions, pid = Deno.pid): void {
  const { files } = options, path = pidFileOf(options);
  try {
    if (Number(fromBytes(files.readFile(path))) === pid) files.remove(path);
  } catch (error) {
    if (!(error instanceof SystemError)) throw error;
  }
}

/** Runs `main` as a daemon and gives the exit status: in the background, that of getting as far as `ready`. */
export async function runDaemon(
  options: DaemonOptions,
  main: (daemon: Daemon) => Promise<number>,
): Promise<number> {
  const { name, files, foreground } = options;
  const detached = Deno.env.has(DETACHED);
  if (!foreground && !detached) return startInBackground(name);
  Deno.env.delete(DETACHED);

  const pidFile = pidFileOf(options);
  const stop = new AbortController();
  const daemon: Daemon = {
    stopping: stop.signal,
    onReload() {},
    ready() {
      files.makeDirectories(dirname(pidFile), 0o755);
      files.writeFile(pidFile, toBytes(`${Deno.pid}\n`), 0o644);
      if (detached) leaveTerminal();
    },
  };
  const handlers = [
    ["SIGTERM", () => stop.abort()],
    ["SIGINT", () => stop.abort()],
    ["SIGHUP", () => daemon.onReload()],
  ] as const;
  for (const [signal, handler] of handlers) Deno.addSignalListener(signal, handler);
  try {
    return await main(daemon);
  } finally {
    for (const [signal, handler] of handlers) Deno.removeSignalListener(signal, handler);
    removePidFile(options);
  }
}

/** Waits that long, or until `signal` aborts. True when the wait ran its course. */
export function pause(seconds: number, signal: AbortSignal): Promise<boolean> {
  if (signal.aborted) return Promise.resolve(false);
  return new Promise((resolve) => {
    const timer = setTimeout(finish, Math.min(seconds * 1000, 2 ** 31 - 1));
    signal.addEventListener("abort", finish);
    function finish() {
      clearTimeout(timer);
      signal.removeEventListener("abort", finish);
      resolve(!signal.aborted);
    }
  });
}
