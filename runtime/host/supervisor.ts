/**
 * A sandboxed run's line to the process that started it. That process is not confined, and does the few things
 * for which Deno has no narrow permission: reading /proc, asking libc, making links, confining programs, and TLS.
 */
import { toBytes } from "../base/bytes.ts";
import { Failure, SystemError } from "../base/errors.ts";
import { canCallLibc } from "./libc.ts";
import { ERROR, writeStandard } from "./self/standard_streams.ts";
import { decodeMessage, LENGTH_BYTES, type Reply, type Request, sendMessage } from "./supervisor_messages.ts";

/** Names the folder that holds the two pipes. */
export const SUPERVISOR_VARIABLE = "TROTH_SUPERVISOR";

type FailureTypes = Readonly<Record<string, new (message: string) => Failure>>;

let pipes: { requests: Deno.FsFile; replies: Deno.FsFile } | null | undefined;

function openPipes(): typeof pipes {
  const mayAsk = !canCallLibc() && Deno.permissions.querySync({ name: "env" }).state === "granted";
  const folder = mayAsk && Deno.env.get(SUPERVISOR_VARIABLE);
  if (!folder) return null;
  Deno.env.delete(SUPERVISOR_VARIABLE);
  return {
    requests: Deno.openSync(`${folder}/requests`, { write: true }),
    replies: Deno.openSync(`${folder}/replies`),
  };
}

export function isSandboxed(): boolean {
  if (pipes === undefined) pipes = openPipes();
  return pipes !== null;
}

/** Whoever killed the supervisor meant to stop the run, which must not go on with every request failing. */
function endWithSupervisor(): never {
  writeStandard(
    ERROR,
    toBytes("error: The process that supervises the sandbox has ended, so the run stops\n"),
  );
  Deno.exit(1);
}

function receive(count: number): Uint8Array {
  const bytes = new Uint8Array(count);
  for (let at = 0; at < count;) {
    const got = pipes!.replies.readSync(bytes.subarray(at));
    if (got === null) endWithSupervisor();
    at += got;
  }
  return bytes;
}

function nextReply(): Reply {
  return decodeMessage<Reply>(receive(new Uint32Array(receive(LENGTH_BYTES).buffer)[0]));
}

function send(request: Request): void {
  try {
    sendMessage(pipes!.requests, request);
  } catch (error) {
    if (error instanceof Deno.errors.BrokenPipe) endWithSupervisor();
    throw error;
  }
}

function call(service: string, method: string, args: unknown[], failureTypes: FailureTypes): unknown {
  const sink = typeof args.at(-1) === "function" ? args.pop() as (piece: Uint8Array) => void : undefined;
  send({ service, method, args, takesPieces: sink !== undefined });
  let reply = nextReply();
  try {
    for (; reply.piece; reply = nextReply()) sink?.(reply.piece);
  } finally {
    // What a failed sink has left would be taken for the next call's reply.
    while (reply.piece) reply = nextReply();
  }
  if (!reply.failure) return reply.result;
  const { type, code, message } = reply.failure;
  throw code ? new SystemError(code, message) : new (failureTypes[type] ?? Failure)(message);
}

/**
 * The supervisor's service of this name; undefined outside a sandbox. Arguments and results are JSON values or
 * bytes. A failure keeps its class if that is among `failureTypes`.
 */
export function supervised<Service extends object>(
  service: string,
  failureTypes: FailureTypes = {},
): Service | undefined {
  if (!isSandboxed()) return undefined;
  return new Proxy({} as Service, {
    get: (_, method: string) => (...args: unknown[]) => call(service, method, args, failureTypes),
  });
}
