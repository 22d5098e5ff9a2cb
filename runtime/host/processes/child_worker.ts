/** Tends one child process for tended_child.ts. */
import { fromBytes, toBytes } from "../../base/bytes.ts";
import { SystemError } from "../../base/errors.ts";
import { confineWriting } from "../landlock.ts";
import { Mailbox } from "./mailbox.ts";
import { type ChildEvent, NO_LOADER_VARIABLES, type Start, type WorkerRequest } from "./tended_child.ts";

/** Small enough to fit the mailbox when every byte needs a JSON escape. */
const CHUNK_BYTES = 32768;
const SHELL_SIGNAL_BASE = 128;

let child: Deno.ChildProcess | undefined;
let input: WritableStreamDefaultWriter<Uint8Array<ArrayBuffer>> | undefined;

function failureOf(error: unknown): { code: string; message?: string } {
  if (error instanceof SystemError) return { code: error.code, message: error.message };
  if (error instanceof Deno.errors.NotCapable) return { code: "EACCES", message: NO_LOADER_VARIABLES };
  if (error instanceof Deno.errors.NotFound) return { code: "ENOENT" };
  return { code: error instanceof Deno.errors.PermissionDenied ? "EACCES" : "ENOEXEC" };
}

async function forward(process: Deno.ChildProcess, kind: "stdout" | "stderr", events: Mailbox<ChildEvent>) {
  for await (const bytes of process[kind]) {
    for (let at = 0; at < bytes.length; at += CHUNK_BYTES) {
      await events.put({ kind, text: fromBytes(bytes.subarray(at, at + CHUNK_BYTES)) });
    }
  }
}

async function tend({ program, options, writable }: Start, events: Mailbox<ChildEvent>) {
  try {
    // This thread starts nothing else, so the rest of the process stays free.
    if (writable) confineWriting("thread", writable);
    child = new Deno.Command(program, options).spawn();
  } catch (error) {
    return events.put({ kind: "failed", ...failureOf(error) });
  }
  const process = child;
  if (options.stdin === "piped") input = process.stdin.getWriter();
  await events.put({ kind: "started", pid: process.pid });
  const streams = (["stdout", "stderr"] as const).filter((kind) => options[kind] === "piped");
  Promise.allSettled(streams.map((kind) => forward(process, kind, events)))
    .then(() => events.put({ kind: "closed" }));
  const { code, signal } = await process.status;
  const exit = signal ? { exitCode: undefined, signal: code - SHELL_SIGNAL_BASE } : { exitCode: code };
  await events.put({ kind: "exited", exit });
}

async function handle(request: WorkerRequest): Promise<void> {
  if (request.kind === "spawn") await tend(request, new Mailbox(request.memory));
  else if (request.kind === "input") await input?.write(toBytes(request.text));
  else if (request.kind === "end-input") await input?.close();
  else child?.kill(request.name);
}

// Writing to or signalling a child that has gone is no error.
self.addEventListener(
  "message",
  (event) => handle((event as MessageEvent<WorkerRequest>).data).catch(() => {}),
);
