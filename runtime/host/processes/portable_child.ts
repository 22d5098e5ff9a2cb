/**
 * A child process without FFI. This back end needs UTF-8 arguments and cannot change root. In the sandbox, the
 * supervisor starts the child, and only then are a command's children signalled with it.
 */
import { decodeText, encodeText } from "../../base/bytes.ts";
import { SystemError } from "../../base/errors.ts";
import { variablesForCommand } from "../self/environment.ts";
import { supervised } from "../supervisor.ts";
import type { Child, Exit, Progress } from "./child.ts";
import type { Command } from "./commands.ts";
import {
  type ChildEvent,
  type ChildRequest,
  type Start,
  startTended,
  type TendedChild,
} from "./tended_child.ts";

export interface ProgramsService {
  /** Gives the process id. The environment in the options is the whole of it. */
  start(start: Start): number;
  ask(pid: number, request: ChildRequest): void;
  nextEvent(pid: number, milliseconds: number): ChildEvent | undefined;
  release(pid: number): void;
  /** What the kernel here cannot keep allowed programs from, if any are allowed. */
  shortfall(): string | undefined;
}

/** The supervisor passes signals on only between requests. */
const LONGEST_SUPERVISED_WAIT_MS = 100;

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

export function programRefusal(program: string): SystemError {
  return new SystemError(
    "EACCES",
    `Cannot run '${program}': the sandbox does not allow it without --allow-run=${program}`,
  );
}

function startSupervised(programs: ProgramsService, { options, ...start }: Start): TendedChild {
  const env = { ...Deno.env.toObject(), ...options.env };
  const pid = programs.start({ ...start, options: { ...options, env } });
  return {
    pid,
    ask: (request) => programs.ask(pid, request),
    nextEvent: (milliseconds) => programs.nextEvent(pid, Math.min(milliseconds, LONGEST_SUPERVISED_WAIT_MS)),
    release: () => programs.release(pid),
  };
}

class PortableChild implements Child {
  readonly pid: number;
  #outputOpen = true;
  #exit: Exit | undefined;

  constructor(private readonly command: Command, private readonly child: TendedChild) {
    this.pid = child.pid;
  }

  send(text: string): void {
    this.child.ask({ kind: "input", text });
  }

  endInput(): void {
    this.child.ask({ kind: "end-input" });
  }

  advance(milliseconds: number): Progress {
    const event = this.child.nextEvent(milliseconds);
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
    this.child.ask({ kind: "signal", name: name === "term" ? "SIGTERM" : "SIGKILL" });
  }

  release(): void {
    this.child.release();
  }
}

export function spawnPortable(command: Command, withInput: boolean): Child {
  const program = exactText(command.argv[0]);
  const programs = supervised<ProgramsService>("programs");
  if (!programs && Deno.permissions.querySync({ name: "run", command: program }).state !== "granted") {
    throw programRefusal(command.argv[0]);
  }
  if (command.root !== undefined) {
    throw new SystemError("EPERM", `Cannot change root to '${command.root}' without FFI`);
  }
  const start = { program, options: denoOptions(command, withInput), umask: command.umask };
  return new PortableChild(command, programs ? startSupervised(programs, start) : startTended(start));
}
