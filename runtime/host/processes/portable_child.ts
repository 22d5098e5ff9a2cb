/**
 * A child process without FFI. Deno's pipes are asynchronous, so a worker tends them. This back end needs
 * UTF-8 arguments, cannot change root, and needs a sandbox's supervisor to signal a command's children.
 */
import { decodeText, encodeText } from "../../base/bytes.ts";
import { SystemError } from "../../base/errors.ts";
import { workerUrl } from "../../base/libraries.ts";
import { systemError } from "../errno.ts";
import { variablesForCommand } from "../self/environment.ts";
import { supervised } from "../supervisor.ts";
import type { Child, Exit, Progress } from "./child.ts";
import type { Command } from "./commands.ts";
import { Mailbox } from "./mailbox.ts";

export type ChildRequest =
  | { kind: "spawn"; program: string; options: Deno.CommandOptions; memory: SharedArrayBuffer }
  | { kind: "input"; text: string }
  | { kind: "end-input" }
  | { kind: "signal"; name: "SIGTERM" | "SIGKILL" };

export type ChildEvent =
  | { kind: "started"; pid: number }
  | { kind: "failed"; code: string }
  | { kind: "stdout" | "stderr"; text: string }
  | { kind: "closed" }
  | { kind: "exited"; exit: Exit };

export interface DescendantsService {
  signalDescendants(pid: number, name: "term" | "kill"): void;
}

const WORKER_START_MS = 60_000;

function exactText(bytes: string): string {
  const text = decodeText(bytes);
  if (encodeText(text) === bytes) return text;
  throw new SystemError("EILSEQ", `Cannot pass '${bytes}' to a command without FFI: it is not UTF-8`);
}

function denoOptions(command: Command, withInput: boolean): Deno.CommandOptions {
  const environment = Object.entries(variablesForCommand(command.environment)).map((pair) =>
    pair.map(exactText)
  );
  return {
    args: command.argv.slice(1).map(exactText),
    env: Object.fromEntries(environment),
    cwd: command.directory && exactText(command.directory),
    uid: command.uid,
    gid: command.gid,
    stdin: withInput ? "piped" : "null",
    stdout: "piped",
    stderr: command.stderr === "inherit" ? "inherit" : command.stderr === "discard" ? "null" : "piped",
  };
}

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

function refusal(program: string): SystemError {
  return new SystemError(
    "EACCES",
    `Cannot run '${program}': the sandbox does not allow it without --allow-run=${program}`,
  );
}

class PortableChild implements Child {
  readonly pid: number;
  readonly #events = new Mailbox<ChildEvent>();
  readonly #worker = new Worker(workerUrl("child_worker", import.meta.url), { type: "module" });
  #outputOpen = true;
  #exit: Exit | undefined;

  constructor(private readonly command: Command, program: string, options: Deno.CommandOptions) {
    const event = withUmask(command.umask, () => {
      this.#ask({ kind: "spawn", program, options, memory: this.#events.memory });
      return this.#events.take(WORKER_START_MS);
    });
    if (event?.kind !== "started") {
      this.release();
      const code = event?.kind === "failed" ? event.code : "ETIMEDOUT";
      throw code === "refused"
        ? new SystemError("EACCES", `Cannot run '${command.argv[0]}': the sandbox allows no LD_ variables`)
        : systemError(code, `Cannot run '${command.argv[0]}'`);
    }
    this.pid = event.pid;
  }

  send(text: string): void {
    this.#ask({ kind: "input", text });
  }

  endInput(): void {
    this.#ask({ kind: "end-input" });
  }

  advance(milliseconds: number): Progress {
    const event = this.#events.take(milliseconds);
    if (event?.kind === "closed") this.#outputOpen = false;
    if (event?.kind === "exited") this.#exit = event.exit;
    const text = event && "text" in event ? event.text : "";
    const apart = event?.kind === "stderr" && this.command.stderr === "capture";
    return {
      output: apart ? "" : text,
      errorOutput: apart ? text : "",
      outputOpen: this.#outputOpen,
      exit: this.#exit,
    };
  }

  signal(name: "term" | "kill"): void {
    supervised<DescendantsService>("descendants")?.signalDescendants(this.pid, name);
    this.#ask({ kind: "signal", name: name === "term" ? "SIGTERM" : "SIGKILL" });
  }

  release(): void {
    this.#worker.terminate();
  }

  #ask(request: ChildRequest): void {
    this.#worker.postMessage(request);
  }
}

export function spawnPortable(command: Command, withInput: boolean): Child {
  const program = exactText(command.argv[0]);
  if (Deno.permissions.querySync({ name: "run", command: program }).state !== "granted") {
    throw refusal(command.argv[0]);
  }
  if (command.root !== undefined) {
    throw new SystemError("EPERM", `Cannot change root to '${command.root}' without FFI`);
  }
  return new PortableChild(command, program, denoOptions(command, withInput));
}
