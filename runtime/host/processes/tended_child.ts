/** One child process, which a worker tends since Deno's pipes are asynchronous. */
import { encodeText } from "../../base/bytes.ts";
import { SystemError } from "../../base/errors.ts";
import { workerUrl } from "../../base/libraries.ts";
import { systemError } from "../errno.ts";
import type { Exit } from "./child.ts";
import { Mailbox } from "./mailbox.ts";

export interface Start {
  /** Unicode, as are the options. */
  readonly program: string;
  readonly options: Deno.CommandOptions;
  readonly umask?: number;
  /** When given, the kernel lets the child write only below these. It takes FFI. */
  readonly writable?: readonly string[];
}

export type ChildRequest =
  | { kind: "input"; text: string }
  | { kind: "end-input" }
  | { kind: "signal"; name: "SIGTERM" | "SIGKILL" };

export type WorkerRequest = ChildRequest | { kind: "spawn"; memory: SharedArrayBuffer } & Start;

export type ChildEvent =
  | { kind: "started"; pid: number }
  | { kind: "failed"; code: string; message?: string }
  | { kind: "stdout" | "stderr"; text: string }
  | { kind: "closed" }
  | { kind: "exited"; exit: Exit };

export interface TendedChild {
  readonly pid: number;
  ask(request: ChildRequest): void;
  nextEvent(milliseconds: number): ChildEvent | undefined;
  release(): void;
}

export const NO_LOADER_VARIABLES = "the sandbox allows no LD_ variables";

const WORKER_START_MS = 60_000;

function withUmask<Result>(umask: number | undefined, action: () => Result): Result {
  if (umask === undefined || Deno.permissions.querySync({ name: "sys", kind: "umask" }).state !== "granted") {
    return action();
  }
  const own = Deno.umask(umask);
  try {
    return action();
  } finally {
    Deno.umask(own);
  }
}

export function startTended(start: Start): TendedChild {
  const events = new Mailbox<ChildEvent>();
  const worker = new Worker(workerUrl("child_worker", import.meta.url), { type: "module" });
  const ask = (request: WorkerRequest) => worker.postMessage(request);
  const event = withUmask(start.umask, () => {
    ask({ kind: "spawn", ...start, memory: events.memory });
    return events.take(WORKER_START_MS);
  });
  if (event?.kind === "started") {
    return { pid: event.pid, ask, nextEvent: (ms) => events.take(ms), release: () => worker.terminate() };
  }
  worker.terminate();
  const { code, message } = event?.kind === "failed" ? event : { code: "ETIMEDOUT", message: undefined };
  const attempt = `Cannot run '${encodeText(start.program)}'`;
  throw message ? new SystemError(code, `${attempt}: ${message}`) : systemError(code, attempt);
}
