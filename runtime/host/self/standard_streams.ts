/** Standard input, output and error. A parent may have left them non-blocking, so EAGAIN means to wait. */
import { canCallLibc, lastErrorCode, lazyLibc } from "../libc.ts";
import { systemError } from "../errno.ts";

const libc = lazyLibc({
  read: { parameters: ["i32", "buffer", "u32"], result: "i32" },
  write: { parameters: ["i32", "buffer", "u32"], result: "i32" },
  poll: { parameters: ["buffer", "u32", "i32"], result: "i32" },
});

const INPUT = 0;
export const OUTPUT = 1;
export const ERROR = 2;
type Outlet = typeof OUTPUT | typeof ERROR;

const POLLIN = 1, POLLOUT = 4;
const PIPE_BUF = 4096;
const NEWLINE = 10;
const RETRY_MS = 5;

/** A count of bytes, or the errno name. */
type Transfer = number | string;

function throughDeno(transfer: () => number | null): Transfer {
  try {
    return transfer() ?? 0;
  } catch (error) {
    return (error as { code?: string }).code ?? "EIO";
  }
}

function writeSome(stream: Outlet, bytes: Uint8Array): Transfer {
  if (canCallLibc()) {
    const count = libc().write(stream, bytes as Uint8Array<ArrayBuffer>, bytes.length);
    return count < 0 ? lastErrorCode() : count;
  }
  // Whole lines that fit a pipe are taken or refused as one, and leave nothing in Deno's buffer.
  const end = bytes.lastIndexOf(NEWLINE, PIPE_BUF - 1) + 1 || PIPE_BUF;
  return throughDeno(() => (stream === OUTPUT ? Deno.stdout : Deno.stderr).writeSync(bytes.subarray(0, end)));
}

function readSome(bytes: Uint8Array<ArrayBuffer>): Transfer {
  if (!canCallLibc()) return throughDeno(() => Deno.stdin.readSync(bytes));
  const count = libc().read(INPUT, bytes, bytes.length);
  return count < 0 ? lastErrorCode() : count;
}

function patiently(stream: number, transfer: () => Transfer): Transfer {
  for (;;) {
    const result = transfer();
    if (result !== "EAGAIN" && result !== "EINTR") return result;
    if (canCallLibc()) libc().poll(Int32Array.of(stream, stream === INPUT ? POLLIN : POLLOUT), 1, -1);
    else Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, RETRY_MS);
  }
}

let outputFailure: string | undefined;

/** Never throws, since a log that cannot be written must not stop a repair half-way. */
export function writeStandard(stream: Outlet, bytes: Uint8Array): void {
  for (let at = 0; at < bytes.length;) {
    const result = patiently(stream, () => writeSome(stream, bytes.subarray(at)));
    if (typeof result === "string") {
      // A reader that went away has had all that it wanted.
      if (stream === OUTPUT && result !== "EPIPE") outputFailure ??= result;
      return;
    }
    at += result;
  }
}

/** Why some of the standard output was lost, if it was. */
export function lostOutput(): Error | undefined {
  return outputFailure === undefined
    ? undefined
    : systemError(outputFailure, "Cannot write to standard output");
}

/** Gives how many bytes were read: 0 at the end. */
export function readStandardInput(bytes: Uint8Array<ArrayBuffer>): number {
  const result = patiently(INPUT, () => readSome(bytes));
  if (typeof result === "string") throw systemError(result, "Cannot read standard input");
  return result;
}

export function readAllStandardInput(): Uint8Array {
  let bytes = new Uint8Array(PIPE_BUF);
  let length = 0;
  for (let count; (count = readStandardInput(bytes.subarray(length))) > 0;) {
    if ((length += count) === bytes.length) bytes = new Uint8Array(bytes.buffer.transfer(length * 2));
  }
  return bytes.subarray(0, length);
}
