/** A child process watched through pipes and poll. */
import { fromBytes, toBytes } from "../../base/bytes.ts";
import { cString, lastError, lastErrorCode, lazyLibc } from "../libc.ts";
import type { Child, Exit, Progress } from "./child.ts";
import type { Command } from "./commands.ts";
import { posixSpawn } from "./posix_spawn.ts";
import { descendantsOf } from "./process_table.ts";
import { SIGNALS } from "./signals.ts";

const libc = lazyLibc({
  pipe2: { parameters: ["buffer", "i32"], result: "i32" },
  open: { parameters: ["buffer", "i32"], result: "i32" },
  close: { parameters: ["i32"], result: "i32" },
  fcntl: { parameters: ["i32", "i32", "i32"], result: "i32" },
  read: { parameters: ["i32", "buffer", "u32"], result: "i32" },
  write: { parameters: ["i32", "buffer", "u32"], result: "i32" },
  poll: { parameters: ["buffer", "u32", "i32"], result: "i32" },
  waitpid: { parameters: ["i32", "buffer", "i32"], result: "i32" },
  kill: { parameters: ["i32", "i32"], result: "i32" },
  syscall: { parameters: ["i64", "i64", "i64"], result: "i32" },
});

const CLOSED = -1;
const O_RDWR = 2, O_NONBLOCK = 0o4000, O_CLOEXEC = 0o2000000, F_SETFL = 4;
const POLLIN = 1, POLLOUT = 4, WNOHANG = 1;
const PIDFD_OPEN = 434n;
const LONGEST_POLL_MS = 60_000;
/** Kernels before 5.3 cannot poll for an exit, so it is looked for this often. */
const EXIT_CHECK_MS = 5;

let chunk: Uint8Array<ArrayBuffer> | undefined;

interface Pipes {
  input: number;
  output: number;
  errors: number;
}

function decodeStatus(status: number): Exit {
  const signal = status & 0x7f;
  return signal === 0 ? { exitCode: (status >> 8) & 0xff } : { exitCode: undefined, signal };
}

class NativeChild implements Child {
  readonly #exitWatch: number;
  readonly #doomed = new Set<number>();
  #queued = "";
  #inputEnded = false;
  #exit: Exit | undefined;

  constructor(readonly pid: number, private readonly pipes: Pipes, private readonly ownGroup: boolean) {
    this.#exitWatch = libc().syscall(PIDFD_OPEN, BigInt(pid), 0n);
  }

  send(text: string): void {
    this.#queued += text;
    this.#flushInput();
  }

  endInput(): void {
    this.#inputEnded = true;
    this.#flushInput();
  }

  advance(milliseconds: number): Progress {
    const longest = this.#exitWatch < 0 ? EXIT_CHECK_MS : LONGEST_POLL_MS;
    // Each pollfd is a descriptor, then the events wanted; negative descriptors are passed over.
    const watched = new Int32Array([
      ...[this.pipes.output, POLLIN],
      ...[this.pipes.errors, POLLIN],
      ...[this.#queued === "" ? CLOSED : this.pipes.input, POLLOUT],
      ...[this.#exit ? CLOSED : this.#exitWatch, POLLIN],
    ]);
    libc().poll(watched, watched.length / 2, Math.ceil(Math.min(milliseconds, longest)));
    this.#flushInput();
    this.#exit ??= this.#reap();
    const output = this.#read("output");
    const errorOutput = this.#read("errors");
    const outputOpen = this.pipes.output !== CLOSED || this.pipes.errors !== CLOSED;
    return { output, errorOutput, outputOpen, exit: this.#exit };
  }

  signal(name: "term" | "kill"): void {
    // Those that left the group are remembered, since their parent's death hides them.
    if (!this.#exit) descendantsOf(this.pid).forEach((pid) => this.#doomed.add(pid));
    if (this.ownGroup) libc().kill(-this.pid, SIGNALS[name]);
    if (!this.#exit) libc().kill(this.pid, SIGNALS[name]);
    for (const pid of this.#doomed) libc().kill(pid, SIGNALS[name]);
  }

  release(): void {
    for (const name of ["input", "output", "errors"] as const) this.#close(name);
    if (this.#exitWatch >= 0) libc().close(this.#exitWatch);
  }

  #reap(): Exit | undefined {
    const status = new Int32Array(1);
    const reaped = libc().waitpid(this.pid, status, WNOHANG);
    if (reaped === 0) return undefined;
    return reaped < 0 ? { exitCode: undefined } : decodeStatus(status[0]);
  }

  #read(name: "output" | "errors"): string {
    if (this.pipes[name] === CLOSED) return "";
    chunk ??= new Uint8Array(65536);
    const count = libc().read(this.pipes[name], chunk, chunk.length);
    if (count > 0) return fromBytes(chunk.subarray(0, count));
    if (count === 0 || lastErrorCode() !== "EAGAIN") this.#close(name);
    return "";
  }

  #flushInput(): void {
    while (this.#queued !== "" && this.pipes.input !== CLOSED) {
      const bytes = toBytes(this.#queued.slice(0, 65536));
      const count = libc().write(this.pipes.input, bytes, bytes.length);
      if (count >= 0) this.#queued = this.#queued.slice(count);
      else if (lastErrorCode() === "EAGAIN") return;
      else this.#close("input");
    }
    this.#queued = "";
    if (this.#inputEnded) this.#close("input");
  }

  #close(name: keyof Pipes): void {
    if (this.pipes[name] !== CLOSED) libc().close(this.pipes[name]);
    this.pipes[name] = CLOSED;
  }
}

export function spawnNative(command: Command, withInput: boolean, ownSession = false): Child {
  const ours: Pipes = { input: CLOSED, output: CLOSED, errors: CLOSED };
  const theirs: number[] = [];
  function pipe(name: keyof Pipes): number {
    const ends = new Int32Array(2);
    if (libc().pipe2(ends, O_CLOEXEC) < 0) throw lastError(`Cannot make a pipe for '${command.argv[0]}'`);
    if (name === "input") ends.reverse();
    libc().fcntl(ours[name] = ends[0], F_SETFL, O_NONBLOCK);
    theirs.push(ends[1]);
    return ends[1];
  }
  function nothing(): number {
    const fd = libc().open(cString("/dev/null"), O_RDWR | O_CLOEXEC);
    if (fd < 0) throw lastError(`Cannot open /dev/null for '${command.argv[0]}'`);
    theirs.push(fd);
    return fd;
  }
  try {
    const input = withInput ? pipe("input") : nothing();
    const output = pipe("output");
    const errors = { merge: () => output, capture: () => pipe("errors"), inherit: () => 2, discard: nothing }
      [command.stderr ?? "merge"]();
    // Other commands stay in our group, so that an interrupt from the terminal reaches them too.
    const ownGroup = command.timeoutSeconds !== undefined;
    const apart = ownSession ? "session" : ownGroup ? "group" : undefined;
    return new NativeChild(posixSpawn(command, [input, output, errors], apart), ours, ownGroup);
  } catch (error) {
    theirs.push(...Object.values(ours).filter((fd) => fd !== CLOSED));
    throw error;
  } finally {
    for (const fd of theirs) libc().close(fd);
  }
}
